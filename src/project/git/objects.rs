//! Reads objects from one `git cat-file` that stays running, so that a question costs no process.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{ChildStdout, Command};
use std::sync::Arc;

use super::process::{Running, failed};
use crate::project::Result;
use crate::yaml::MAX_FILE_BYTES;

/// So few that they fit in a pipe, and git never waits for us while we wait for it.
const REQUESTS_AT_ONCE: usize = 50;

/// In hexadecimal.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectId(Arc<str>);

impl ObjectId {
    pub fn from_hex(text: &str) -> Option<Self> {
        (!text.is_empty() && text.bytes().all(|byte| byte.is_ascii_hexdigit()))
            .then(|| Self(text.into()))
    }

    pub(super) fn from_raw(bytes: &[u8]) -> Self {
        let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
        Self(
            digits
                .filter_map(|digit| char::from_digit(digit.into(), 16))
                .collect::<String>()
                .into(),
        )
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

pub enum Object {
    Bytes(Vec<u8>),
    Missing,
    TooLarge,
}

pub struct Objects {
    git: Running,
}

impl Objects {
    /// `git` is that program with its repository chosen, and no command yet.
    pub fn start(mut git: Command) -> Result<Self> {
        git.args(["cat-file", "--batch"]);
        Running::start(git).map(|git| Self { git })
    }

    pub fn read(&mut self, names: &[&str]) -> Result<Vec<Object>> {
        let mut objects = Vec::with_capacity(names.len());
        for batch in names.chunks(REQUESTS_AT_ONCE) {
            let mut exchange = || {
                self.git
                    .input
                    .write_all((batch.join("\n") + "\n").as_bytes())?;
                batch.iter().try_for_each(|_| {
                    next_object(&mut self.git.output).map(|object| objects.push(object))
                })
            };
            exchange().map_err(|error| self.git.finish().err().unwrap_or_else(|| failed(error)))?;
        }
        Ok(objects)
    }
}

fn next_object(answers: &mut BufReader<ChildStdout>) -> io::Result<Object> {
    let mut header = String::new();
    if answers.read_line(&mut header)? == 0 {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    let Some(size) = header
        .split_whitespace()
        .nth(2)
        .and_then(|size| size.parse::<u64>().ok())
    else {
        return Ok(Object::Missing);
    };
    if size > MAX_FILE_BYTES {
        return io::copy(&mut answers.take(size + 1), &mut io::sink()).map(|_| Object::TooLarge);
    }
    let mut bytes = vec![0; size as usize + 1];
    answers.read_exact(&mut bytes)?;
    bytes.pop();
    Ok(Object::Bytes(bytes))
}
