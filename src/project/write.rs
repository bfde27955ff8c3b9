//! Writes several files so that the change is whole or absent.
//!
//! The journal goes first. Then all new contents are staged beside their files, which is where a full disk shows.
//! Only then are they renamed into place. Removing the journal is the moment at which the change has happened.
//! A change that is a single rename needs nothing undone, and its journal stays a draft.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};

use std::collections::BTreeMap;

use super::files::read_limited;
use super::journal::{Bytes, JOURNAL, JOURNAL_DRAFT, Journal, Record};
use super::lock::Lock;
use super::ownership::Ownership;
use super::project::Project;
use super::{Error, Result, at};
use crate::edit::FileEdit;
use crate::hcm::Config;

/// Called before each change to the disk, with its name. Tests fail or stop the write there.
pub type Checkpoint<'a> = &'a mut dyn FnMut(&'static str) -> io::Result<()>;

/// The mode counts even for root, who could write anyway: someone took those bits away on purpose.
fn is_writable(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.permissions().readonly())
        && rustix::fs::access(path, rustix::fs::Access::WRITE_OK).is_ok()
}

fn nearest_folder(path: &Path) -> &Path {
    path.ancestors()
        .skip(1)
        .find(|folder| folder.exists())
        .unwrap_or(path)
}

fn staging_path(target: &Path, index: usize) -> PathBuf {
    target.with_file_name(format!(".xmadmin-{index}.tmp"))
}

pub(super) fn remove_if_present(path: &Path) -> io::Result<()> {
    match fs::remove_file(path) {
        Err(error)
            if matches!(
                error.kind(),
                io::ErrorKind::NotFound | io::ErrorKind::NotADirectory
            ) =>
        {
            Ok(())
        }
        outcome => outcome,
    }
}

fn sync_folder_of(path: &Path) -> io::Result<()> {
    File::open(nearest_folder(path))?.sync_all()
}

fn content_of(path: &Path) -> io::Result<Option<Bytes>> {
    match read_limited(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound && !path.is_symlink() => Ok(None),
        outcome => outcome.map(|(bytes, _)| Some(Bytes(bytes))),
    }
}

/// What root makes belongs to the owner of its folder, so that the project stays theirs.
fn inherit_owner(path: &Path) -> io::Result<()> {
    let folder = fs::metadata(nearest_folder(path))?;
    if rustix::process::geteuid().is_root() {
        // Some file systems have no owners to give.
        drop(std::os::unix::fs::lchown(
            path,
            Some(folder.uid()),
            Some(folder.gid()),
        ));
    }
    Ok(())
}

fn create(
    path: &Path,
    bytes: &[u8],
    ownership: Option<Ownership>,
    checkpoint: Checkpoint<'_>,
) -> io::Result<()> {
    fill(
        &mut create_empty(path, ownership, checkpoint)?,
        bytes,
        checkpoint,
    )
}

fn create_empty(
    path: &Path,
    ownership: Option<Ownership>,
    checkpoint: Checkpoint<'_>,
) -> io::Result<File> {
    for folder in path
        .ancestors()
        .skip(1)
        .take_while(|folder| !folder.exists())
        .collect::<Vec<_>>()
        .into_iter()
        .rev()
    {
        checkpoint("make a folder")?;
        fs::create_dir(folder)?;
        inherit_owner(folder)?;
    }
    checkpoint("create")?;
    remove_if_present(path)?;
    let file = File::options()
        .write(true)
        .create_new(true)
        .mode(if ownership.is_some() { 0o600 } else { 0o666 })
        .open(path)?;
    if let Some(wanted) = ownership {
        let made = Ownership::of(&file.metadata()?);
        if (made.user, made.group) != (wanted.user, wanted.group) {
            let user = wanted.can_be_given().then_some(wanted.user);
            std::os::unix::fs::fchown(&file, user, Some(wanted.group))
                .or_else(|error| user.map_or(Ok(()), |_| Err(error)))?;
        }
        file.set_permissions(fs::Permissions::from_mode(wanted.mode & 0o777))?;
    } else {
        inherit_owner(path)?;
    }
    Ok(file)
}

