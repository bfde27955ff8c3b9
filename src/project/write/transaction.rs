//! The steps of a write, and of undoing one.
//!
//! 1. The journal is written, with the old and the new content of every file.
//! 2. Each new content is staged beside its file, which is where a full disk shows. The old file gets a second
//!    name, so that bringing it back needs no free space.
//! 3. The staged files are renamed into place.
//! 4. The commit is made, if one is wanted. With that the change has happened, unless `push.rs` must still push it.
//! 5. The journal is removed. Without a commit, this is the moment at which the change has happened.

use std::collections::BTreeSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::disk::{
    Checkpoint, content_of, create_file, create_unsynced_file, nearest_folder, overwrite_file,
    real_file, remove_empty_folders, remove_if_present, sync_folder, sync_to_disk,
};
use super::journal::{JOURNAL, JOURNAL_DRAFT, Journal, JournalEntry};
use crate::project::error::{ProjectError, Result, in_file};
use crate::project::files::Ownership;
use crate::project::git::{Author, Git};

/// Each file stays open until its batch is synced, and macOS allows a process 256 open files.
const FILES_STAGED_AT_ONCE: usize = 100;

pub struct PlannedCommit {
    pub author: Author,
    pub message: String,
}

/// Fails unless the file has this content. `None` expects that there is no file.
pub fn expect_content(root: &Path, file: &Path, expected: Option<&[u8]>) -> Result<()> {
    let content = content_of(&real_file(root, file)).map_err(in_file(file))?;
    if content.as_deref() == expected {
        Ok(())
    } else {
        Err(ProjectError::ChangedMeanwhile(file.to_owned()))
    }
}

/// The write that a journal describes.
pub struct Transaction<'a> {
    root: &'a Path,
    journal: &'a Journal,
    files: Vec<FileChange<'a>>,
}

impl<'a> Transaction<'a> {
    pub fn new(root: &'a Path, journal: &'a Journal) -> Self {
        let entries = journal.files.iter().enumerate();
        let files = entries.map(|(index, entry)| FileChange::new(root, entry, index));
        Self {
            root,
            journal,
            files: files.collect(),
        }
    }

