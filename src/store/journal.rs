//! The record of a write in progress. While it exists the write has not happened, and the next start undoes it.

use std::os::unix::fs::MetadataExt;
use std::path::{Component, Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Serialize};

use super::files::{DESCRIPTOR, Entry, SOURCES, has_extension, is_listed};
use super::write::Ownership;
use super::{Error, Loaded, Lock, Project, Result, at};

pub const JOURNAL: &str = ".xmadmin-journal";
pub const JOURNAL_DRAFT: &str = ".xmadmin-journal.tmp";
const VERSION: u32 = 1;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Bytes(pub Vec<u8>);

impl Serialize for Bytes {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.serialize_str(&STANDARD.encode(&self.0))
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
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
    version: u32,
    /// Of the project's folder. It tells a journal that was written here from one that came with the files.
    #[serde(default)]
    inode: Option<u64>,
    pub files: Vec<Record>,
}

impl Journal {
    pub fn new(root: &Path, files: Vec<Record>) -> Self {
        Self { version: VERSION, inode: inode_of(root), files }
    }
}

fn inode_of(folder: &Path) -> Option<u64> {
    folder.metadata().ok().map(|metadata| metadata.ino())
}

fn refuse<T>(reason: impl std::fmt::Display) -> Result<T> {
    Err(Error::Other(format!(
        "{JOURNAL}: {reason}. Nothing was done with it; to keep the files as they are, delete it"
    )))
}

impl Project {
    pub fn has_interrupted_write(&self) -> bool {
        [JOURNAL, JOURNAL_DRAFT].iter().any(|name| self.root.join(name).symlink_metadata().is_ok())
    }

    fn read_journal(&self) -> Result<Option<Journal>> {
        let path = self.root.join(JOURNAL);
        let Ok(metadata) = path.symlink_metadata() else { return Ok(None) };
        if !metadata.is_file() {
            return refuse("this is not a regular file");
        }
        if self.git().tracks(JOURNAL)? {
            return refuse(
                "git tracks this journal, so it comes from a commit and not from a write that was cut short here",
            );
        }
        let journal = match std::fs::read(&path).map(|bytes| serde_json::from_slice::<Journal>(&bytes)) {
            Ok(Ok(journal)) if journal.version == VERSION => journal,
            Ok(Ok(journal)) => return refuse(format_args!("format {} is from a later xmadmin", journal.version)),
            Ok(Err(error)) => return refuse(format_args!("this is no journal (line {})", error.line())),
            Err(error) => {
                return refuse(format_args!("a write was cut short, and its journal cannot be read: {error}"));
            }
        };
        // A link can lead anywhere, so it is followed only for a write that began in this very folder.
        let is_ours = journal.inode.is_some() && journal.inode == inode_of(&self.root);
        let is_linked = |path: &Path| self.root.join(path).is_symlink();
        let is_fit = |path: &Path| self.is_source(path) && (is_ours || !path.ancestors().any(is_linked));
        match journal.files.iter().find(|record| !is_fit(&record.path)) {
            Some(stray) => {
                refuse(format_args!("it names {}, which is no source of this project", stray.path.display()))
            }
            None => Ok(Some(journal)),
        }
    }

    fn is_source(&self, path: &Path) -> bool {
        let is_plain = path.components().all(|part| matches!(part, Component::Normal(_)));
        let mut folders = path.ancestors().skip(1).filter(|folder| folder.ends_with(SOURCES));
        let in_module = folders.any(|folder| self.root.join(folder).with_file_name(DESCRIPTOR).is_file());
        let is_loose = || {
            !path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
                && !self.work_tree().entries.iter().any(|entry| entry.is_named(DESCRIPTOR))
        };
        self.single_file.as_deref() == Some(path)
            || (is_plain && is_listed(path) && has_extension(path, "yaml") && (in_module || is_loose()))
    }

    /// Undoes a write that was cut short. Says whether there was one.
    pub fn recover(&self, _lock: &Lock) -> Result<bool> {
        let journal = self.read_journal()?;
        if let Some(journal) = &journal {
            self.roll_back(journal, &mut |_| Ok(())).or_else(|error| match error {
                Error::ChangedMeanwhile(path) => refuse(format_args!(
                    "a write was cut short and cannot be undone, because {} has been edited since",
                    path.display()
                )),
                other => Err(other),
            })?;
        }
        super::write::remove_if_present(&self.root.join(JOURNAL_DRAFT)).map_err(at(Path::new(JOURNAL_DRAFT)))?;
        Ok(journal.is_some())
    }

    /// For a reader that may not write: the project as it will be once the interrupted write is undone.
    pub fn load_before_interruption(&self, previous: Option<&Loaded>) -> Result<Loaded> {
        let mut listing = self.work_tree();
        for record in self.read_journal()?.into_iter().flat_map(|journal| journal.files) {
            if self.single_file.as_ref().is_none_or(|file| *file == record.path) {
                listing.entries.retain(|entry| entry.path != record.path);
                listing.entries.extend(record.before.map(|bytes| Entry::in_memory(record.path, &bytes.0)));
            }
        }
        self.load_listing(listing, previous)
    }
}