fn fill(file: &mut File, bytes: &[u8], checkpoint: Checkpoint<'_>) -> io::Result<()> {
    checkpoint("write")?;
    file.write_all(bytes)?;
    checkpoint("sync")?;
    file.sync_all()
}

/// A write that nothing stood against when it was prepared.
pub struct Prepared(Journal);

impl Project {
    /// The first folder that keeps this process from writing the project.
    pub fn read_only_because(&self, config: &Config) -> Option<PathBuf> {
        if !is_writable(&self.root) {
            return Some(self.root.clone());
        }
        let mut sources = config
            .sources()
            .filter(|source| config.module_of(source.id).is_writable())
            .peekable();
        let first = sources.peek()?.path.clone();
        (!sources.any(|source| is_writable(&self.root.join(&source.path)))).then_some(first)
    }

    /// A link is followed, so that it stays one.
    fn target(&self, record: &Record) -> PathBuf {
        let path = self.root.join(&record.path);
        path.canonicalize().unwrap_or(path)
    }

    fn record(&self, file: &FileEdit, all: &[FileEdit]) -> Result<Record> {
        let [before, after] =
            [&file.before, &file.after].map(|text| text.as_ref().map(|text| Bytes(text.bytes())));
        let existing = |path: &Path| {
            fs::metadata(self.root.join(path))
                .ok()
                .map(|metadata| Ownership::of(&metadata))
        };
        let renamed_from = file
            .counterpart
            .as_ref()
            .filter(|old| all.iter().any(|other| other.path == **old));
        let ownership = existing(&file.path)
            .or_else(|| existing(renamed_from?))
            .or(self.removed.get(&file.path).copied());
        let in_place =
            before.is_some() && after.is_some() && ownership.is_some_and(|it| !it.can_be_given());
        let record = Record {
            path: file.path.clone(),
            before,
            after,
            ownership,
            in_place,
        };
        let target = self.target(&record);
        self.expect(&record, &record.before)?;
        match (record.before.is_none() || is_writable(&target))
            && (in_place || is_writable(nearest_folder(&target)))
        {
            true => Ok(record),
            false => Err(Error::ReadOnly(record.path)),
        }
    }

    fn expect(&self, record: &Record, content: &Option<Bytes>) -> Result<()> {
        match content_of(&self.target(record)).map_err(at(&record.path))? == *content {
            true => Ok(()),
            false => Err(Error::ChangedMeanwhile(record.path.clone())),
        }
    }

    pub fn prepare(&self, files: &[FileEdit]) -> Result<Prepared> {
        let records = files
            .iter()
            .map(|file| self.record(file, files))
            .collect::<Result<_>>()?;
        Ok(Prepared(Journal::new(&self.root, records)))
    }

    pub fn write(&mut self, _lock: &Lock, prepared: Prepared) -> Result<()> {
        self.write_with(prepared, &mut |_| Ok(()))
    }

    /// One file that is no source, which needs no journal. `None` removes it.
    pub fn replace(&self, _lock: &Lock, file: &Path, bytes: Option<&[u8]>) -> Result<()> {
        let target = self.root.join(file);
        let Some(bytes) = bytes else {
            return remove_if_present(&target).map_err(at(file));
        };
        if target.exists() && !is_writable(&target) {
            return Err(Error::ReadOnly(file.to_owned()));
        }
        let (staged, ownership) = (
            staging_path(&target, 0),
            fs::metadata(&target).ok().map(|it| Ownership::of(&it)),
        );
        let written = create(&staged, bytes, ownership, &mut |_| Ok(()))
            .and_then(|()| fs::rename(&staged, &target));
        written
            .inspect_err(|_| drop(remove_if_present(&staged)))
            .map_err(at(file))
    }