    fn git(&self) -> Git<'_> {
        Git { folder: self.root }
    }

    pub fn run(&self, commit: Option<&PlannedCommit>, checkpoint: Checkpoint<'_>) -> Result<()> {
        if let Err(error) = self.open_journal(checkpoint) {
            // No file has changed, so a journal that cannot be removed now does no harm.
            drop(remove_if_present(&self.root.join(JOURNAL_DRAFT)));
            drop(remove_if_present(&self.root.join(JOURNAL)));
            return Err(in_file(Path::new(JOURNAL))(error));
        }
        let mut reached = 0;
        let outcome = self.change_files(&mut reached, checkpoint);
        let outcome = outcome.and_then(|()| match commit {
            Some(commit) => self.commit_and_close(commit, checkpoint),
            None => self.close(checkpoint),
        });
        let Err(mut error) = outcome else {
            return Ok(());
        };
        // A file that was not reached is left alone: it may be the very one that someone has edited.
        if let Err(undo_error) = self.restore_first(reached, checkpoint) {
            return Err(ProjectError::Other(format!(
                "the write failed ({error}), and so did undoing it ({undo_error}); the next start undoes it"
            )));
        }
        let cleanup = self.clean_index().and_then(|()| self.close(checkpoint));
        if let ProjectError::Git(lines) = &mut error {
            lines.push("The commit failed, so the change is undone.".to_owned());
            if let Err(cleanup_error) = cleanup {
                lines.push(format!(
                    "Cleaning up failed too ({cleanup_error}). The next start tries again."
                ));
            }
        }
        Err(error)
    }

    fn open_journal(&self, checkpoint: Checkpoint<'_>) -> io::Result<()> {
        let draft = self.root.join(JOURNAL_DRAFT);
        let json = serde_json::to_vec(self.journal)?;
        create_file(&draft, &json, Some(self.journal_ownership()?), checkpoint)?;
        checkpoint("open the journal")?;
        fs::rename(draft, self.root.join(JOURNAL))?;
        sync_folder(self.root)
    }

    /// The journal holds the files' contents, so nobody may read it who could not read them all.
    fn journal_ownership(&self) -> io::Result<Ownership> {
        let folder = Ownership::of(&fs::metadata(self.root)?);
        let mut mode = 0o644;
        let mut has_other_group = false;
        for file in self.journal.files.iter().filter_map(|file| file.ownership) {
            mode &= file.mode;
            has_other_group |= file.group != folder.group;
        }
        let is_public = mode & 0o004 != 0;
        if has_other_group && !is_public {
            mode = 0;
        }
        Ok(Ownership {
            mode: mode | 0o600,
            ..folder
        })
    }

    /// `reached` counts the files that may have changed.
    fn change_files(&self, reached: &mut usize, checkpoint: Checkpoint<'_>) -> Result<()> {
        for batch in self.files.chunks(FILES_STAGED_AT_ONCE) {
            let mut staged = Vec::new();
            for file in batch {
                staged.extend(file.stage(file.entry.after(), checkpoint)?);
                file.keep_backup();
            }
            sync_staged(&staged, checkpoint)?;
        }
        for file in &self.files {
            checkpoint("compare").map_err(in_file(&file.entry.path))?;
            expect_content(self.root, &file.entry.path, file.entry.before())?;
            *reached += 1;
            file.put_in_place(file.entry.after(), checkpoint)?;
        }
        self.sync_folders()
    }

    fn commit_and_close(&self, commit: &PlannedCommit, checkpoint: Checkpoint<'_>) -> Result<()> {
        let paths = self.journal.paths();
        if let Err(error) = self.git().commit(&paths, &commit.author, &commit.message) {
            // Git can fail after it has moved the branch, and then the change has happened.
            if !matches!(self.is_committed(), Ok(true)) {
                return Err(error);
            }
        }
        if self.journal.push.is_none() {
            // It is too late to fail. If the journal stays, the next start finds the commit and closes it.
            drop(self.close(checkpoint));
        }
        Ok(())
    }

    /// Whether this write came as far as its commit, so that it must not be undone.
    pub fn is_committed(&self) -> Result<bool> {
        if !self.journal.commits {
            return Ok(false);
        }
        for file in &self.files {
            if file.content()?.as_deref() != file.entry.after() {
                return Ok(false);
            }
        }
        self.git().is_committed(&self.journal.paths())
    }

    fn sync_folders(&self) -> Result<()> {
        let mut synced = BTreeSet::new();
        for file in &self.files {
            let folder = nearest_folder(&file.target);
            if synced.insert(folder) {
                sync_folder(folder).map_err(in_file(&file.entry.path))?;
            }
        }
        Ok(())
    }

    /// Removes the staged files, the backups, and the folders that are empty without them.
    pub fn clear_leftovers(&self) -> Result<()> {
        for file in &self.files {
            remove_if_present(&file.staged).map_err(in_file(&file.entry.path))?;
            remove_if_present(&file.backup).map_err(in_file(&file.entry.path))?;
            remove_empty_folders(self.root, &file.entry.path);
        }
        Ok(())
    }

    /// Ends the write, with the files as they are now.
    pub fn close(&self, checkpoint: Checkpoint<'_>) -> Result<()> {
        self.clear_leftovers()?;
        checkpoint("close the journal").map_err(in_file(Path::new(JOURNAL)))?;
        fs::remove_file(self.root.join(JOURNAL)).map_err(in_file(Path::new(JOURNAL)))?;
        // It is too late to fail. At worst a power cut brings the journal back, and the change is undone whole.
        drop(sync_folder(self.root));
        Ok(())
    }

    /// Undoes a write that an earlier process left unfinished, or whose commit has been taken back.
    pub fn undo(&self, checkpoint: Checkpoint<'_>) -> Result<()> {
        self.restore_first(self.files.len(), checkpoint)?;
        if self.journal.push.is_some() {
            self.unstage_restored_files()?;
        }
        // A git that was killed leaves its index locked, which must not keep the project from opening. An entry that
        // stays in the index has no content, and the next commit reports the lock.
        drop(self.clean_index());
        self.close(checkpoint)
    }

    /// After a commit is taken back, git's index still has its files.
    fn unstage_restored_files(&self) -> Result<()> {
        let mut restored = Vec::new();
        for file in &self.files {
            if matches!(file.state()?, FileState::Untouched) {
                restored.push(&*file.entry.path);
            }
        }
        self.git().unstage(&restored)
    }

    /// Takes the files that the write created out of git's index, where a commit that failed has left them.
    fn clean_index(&self) -> Result<()> {
        if !self.journal.commits {
            return Ok(());
        }
        let entries = self.journal.files.iter();
        let created = entries.filter(|entry| entry.before.is_none());
        let created: Vec<&Path> = created.map(|entry| &*entry.path).collect();
        self.git().forget_missing_files(&created)
    }

    /// Restores the first `count` files, unless someone else has edited one of them.
    fn restore_first(&self, count: usize, checkpoint: Checkpoint<'_>) -> Result<()> {
        // This comes first because it frees space.
        for file in &self.files {
            remove_if_present(&file.staged).map_err(in_file(&file.entry.path))?;
        }
        let mut written = Vec::new();
        let mut edited = None;
        for file in &self.files[..count] {
            match file.state()? {
                FileState::Untouched => {}
                FileState::Written => written.push(file),
                FileState::EditedSince => edited = Some(file),
            }
        }
        if let Some(file) = edited
            && !written.is_empty()
        {
            return Err(ProjectError::ChangedMeanwhile(file.entry.path.clone()));
        }
        for file in written {
            file.restore(checkpoint)?;
        }
        self.sync_folders()
    }
}

