//! Reads objects from one `git cat-file` that stays running, so that a question costs no process.

use std::io::{self, BufRead, Read, Write};
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::process::{GitCommand, RunningGit, git_error};
use crate::project::error::Result;
use crate::yaml::MAX_FILE_BYTES;

/// So many requests fit in a pipe, so git never waits for us while we wait for it.
const REQUESTS_AT_ONCE: usize = 50;

/// The hash of a commit, a tree or a file, in hexadecimal.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectId(Arc<str>);

impl ObjectId {
    pub fn from_hex(text: &str) -> Option<Self> {
        let is_hex = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_hexdigit());
        is_hex.then(|| Self(text.into()))
    }

    pub(super) fn from_raw(bytes: &[u8]) -> Self {
        let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
        let hex: String = digits
            .filter_map(|digit| char::from_digit(digit.into(), 16))
            .collect();
        Self(hex.into())
    }

    pub fn short(&self) -> &str {
        self.0.get(..8).unwrap_or(&self.0)
    }
}

impl std::ops::Deref for ObjectId {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl Serialize for ObjectId {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.serialize_str(self)
    }
}

impl<'de> Deserialize<'de> for ObjectId {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        Self::from_hex(&text).ok_or_else(|| serde::de::Error::custom("not the hash of a commit"))
    }
}

pub enum GitObject {
    Bytes(Vec<u8>),
    Missing,
    TooLarge,
}

pub struct ObjectReader {
    git: RunningGit,
}

impl ObjectReader {
    /// `git` has its repository chosen, and no subcommand yet.
    pub(super) fn start(git: GitCommand) -> Result<Self> {
        let git = git.args(["cat-file", "--batch"]).start()?;
        Ok(Self { git })
    }

    /// Returns one object for each name.
    pub fn read(&mut self, names: &[&str]) -> Result<Vec<GitObject>> {
        let mut objects = Vec::with_capacity(names.len());
        for batch in names.chunks(REQUESTS_AT_ONCE) {
            if let Err(error) = self.read_batch(batch, &mut objects) {
                // A broken pipe says less than the message with which git ended.
                self.git.finish()?;
                return Err(git_error(error));
            }
        }
        Ok(objects)
    }

    fn read_batch(&mut self, names: &[&str], objects: &mut Vec<GitObject>) -> io::Result<()> {
        let requests = names.join("\n") + "\n";
        self.git.input.write_all(requests.as_bytes())?;
        for _ in names {
            objects.push(next_object(&mut self.git.output)?);
        }
        Ok(())
    }
}

/// An answer is a line `ID TYPE SIZE`, the content and a line end; or only the line `NAME missing`.
fn next_object(answers: &mut impl BufRead) -> io::Result<GitObject> {
    let mut header = String::new();
    if answers.read_line(&mut header)? == 0 {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    let size = header.split_whitespace().nth(2);
    let Some(size) = size.and_then(|size| size.parse::<u64>().ok()) else {
        return Ok(GitObject::Missing);
    };
    if size > MAX_FILE_BYTES {
        io::copy(&mut answers.take(size + 1), &mut io::sink())?;
        return Ok(GitObject::TooLarge);
    }
    let mut bytes = vec![0; size as usize + 1];
    answers.read_exact(&mut bytes)?;
    bytes.pop();
    Ok(GitObject::Bytes(bytes))
}