    pub(super) fn write_with(
        &mut self,
        Prepared(journal): Prepared,
        checkpoint: Checkpoint<'_>,
    ) -> Result<()> {
        if let [only] = &journal.files[..]
            && only.after.is_some()
            && !only.in_place
        {
            return self.rename_into_place(only, checkpoint);
        }
        if let Err(error) = self.open_journal(&journal, checkpoint) {
            drop([JOURNAL_DRAFT, JOURNAL].map(|name| remove_if_present(&self.root.join(name))));
            return Err(at(Path::new(JOURNAL))(error));
        }
        let mut reached = 0;
        if let Err(error) = self.carry_out(&journal, &mut reached, checkpoint) {
            // A file that was not reached is not ours to judge: it may be the very one that someone edited.
            let outcome = self.undo(&journal, reached, checkpoint);
            return Err(outcome.err().map_or(error, |second| {
                Error::Other(format!(
                    "a write failed, and so did undoing it ({second}); the next start undoes it"
                ))
            }));
        }
        let removed = journal
            .files
            .into_iter()
            .filter(|record| record.after.is_none());
        self.removed
            .extend(removed.filter_map(|record| Some((record.path, record.ownership?))));
        Ok(())
    }

    fn rename_into_place(&self, record: &Record, checkpoint: Checkpoint<'_>) -> Result<()> {
        let (draft, target) = (self.root.join(JOURNAL_DRAFT), self.target(record));
        let mut steps = || {
            self.note_staging(record, checkpoint)
                .map_err(at(Path::new(JOURNAL)))?;
            self.stage(record, 0, &record.after, checkpoint)
                .map_err(at(&record.path))?;
            checkpoint("compare").map_err(at(&record.path))?;
            self.expect(record, &record.before)?;
            self.put(record, 0, &record.after, checkpoint)
                .map_err(at(&record.path))?;
            // What may not outlast a power cut does not count as written.
            let Err(error) = sync_folder_of(&target) else {
                return Ok(());
            };
            self.restore(record, 0, checkpoint).map_err(|second| {
                Error::Other(format!("a write failed ({error}), and so did undoing it ({second}); the file is changed"))
            })?;
            Err(at(&record.path)(error))
        };
        let outcome = steps();
        if self.clear_staged(record).is_ok() {
            drop(remove_if_present(&draft));
        }
        outcome
    }

    /// Only so that the next start can clear away the staged file, which is not worth a sync.
    fn note_staging(&self, record: &Record, checkpoint: Checkpoint<'_>) -> io::Result<()> {
        let bare = Record {
            path: record.path.clone(),
            before: None,
            after: None,
            ownership: None,
            in_place: false,
        };
        let mut draft = create_empty(&self.root.join(JOURNAL_DRAFT), None, checkpoint)?;
        checkpoint("write")?;
        draft.write_all(&Journal::new(&self.root, vec![bare]).to_json()?)
    }

    /// What a single rename has left, if it was not reached.
    pub(super) fn clear_staged(&self, record: &Record) -> Result<()> {
        remove_if_present(&staging_path(&self.target(record), 0)).map_err(at(&record.path))?;
        self.remove_empty_folders(record);
        Ok(())
    }

    /// Stops at the first folder that holds anything.
    fn remove_empty_folders(&self, record: &Record) {
        let folders = record
            .path
            .ancestors()
            .skip(1)
            .filter(|folder| !folder.as_os_str().is_empty());
        folders
            .map(|folder| self.root.join(folder))
            .filter(|it| it.exists())
            .find(|it| fs::remove_dir(it).is_err());
    }

    fn open_journal(&self, journal: &Journal, checkpoint: Checkpoint<'_>) -> io::Result<()> {
        // It holds the files' contents, so nobody may read it who could not read them all.
        let mode = journal
            .files
            .iter()
            .filter_map(|it| it.ownership)
            .fold(0o644, |mode, it| mode & it.mode)
            | 0o600;
        let folder = Ownership::of(&fs::metadata(&self.root)?);
        let same_group = journal
            .files
            .iter()
            .filter_map(|it| it.ownership)
            .all(|it| it.group == folder.group);
        let mode = if same_group || mode & 0o004 != 0 {
            mode
        } else {
            0o600
        };
        let (draft, path) = (self.root.join(JOURNAL_DRAFT), self.root.join(JOURNAL));
        create(
            &draft,
            &journal.to_json()?,
            Some(Ownership { mode, ..folder }),
            checkpoint,
        )?;
        checkpoint("open the journal")?;
        fs::rename(draft, &path)?;
        sync_folder_of(&path)
    }