enum FileState {
    Untouched,
    Written,
    /// The file holds something that this write never put there.
    EditedSince,
}

/// One entry of the journal, with the places on disk that belong to it.
struct FileChange<'a> {
    entry: &'a JournalEntry,
    /// The file as the project names it.
    path: PathBuf,
    /// The same file, with links followed.
    target: PathBuf,
    staged: PathBuf,
    backup: PathBuf,
}

impl<'a> FileChange<'a> {
    fn new(root: &Path, entry: &'a JournalEntry, index: usize) -> Self {
        let target = real_file(root, &entry.path);
        Self {
            entry,
            path: root.join(&entry.path),
            staged: target.with_file_name(format!(".xmadmin-{index}.tmp")),
            backup: target.with_file_name(format!(".xmadmin-{index}.old.tmp")),
            target,
        }
    }

    fn content(&self) -> Result<Option<Vec<u8>>> {
        content_of(&self.target).map_err(in_file(&self.entry.path))
    }

    fn state(&self) -> Result<FileState> {
        let content = self.content()?;
        let content = content.as_deref();
        if content == self.entry.before() {
            return Ok(FileState::Untouched);
        }
        let is_start_of = |whole: Option<&[u8]>| match (whole, content) {
            (Some(whole), Some(content)) => whole.starts_with(content),
            _ => false,
        };
        let is_cut_short = self.entry.in_place
            && (is_start_of(self.entry.after()) || is_start_of(self.entry.before()));
        if content == self.entry.after() || is_cut_short {
            Ok(FileState::Written)
        } else {
            Ok(FileState::EditedSince)
        }
    }

    /// Gives the staged file, if there is one, for `sync_staged`.
    fn stage(
        &self,
        content: Option<&[u8]>,
        checkpoint: Checkpoint<'_>,
    ) -> Result<Option<StagedFile<'_>>> {
        let Some(bytes) = content.filter(|_| !self.entry.in_place) else {
            return Ok(None);
        };
        let staged = create_unsynced_file(&self.staged, bytes, self.entry.ownership, checkpoint);
        let path = &self.entry.path;
        let file = staged.map_err(in_file(path))?;
        Ok(Some(StagedFile { path, file }))
    }

    fn keep_backup(&self) {
        if self.entry.before.is_some() && !self.entry.in_place {
            // Where there are no hard links, `restore` takes the old content from the journal.
            drop(fs::hard_link(&self.target, &self.backup));
        }
    }

    fn put_in_place(&self, content: Option<&[u8]>, checkpoint: Checkpoint<'_>) -> Result<()> {
        checkpoint("put in place").map_err(in_file(&self.entry.path))?;
        let outcome = match content {
            Some(bytes) if self.entry.in_place => overwrite_file(&self.target, bytes, checkpoint),
            Some(_) => fs::rename(&self.staged, &self.target),
            None => remove_if_present(&self.path),
        };
        outcome.map_err(in_file(&self.entry.path))
    }

    fn restore(&self, checkpoint: Checkpoint<'_>) -> Result<()> {
        let before = self.entry.before();
        let has_backup = before.is_some()
            && !self.backup.is_symlink()
            && content_of(&self.backup).is_ok_and(|backup| backup.as_deref() == before);
        if has_backup {
            checkpoint("bring back").map_err(in_file(&self.entry.path))?;
            return fs::rename(&self.backup, &self.target).map_err(in_file(&self.entry.path));
        }
        let staged = self.stage(before, checkpoint)?;
        sync_staged(staged.as_slice(), checkpoint)?;
        self.put_in_place(before, checkpoint)
    }
}

/// The new content of the file at `path`, which is written beside it and not yet synced.
struct StagedFile<'a> {
    path: &'a Path,
    file: fs::File,
}

/// Syncs that wait at the same time share one write to the disk, which matters for a large import.
fn sync_staged(files: &[StagedFile<'_>], checkpoint: Checkpoint<'_>) -> Result<()> {
    for staged in files {
        checkpoint("sync").map_err(in_file(staged.path))?;
    }
    files
        .par_iter()
        .try_for_each(|staged| sync_to_disk(&staged.file).map_err(in_file(staged.path)))
}
