//! Checks that a change can be written before anything is touched, and then has it written.

use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::disk::{Checkpoint, is_writable, nearest_folder, real_file};
use super::journal::{Base64Bytes, Journal, JournalEntry, PendingPush, VERSION_WITH_PUSH};
use super::lock::ProjectLock;
use super::transaction::{PlannedCommit, Transaction, expect_content};
use crate::edit::FileEdit;
use crate::hcm::Config;
use crate::project::error::{ProjectError, Result};
use crate::project::files::Ownership;
use crate::project::git::{Author, Upstream};
use crate::project::load::Project;
use crate::yaml::MAX_FILE_BYTES;

/// A write that nothing stood against when it was prepared.
pub struct PreparedWrite {
    journal: Journal,
    commit: Option<PlannedCommit>,
    /// Where the commit is pushed to.
    upstream: Option<Upstream>,
}

impl Project {
    /// The folder or file that keeps this process from writing the project, if one does.
    pub fn unwritable_path(&self, config: &Config) -> Option<PathBuf> {
        if !is_writable(&self.root) {
            return Some(self.root.clone());
        }
        let mut first_read_only = None;
        for source in config.sources() {
            if !config.module_of(source.id).is_writable() {
                continue;
            }
            if is_writable(&self.root.join(&source.path)) {
                return None;
            }
            first_read_only.get_or_insert_with(|| source.path.clone());
        }
        first_read_only
    }

    /// Fails if a file has changed since the edit was planned, is read-only, or would grow past the limit.
    pub fn prepare_write(&self, files: &[FileEdit]) -> Result<PreparedWrite> {
        let edited: FxHashSet<&PathBuf> = files.iter().map(|file| &file.path).collect();
        let mut entries = Vec::new();
        for file in files {
            let renamed_from = file.counterpart.as_ref().filter(|old| edited.contains(old));
            let ownership = self
                .ownership_of(&file.path)
                .or_else(|| self.ownership_of(renamed_from?))
                .or_else(|| self.removed_files.get(&file.path).copied());
            let before = file.before.as_ref().map(|text| text.bytes());
            let after = file.after.as_ref().map(|text| text.bytes());
            entries.push(self.checked_entry(&file.path, before, after, ownership)?);
        }
        Ok(self.prepared(entries))
    }

    /// As `prepare_write`, for one file that xmadmin generates whole.
    pub fn prepare_replacement(
        &self,
        file: &Path,
        before: Option<Vec<u8>>,
        after: Vec<u8>,
    ) -> Result<PreparedWrite> {
        // Nothing of the old content is kept, so a link would let a checkout have any file overwritten.
        if self.root.join(file).is_symlink() {
            return Err(ProjectError::Other(format!(
                "{} is a link. Remove the link first",
                file.display()
            )));
        }
        let entry = self.checked_entry(file, before, Some(after), self.ownership_of(file))?;
        Ok(self.prepared(vec![entry]))
    }

    /// Makes a commit part of the write. Fails if that commit would hold someone else's work, or could be lost.
    pub fn with_commit(
        &self,
        mut prepared: PreparedWrite,
        author: Author,
        message: String,
    ) -> Result<PreparedWrite> {
        self.git().check_committable(&prepared.journal.paths())?;
        prepared.journal.commits = true;
        prepared.commit = Some(PlannedCommit { author, message });
        Ok(prepared)
    }

    /// Makes a commit and its push part of the write. Fails also if the push would take other commits along.
    pub fn with_pushed_commit(
        &self,
        prepared: PreparedWrite,
        author: Author,
        message: String,
    ) -> Result<PreparedWrite> {
        let upstream = self.upstream()?;
        if !self.git().has_all_inside(&prepared.journal.paths())? {
            return Err(ProjectError::Other(
                "--push: a file of this change is behind a link that leaves the repository, so it cannot be pushed. \
                 Nothing was written"
                    .into(),
            ));
        }
        let mut prepared = self.with_commit(prepared, author, message.clone())?;
        prepared.journal.version = VERSION_WITH_PUSH;
        prepared.journal.push = Some(PendingPush {
            branch: upstream.local_ref.clone(),
            parent: self.git().require_nothing_unpushed(&upstream)?,
            message,
        });
        prepared.upstream = Some(upstream);
        Ok(prepared)
    }

    /// Writes the files, and commits and pushes them if that was prepared. After an error none of this has happened:
    /// the files are restored at once, or else by the next start.
    pub fn write(&mut self, _lock: &ProjectLock, prepared: PreparedWrite) -> Result<()> {
        self.write_with_checkpoint(prepared, &mut |_| Ok(()))
    }

    pub(super) fn write_with_checkpoint(
        &mut self,
        prepared: PreparedWrite,
        checkpoint: Checkpoint<'_>,
    ) -> Result<()> {
        let PreparedWrite {
            journal,
            commit,
            upstream,
        } = prepared;
        Transaction::new(&self.root, &journal).run(commit.as_ref(), checkpoint)?;
        if let (Some(pending), Some(upstream)) = (&journal.push, &upstream) {
            self.push_or_take_back(&journal, pending, upstream)?;
        }
        for entry in journal.files {
            if let (None, Some(ownership)) = (entry.after, entry.ownership) {
                self.removed_files.insert(entry.path, ownership);
            }
        }
        Ok(())
    }

    fn prepared(&self, entries: Vec<JournalEntry>) -> PreparedWrite {
        PreparedWrite {
            journal: Journal::new(&self.root, entries),
            commit: None,
            upstream: None,
        }
    }

    fn ownership_of(&self, file: &Path) -> Option<Ownership> {
        let metadata = fs::metadata(self.root.join(file)).ok()?;
        Some(Ownership::of(&metadata))
    }

    fn checked_entry(
        &self,
        file: &Path,
        before: Option<Vec<u8>>,
        after: Option<Vec<u8>>,
        ownership: Option<Ownership>,
    ) -> Result<JournalEntry> {
        if after.as_ref().map_or(0, Vec::len) as u64 > MAX_FILE_BYTES {
            return Err(ProjectError::Other(format!(
                "{} would grow past the limit of {} MiB, and could no longer be read. Split the file first",
                file.display(),
                MAX_FILE_BYTES >> 20
            )));
        }
        expect_content(&self.root, file, before.as_deref())?;

        let keeps_owner = ownership.is_none_or(Ownership::can_be_given);
        let in_place = before.is_some() && after.is_some() && !keeps_owner;
        let target = real_file(&self.root, file);
        let may_change_file = before.is_none() || is_writable(&target);
        let may_change_folder = in_place || is_writable(nearest_folder(&target));
        if !may_change_file || !may_change_folder {
            return Err(ProjectError::ReadOnly(file.to_owned()));
        }
        Ok(JournalEntry {
            path: file.to_owned(),
            before: before.map(Base64Bytes),
            after: after.map(Base64Bytes),
            ownership,
            in_place,
        })
    }
}
