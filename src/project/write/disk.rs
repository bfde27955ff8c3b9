//! The single operations on files and folders that a write is made of.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown, lchown};
use std::path::{Path, PathBuf};

use rustix::io::Errno;

use crate::project::files::{Ownership, read_limited};

/// Is called before each change to the disk, with the name of that step. Tests fail or stop the write there.
pub type Checkpoint<'a> = &'a mut dyn FnMut(&'static str) -> io::Result<()>;

/// The mode counts even for root, who could write anyway: someone took those bits away on purpose.
pub fn is_writable(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.permissions().readonly())
        && rustix::fs::access(path, rustix::fs::Access::WRITE_OK).is_ok()
}

/// The nearest folder above the path that exists.
pub fn nearest_folder(path: &Path) -> &Path {
    let mut folders = path.ancestors().skip(1);
    folders.find(|folder| folder.exists()).unwrap_or(path)
}

/// The file that a write to this path changes. A link is followed, so that it stays a link.
pub fn real_file(root: &Path, file: &Path) -> PathBuf {
    let path = root.join(file);
    path.canonicalize().unwrap_or(path)
}

/// `None` if there is no such file.
pub fn content_of(path: &Path) -> io::Result<Option<Vec<u8>>> {
    match read_limited(path) {
        Ok(bytes) => Ok(Some(bytes)),
        Err(error) if error.kind() == ErrorKind::NotFound && !path.is_symlink() => Ok(None),
        Err(error) => Err(error),
    }
}

pub fn remove_if_present(path: &Path) -> io::Result<()> {
    match fs::remove_file(path) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(())
        }
        outcome => outcome,
    }
}

/// Removes the folders above a file, up to the first that holds anything.
pub fn remove_empty_folders(root: &Path, file: &Path) {
    for folder in file.ancestors().skip(1) {
        if folder.as_os_str().is_empty() {
            return;
        }
        let folder = root.join(folder);
        if folder.exists() && fs::remove_dir(folder).is_err() {
            return;
        }
    }
}

/// Makes a file or a folder outlast a power cut. A file system that cannot do so has lost nothing, and is no error.
pub fn sync_to_disk(file: &File) -> io::Result<()> {
    // The last two are what macOS answers on a network drive.
    const UNSUPPORTED: [Errno; 6] = [
        Errno::INVAL,
        Errno::NOTSUP,
        Errno::NOSYS,
        Errno::BADF,
        Errno::OPNOTSUPP,
        Errno::NOTTY,
    ];
    let is_unsupported = |error: &io::Error| {
        Errno::from_io_error(error).is_some_and(|errno| UNSUPPORTED.contains(&errno))
    };
    match file.sync_all() {
        Err(error) if is_unsupported(&error) => Ok(()),
        outcome => outcome,
    }
}

pub fn sync_folder(folder: &Path) -> io::Result<()> {
    sync_to_disk(&File::open(folder)?)
}

/// Creates a file and the folders above it. Without `ownership` it gets that of any new file.
pub fn create_file(
    path: &Path,
    bytes: &[u8],
    ownership: Option<Ownership>,
    checkpoint: Checkpoint<'_>,
) -> io::Result<()> {
    let file = create_unsynced_file(path, bytes, ownership, checkpoint)?;
    sync_file(&file, checkpoint)
}

/// As `create_file`, and the caller must then sync the file.
pub fn create_unsynced_file(
    path: &Path,
    bytes: &[u8],
    ownership: Option<Ownership>,
    checkpoint: Checkpoint<'_>,
) -> io::Result<File> {
    let above = path.ancestors().skip(1);
    let missing_folders: Vec<_> = above.take_while(|folder| !folder.exists()).collect();
    for folder in missing_folders.into_iter().rev() {
        checkpoint("make a folder")?;
        fs::create_dir(folder)?;
        inherit_owner(folder)?;
    }

    checkpoint("create")?;
    remove_if_present(path)?;
    // Nobody else may open the file before it has its own permissions.
    let mode = if ownership.is_some() { 0o600 } else { 0o666 };
    let mut file = File::options()
        .write(true)
        .create_new(true)
        .mode(mode)
        .open(path)?;
    match ownership {
        Some(ownership) => give_ownership(&file, ownership)?,
        None => inherit_owner(path)?,
    }
    fill(&mut file, bytes, checkpoint)?;
    Ok(file)
}

pub fn overwrite_file(path: &Path, bytes: &[u8], checkpoint: Checkpoint<'_>) -> io::Result<()> {
    let mut file = File::options().write(true).truncate(true).open(path)?;
    fill(&mut file, bytes, checkpoint)?;
    sync_file(&file, checkpoint)
}

fn fill(file: &mut File, bytes: &[u8], checkpoint: Checkpoint<'_>) -> io::Result<()> {
    checkpoint("write")?;
    file.write_all(bytes)
}

fn sync_file(file: &File, checkpoint: Checkpoint<'_>) -> io::Result<()> {
    checkpoint("sync")?;
    sync_to_disk(file)
}

fn give_ownership(file: &File, wanted: Ownership) -> io::Result<()> {
    let current = Ownership::of(&file.metadata()?);
    if (current.user, current.group) != (wanted.user, wanted.group) {
        if wanted.can_be_given() {
            fchown(file, Some(wanted.user), Some(wanted.group))?;
        } else {
            // The group alone is better than nothing, and even that may not be allowed.
            drop(fchown(file, None, Some(wanted.group)));
        }
    }
    file.set_permissions(fs::Permissions::from_mode(wanted.mode & 0o777))
}

/// What root creates belongs to the owner of its folder, so that the project stays theirs.
fn inherit_owner(path: &Path) -> io::Result<()> {
    let folder = fs::metadata(nearest_folder(path))?;
    if rustix::process::geteuid().is_root() {
        // Some file systems have no owners to give.
        drop(lchown(path, Some(folder.uid()), Some(folder.gid())));
    }
    Ok(())
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_folder_on_a_file_system_that_cannot_sync_is_no_error() {
        let folder = Path::new("/proc/self");
        assert!(File::open(folder).unwrap().sync_all().is_err());
        sync_folder(folder).unwrap();
    }
}
