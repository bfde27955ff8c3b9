//! Deals with the journal of a write that was cut short.
//!
//! A journal can also arrive with a checkout or an archive, so it is obeyed only for files that xmadmin would write.

use std::cell::LazyCell;
use std::fmt::Display;
use std::path::{Component, Path};

use rustc_hash::FxHashSet;

use super::disk::remove_if_present;
use super::journal::{JOURNAL, JOURNAL_DRAFT, Journal, KNOWN_VERSIONS};
use super::lock::ProjectLock;
use super::push::Recovery;
use super::transaction::Transaction;
use crate::project::dependencies::PIN_FILE;
use crate::project::error::{ProjectError, Result, in_file};
use crate::project::files::{
    CONFIG_FOLDER, CONTENT_FOLDER, ListedFile, MODULE_DESCRIPTOR, is_hidden, is_listed, is_yaml,
    read_limited,
};
use crate::project::load::{LoadedProject, Project};
use crate::project::settings::SETTINGS_FILE;

fn refusal(reason: impl Display) -> ProjectError {
    ProjectError::Other(format!(
        "{JOURNAL}: {reason}. Nothing was changed. To keep the files as they are, delete {JOURNAL}"
    ))
}

impl Project {
    pub fn has_interrupted_write(&self) -> bool {
        let is_present = |name| self.root.join(name).symlink_metadata().is_ok();
        is_present(JOURNAL) || is_present(JOURNAL_DRAFT)
    }

    /// Undoes a write that was cut short, unless it came as far as its commit. A commit that waits for its push is
    /// pushed or taken back. `None` if there is nothing to tell.
    pub fn recover_interrupted_write(&self, _lock: &ProjectLock) -> Result<Option<Recovery>> {
        self.recover(true)
    }

    /// The same, but a commit that only a push could settle goes on waiting.
    pub fn recover_without_pushing(&self, _lock: &ProjectLock) -> Result<Option<Recovery>> {
        self.recover(false)
    }

    fn recover(&self, may_push: bool) -> Result<Option<Recovery>> {
        let mut recovery = None;
        if let Some(journal) = self.read_journal()? {
            let outcome = self.settle(&journal, may_push);
            if let Err(ProjectError::ChangedMeanwhile(path)) = &outcome {
                return Err(refusal(format_args!(
                    "a write was cut short and cannot be undone, because {} has been edited since",
                    path.display()
                )));
            }
            recovery = outcome?;
        }
        self.clear_draft()?;
        Ok(recovery)
    }

    fn settle(&self, journal: &Journal, may_push: bool) -> Result<Option<Recovery>> {
        if let Some(pending) = &journal.push
            && let Some(commit) = self.commit_of(pending)?
        {
            return self.settle_push(journal, pending, commit, may_push);
        }
        let transaction = Transaction::new(&self.root, journal);
        if transaction.is_committed()? {
            transaction.close(&mut |_| Ok(()))?;
            return Ok(None);
        }
        transaction.undo(&mut |_| Ok(()))?;
        Ok(Some(Recovery::Undone))
    }

    /// Loads the project as it will be after recovery, for a reader that may not write. A commit that waits for its
    /// push does not count yet.
    pub fn load_as_if_recovered(&self, previous: Option<&LoadedProject>) -> Result<LoadedProject> {
        let mut listing = self.list_work_tree();
        if let Some(mut journal) = self.read_journal()?
            && (journal.push.is_some() || !Transaction::new(&self.root, &journal).is_committed()?)
        {
            if let Some(file) = &self.single_file {
                journal.files.retain(|entry| entry.path == *file);
            }
            let written: FxHashSet<_> = journal.paths().into_iter().collect();
            listing.files.retain(|file| !written.contains(&*file.path));
            for entry in &journal.files {
                if let Some(bytes) = entry.before() {
                    let file = ListedFile::in_memory(entry.path.clone(), bytes);
                    listing.files.push(file);
                }
            }
        }
        self.load_listing(listing, previous)
    }

    fn read_journal(&self) -> Result<Option<Journal>> {
        let path = self.root.join(JOURNAL);
        let Ok(metadata) = path.symlink_metadata() else {
            return Ok(None);
        };
        if !metadata.is_file() {
            return Err(refusal("this is not a regular file"));
        }
        if self.git().tracks(JOURNAL)? {
            return Err(refusal(
                "git tracks this journal, so it comes from a commit and not from a write that was cut short here",
            ));
        }
        let json = std::fs::read(&path).map_err(|error| {
            refusal(format_args!(
                "a write was cut short, and its journal cannot be read: {error}"
            ))
        })?;
        let journal: Journal = serde_json::from_slice(&json)
            .map_err(|error| refusal(format_args!("this is no journal (line {})", error.line())))?;
        if !KNOWN_VERSIONS.contains(&journal.version) {
            return Err(refusal(format_args!(
                "format {} is from a later xmadmin, which can finish this write",
                journal.version
            )));
        }
        if let Some(stray) = self.first_stray_file(&journal) {
            return Err(refusal(format_args!(
                "it names {}, which is no source of this project",
                stray.display()
            )));
        }
        Ok(Some(journal))
    }

    /// A draft undoes nothing. Release 0.1.0 left one beside a single staged file, which is cleared away with it.
    fn clear_draft(&self) -> Result<()> {
        let path = self.root.join(JOURNAL_DRAFT);
        if let Ok(json) = read_limited(&path)
            && let Ok(draft) = serde_json::from_slice::<Journal>(&json)
            && draft.files.len() == 1
            && self.first_stray_file(&draft).is_none()
        {
            Transaction::new(&self.root, &draft).clear_leftovers()?;
        }
        remove_if_present(&path).map_err(in_file(Path::new(JOURNAL_DRAFT)))
    }

    /// The first file in the journal that no write of xmadmin would have touched.
    fn first_stray_file<'j>(&self, journal: &'j Journal) -> Option<&'j Path> {
        let was_begun_here = journal.was_begun_in(&self.root);
        let has_modules = LazyCell::new(|| {
            let entries = self.list_work_tree().files;
            entries
                .iter()
                .any(|entry| entry.is_named(MODULE_DESCRIPTOR))
        });
        journal.paths().into_iter().find(|path| {
            let is_source = self.is_source(path, || *has_modules);
            if was_begun_here {
                !is_source && *path != Path::new(SETTINGS_FILE) && *path != Path::new(PIN_FILE)
            } else {
                // A link can lead anywhere, so it is followed only for a write that began in this very folder.
                let mut parts = path.ancestors();
                !is_source || parts.any(|part| self.root.join(part).is_symlink())
            }
        })
    }

    fn is_source(&self, path: &Path, has_modules: impl Fn() -> bool) -> bool {
        if self.single_file.as_deref() == Some(path) {
            return true;
        }
        let mut parts = path.components();
        let stays_inside = parts.all(|part| matches!(part, Component::Normal(_)));
        if !stays_inside || !is_yaml(path) {
            return false;
        }
        if self.is_in_module_folder(path, CONTENT_FOLDER) {
            return true;
        }
        is_listed(path)
            && (self.is_in_module_folder(path, CONFIG_FOLDER)
                || (!is_hidden(path) && !has_modules()))
    }

    /// Whether the file lies below a folder of this name that has a module's descriptor beside it.
    fn is_in_module_folder(&self, file: &Path, folder_name: &str) -> bool {
        file.ancestors().skip(1).any(|folder| {
            folder.ends_with(folder_name)
                && self
                    .root
                    .join(folder)
                    .with_file_name(MODULE_DESCRIPTOR)
                    .is_file()
        })
    }
}