    fn carry_out(
        &self,
        journal: &Journal,
        reached: &mut usize,
        checkpoint: Checkpoint<'_>,
    ) -> Result<()> {
        for (index, record) in journal.files.iter().enumerate() {
            self.stage(record, index, &record.after, checkpoint)
                .map_err(at(&record.path))?;
        }
        for (index, record) in journal.files.iter().enumerate() {
            checkpoint("compare").map_err(at(&record.path))?;
            self.expect(record, &record.before)?;
            *reached = index + 1;
            self.put(record, index, &record.after, checkpoint)
                .map_err(at(&record.path))?;
        }
        self.close_journal(journal, checkpoint)
    }

    fn stage(
        &self,
        record: &Record,
        index: usize,
        content: &Option<Bytes>,
        checkpoint: Checkpoint<'_>,
    ) -> io::Result<()> {
        match content.as_ref().filter(|_| !record.in_place) {
            Some(bytes) => create(
                &staging_path(&self.target(record), index),
                &bytes.0,
                record.ownership,
                checkpoint,
            ),
            None => Ok(()),
        }
    }

    fn put(
        &self,
        record: &Record,
        index: usize,
        content: &Option<Bytes>,
        checkpoint: Checkpoint<'_>,
    ) -> io::Result<()> {
        let target = self.target(record);
        checkpoint("put in place")?;
        match content {
            Some(bytes) if record.in_place => fill(
                &mut File::options().write(true).truncate(true).open(&target)?,
                &bytes.0,
                checkpoint,
            ),
            Some(_) => fs::rename(staging_path(&target, index), &target),
            None => remove_if_present(&self.root.join(&record.path)),
        }
    }

    fn restore(&self, record: &Record, index: usize, checkpoint: Checkpoint<'_>) -> Result<()> {
        self.stage(record, index, &record.before, checkpoint)
            .map_err(at(&record.path))?;
        self.put(record, index, &record.before, checkpoint)
            .map_err(at(&record.path))
    }

    fn close_journal(&self, journal: &Journal, checkpoint: Checkpoint<'_>) -> Result<()> {
        let mut folders = BTreeMap::new();
        for record in &journal.files {
            let target = self.target(record);
            self.remove_empty_folders(record);
            folders.insert(nearest_folder(&target).to_owned(), target);
        }
        let path = self.root.join(JOURNAL);
        let mut close = || {
            folders.values().try_for_each(|file| sync_folder_of(file))?;
            checkpoint("close the journal")?;
            fs::remove_file(&path)
        };
        close().map_err(at(Path::new(JOURNAL)))?;
        // Too late to fail: at worst a power cut brings the journal back, and the change is undone whole.
        drop(sync_folder_of(&path));
        Ok(())
    }

    pub(super) fn roll_back(&self, journal: &Journal, checkpoint: Checkpoint<'_>) -> Result<()> {
        self.undo(journal, journal.files.len(), checkpoint)
    }

    /// Restores the first `reached` files, unless one of them holds what this write never put there.
    fn undo(&self, journal: &Journal, reached: usize, checkpoint: Checkpoint<'_>) -> Result<()> {
        let (mut written, mut edited) = (Vec::new(), None);
        for (index, record) in journal.files.iter().enumerate() {
            remove_if_present(&staging_path(&self.target(record), index))
                .map_err(at(&record.path))?;
            if index >= reached {
                continue;
            }
            let current = content_of(&self.target(record)).map_err(at(&record.path))?;
            let starts = |whole: &Option<Bytes>| {
                whole
                    .as_ref()
                    .zip(current.as_ref())
                    .is_some_and(|(a, b)| a.0.starts_with(&b.0))
            };
            if current == record.before {
            } else if current == record.after
                || (record.in_place && (starts(&record.after) || starts(&record.before)))
            {
                written.push((index, record));
            } else {
                edited = Some(record.path.clone());
            }
        }
        if let Some(path) = edited.filter(|_| !written.is_empty()) {
            return Err(Error::ChangedMeanwhile(path));
        }
        for (index, record) in written {
            self.restore(record, index, checkpoint)?;
        }
        self.close_journal(journal, checkpoint)
    }
}
