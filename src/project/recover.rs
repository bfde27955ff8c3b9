//! What becomes of a write that was cut short.

use std::path::{Component, Path};

use super::files::{DESCRIPTOR, Entry, SOURCES, has_extension, is_listed, read_limited};
use super::journal::{JOURNAL, JOURNAL_DRAFT, Journal, VERSION};
use super::lock::Lock;
use super::project::{LoadedProject, Project};
use super::settings::SETTINGS;
use super::write::remove_if_present;
use super::{Error, Result, at};

fn refuse<T>(reason: impl std::fmt::Display) -> Result<T> {
    Err(Error::Other(format!(
        "{JOURNAL}: {reason}. Nothing was done with it; to keep the files as they are, delete it"
    )))
}

impl Project {
    pub fn has_interrupted_write(&self) -> bool {
        [JOURNAL, JOURNAL_DRAFT]
            .iter()
            .any(|name| self.root.join(name).symlink_metadata().is_ok())
    }

    fn read_journal(&self) -> Result<Option<Journal>> {
        let path = self.root.join(JOURNAL);
        let Ok(metadata) = path.symlink_metadata() else {
            return Ok(None);
        };
        if !metadata.is_file() {
            return refuse("this is not a regular file");
        }
        if self.git().tracks(JOURNAL)? {
            return refuse(
                "git tracks this journal, so it comes from a commit and not from a write that was cut short here",
            );
        }
        let journal =
            match std::fs::read(&path).map(|bytes| serde_json::from_slice::<Journal>(&bytes)) {
                Ok(Ok(journal)) if journal.version == VERSION => journal,
                Ok(Ok(journal)) => {
                    return refuse(format_args!(
                        "format {} is from a later xmadmin",
                        journal.version
                    ));
                }
                Ok(Err(error)) => {
                    return refuse(format_args!("this is no journal (line {})", error.line()));
                }
                Err(error) => {
                    return refuse(format_args!(
                        "a write was cut short, and its journal cannot be read: {error}"
                    ));
                }
            };
        match journal
            .files
            .iter()
            .find(|record| !self.may_name(&journal, &record.path))
        {
            Some(stray) => refuse(format_args!(
                "it names {}, which is no source of this project",
                stray.path.display()
            )),
            None => Ok(Some(journal)),
        }
    }

    /// A link can lead anywhere, so it is followed only for a write that began in this very folder.
    fn may_name(&self, journal: &Journal, path: &Path) -> bool {
        match journal.was_begun_in(&self.root) {
            true => self.is_source(path) || path == Path::new(SETTINGS),
            false => {
                self.is_source(path) && !path.ancestors().any(|it| self.root.join(it).is_symlink())
            }
        }
    }

    /// A draft undoes nothing. It may be cut short, or name a file that was staged.
    fn clear_draft(&self) -> Result<()> {
        let path = self.root.join(JOURNAL_DRAFT);
        if let Some(draft) = read_limited(&path)
            .ok()
            .and_then(|it| serde_json::from_slice::<Journal>(&it.0).ok())
            && let [only] = &draft.files[..]
            && self.may_name(&draft, &only.path)
        {
            self.clear_staged(only)?;
        }
        remove_if_present(&path).map_err(at(Path::new(JOURNAL_DRAFT)))
    }

    fn is_source(&self, path: &Path) -> bool {
        let is_plain = path
            .components()
            .all(|part| matches!(part, Component::Normal(_)));
        let mut folders = path
            .ancestors()
            .skip(1)
            .filter(|folder| folder.ends_with(SOURCES));
        let in_module =
            folders.any(|folder| self.root.join(folder).with_file_name(DESCRIPTOR).is_file());
        let is_migration = || {
            let mut folders = path
                .ancestors()
                .skip(1)
                .filter(|folder| folder.ends_with("hcm-content"));
            folders.any(|folder| self.root.join(folder).with_file_name(DESCRIPTOR).is_file())
        };
        let is_loose = || {
            !path
                .file_name()
                .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
                && !self
                    .work_tree()
                    .entries
                    .iter()
                    .any(|entry| entry.is_named(DESCRIPTOR))
        };
        self.single_file.as_deref() == Some(path)
            || (is_plain
                && has_extension(path, "yaml")
                && (is_migration() || (is_listed(path) && (in_module || is_loose()))))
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
        self.clear_draft()?;
        Ok(journal.is_some())
    }

    /// For a reader that may not write: the project as it will be once the interrupted write is undone.
    pub fn load_before_interruption(
        &self,
        previous: Option<&LoadedProject>,
    ) -> Result<LoadedProject> {
        let mut listing = self.work_tree();
        for record in self
            .read_journal()?
            .into_iter()
            .flat_map(|journal| journal.files)
        {
            if self
                .single_file
                .as_ref()
                .is_none_or(|file| *file == record.path)
            {
                listing.entries.retain(|entry| entry.path != record.path);
                listing.entries.extend(
                    record
                        .before
                        .map(|bytes| Entry::in_memory(record.path, &bytes.0)),
                );
            }
        }
        self.load_listing(listing, previous)
    }
}
