//! The record of a write in progress. While it exists the write has not happened, and the next start undoes it.
//!
//! This is a stored format. A key may be added if its absence keeps the old meaning.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::display::Base64Display;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::project::files::Ownership;
use crate::project::git::ObjectId;

pub const JOURNAL: &str = ".xmadmin-journal";
/// The journal has this name until all of it is on the disk.
pub const JOURNAL_DRAFT: &str = ".xmadmin-journal.tmp";
const FIRST_VERSION: u32 = 1;
/// Only a journal with `push` has this version. A release that knows no `push` must not take its commit for done.
pub const VERSION_WITH_PUSH: u32 = 2;
pub const KNOWN_VERSIONS: [u32; 2] = [FIRST_VERSION, VERSION_WITH_PUSH];

#[derive(Debug, Serialize, Deserialize)]
pub struct Journal {
    pub version: u32,
    /// The inode of the project's folder. It tells a journal that was written here from one that came with the files.
    #[serde(default)]
    inode: Option<u64>,
    /// Whether the write ends with a commit. Once git has that commit, the write has happened.
    #[serde(default)]
    pub commits: bool,
    /// With this, the write has happened only once the upstream branch has the commit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub push: Option<PendingPush>,
    pub files: Vec<JournalEntry>,
}

/// How to recognise the commit of a write. The journal is written first, and so cannot have its hash.
#[derive(Debug, Serialize, Deserialize)]
pub struct PendingPush {
    /// As in `refs/heads/main`.
    pub branch: String,
    pub parent: ObjectId,
    pub message: String,
}

/// The change to one file. A content of `None` stands for a file that is not there.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct JournalEntry {
    #[serde(with = "any_path")]
    pub path: PathBuf,
    pub before: Option<Base64Bytes>,
    pub after: Option<Base64Bytes>,
    pub ownership: Option<Ownership>,
    /// The file is overwritten, because a new one could not be given its owner. A crash may then cut it short.
    pub in_place: bool,
}

impl JournalEntry {
    pub fn before(&self) -> Option<&[u8]> {
        self.before.as_ref().map(|bytes| &*bytes.0)
    }

    pub fn after(&self) -> Option<&[u8]> {
        self.after.as_ref().map(|bytes| &*bytes.0)
    }
}

impl Journal {
    pub fn new(root: &Path, files: Vec<JournalEntry>) -> Self {
        Self {
            version: FIRST_VERSION,
            inode: inode_of(root),
            commits: false,
            push: None,
            files,
        }
    }

    pub fn paths(&self) -> Vec<&Path> {
        self.files.iter().map(|entry| &*entry.path).collect()
    }

    pub fn was_begun_in(&self, root: &Path) -> bool {
        self.inode.is_some() && self.inode == inode_of(root)
    }
}

fn inode_of(folder: &Path) -> Option<u64> {
    folder.metadata().ok().map(|metadata| metadata.ino())
}

/// Bytes that are stored as Base64.
#[derive(Debug, Clone)]
pub struct Base64Bytes(pub Vec<u8>);

impl Serialize for Base64Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&Base64Display::new(&self.0, &STANDARD))
    }
}

impl<'de> Deserialize<'de> for Base64Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = STANDARD.decode(String::deserialize(deserializer)?);
        bytes
            .map(Self)
            .map_err(|_| serde::de::Error::custom("not Base64"))
    }
}

/// Stores a path as a string, or as a list of bytes if it is not UTF-8.
mod any_path {
    use std::ffi::OsString;
    use std::os::unix::ffi::{OsStrExt, OsStringExt};
    use std::path::{Path, PathBuf};

    use serde::{Deserialize, Deserializer, Serializer};

    #[derive(Deserialize)]
    #[serde(untagged)]
    enum StoredPath {
        Text(String),
        Bytes(Vec<u8>),
    }

    pub fn serialize<S: Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
        match path.to_str() {
            Some(text) => serializer.serialize_str(text),
            None => serializer.serialize_bytes(path.as_os_str().as_bytes()),
        }
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<PathBuf, D::Error> {
        Ok(match StoredPath::deserialize(deserializer)? {
            StoredPath::Text(text) => text.into(),
            StoredPath::Bytes(bytes) => OsString::from_vec(bytes).into(),
        })
    }
}
