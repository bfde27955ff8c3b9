//! The record of a write in progress. While it exists the write has not happened, and the next start undoes it.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::display::Base64Display;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Serialize};

use super::ownership::Ownership;

pub const JOURNAL: &str = ".xmadmin-journal";
pub const JOURNAL_DRAFT: &str = ".xmadmin-journal.tmp";
pub const VERSION: u32 = 1;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Bytes(pub Vec<u8>);

impl Serialize for Bytes {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&Base64Display::new(&self.0, &STANDARD))
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        STANDARD
            .decode(String::deserialize(deserializer)?)
            .map(Self)
            .map_err(|_| serde::de::Error::custom("not Base64"))
    }
}

/// `None` stands for a file that is not there.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Record {
    pub path: PathBuf,
    pub before: Option<Bytes>,
    pub after: Option<Bytes>,
    pub ownership: Option<Ownership>,
    /// Rewritten where it is, because its owner could not be given to a new file. So it may be cut short.
    pub in_place: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Journal {
    pub version: u32,
    /// Of the project's folder. It tells a journal that was written here from one that came with the files.
    #[serde(default)]
    inode: Option<u64>,
    pub files: Vec<Record>,
}

impl Journal {
    pub fn new(root: &Path, files: Vec<Record>) -> Self {
        Self {
            version: VERSION,
            inode: inode_of(root),
            files,
        }
    }

    pub fn to_json(&self) -> serde_json::Result<Vec<u8>> {
        let contents = self
            .files
            .iter()
            .flat_map(|file| file.before.iter().chain(&file.after));
        let mut json = Vec::with_capacity(contents.map(|bytes| bytes.0.len() * 4 / 3 + 512).sum());
        serde_json::to_writer(&mut json, self).map(|()| json)
    }

    pub fn was_begun_in(&self, root: &Path) -> bool {
        self.inode.is_some() && self.inode == inode_of(root)
    }
}

fn inode_of(folder: &Path) -> Option<u64> {
    folder.metadata().ok().map(|metadata| metadata.ino())
}
