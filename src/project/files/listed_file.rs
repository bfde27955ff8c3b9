//! A file that was found, and how to get at its bytes.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::read::read_limited;

pub(super) fn sort_by_path(files: &mut [ListedFile]) {
    files.sort_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
}

#[derive(Debug, Clone)]
pub struct ListedFile {
    /// From the root of the listing.
    pub path: PathBuf,
    pub is_link: bool,
    pub content: FileContent,
}

impl ListedFile {
    pub fn new(path: PathBuf, content: FileContent) -> Self {
        Self {
            path,
            is_link: false,
            content,
        }
    }

    pub fn in_memory(path: PathBuf, bytes: &[u8]) -> Self {
        Self::new(path, FileContent::InMemory(bytes.into()))
    }

    /// The error is the end of a sentence about the file.
    pub fn read(&self, root: &Path) -> Result<Vec<u8>, String> {
        match &self.content {
            FileContent::OnDisk => read_limited(&root.join(&self.path))
                .map_err(|error| format!("cannot be read: {error}")),
            FileContent::InMemory(bytes) => Ok(bytes.to_vec()),
            FileContent::Unreadable(reason) => Err(format!("cannot be read: {reason}")),
        }
    }

    pub fn is_named(&self, name: &str) -> bool {
        // This runs several times for every file, and comparing bytes is much faster than `Path::file_name`.
        let path = self.path.as_os_str().as_encoded_bytes();
        let folder = path.strip_suffix(name.as_bytes());
        folder.is_some_and(|folder| folder.is_empty() || folder.ends_with(b"/"))
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum FileContent {
    /// The file is read when it is needed, at its path below the root of the listing.
    OnDisk,
    InMemory(Arc<[u8]>),
    /// The file cannot be read, for this reason.
    Unreadable(String),
}

impl FileContent {
    pub fn read_now(path: &Path) -> Self {
        match read_limited(path) {
            Ok(bytes) => Self::InMemory(bytes.into()),
            Err(error) => Self::Unreadable(error.to_string()),
        }
    }

    /// The bytes, if they are in memory.
    pub fn bytes(&self) -> Option<&[u8]> {
        match self {
            Self::InMemory(bytes) => Some(bytes),
            Self::OnDisk | Self::Unreadable(_) => None,
        }
    }
}
