//! Stores the snapshot of a server.

use std::fs;
use std::io::{ErrorKind, Write};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::disk::sync_to_disk;
use crate::project::error::{ProjectError, Result, in_file};
use crate::project::snapshots::{MAX_SNAPSHOT_BYTES, SNAPSHOT_FILE, too_large};
use crate::server::ServerSnapshot;

/// Replaces the snapshot in a folder, whole or not at all. Only its owner can read it. Returns the file.
pub fn write_snapshot(folder: &Path, snapshot: &ServerSnapshot) -> Result<PathBuf> {
    let file = folder.join(SNAPSHOT_FILE);
    let mut bytes =
        serde_json::to_vec_pretty(snapshot).map_err(|error| in_file(&file)(error.into()))?;
    bytes.push(b'\n');
    if bytes.len() as u64 > MAX_SNAPSHOT_BYTES {
        return Err(too_large(&file));
    }
    let mut draft = new_private_file(folder)?;
    draft.write_all(&bytes).map_err(in_file(&file))?;
    sync_to_disk(draft.as_file()).map_err(in_file(&file))?;
    (draft.persist(&file)).map_err(|failure| in_file(&file)(failure.error))?;
    Ok(file)
}

/// A file that only its owner can read, and that is removed when it is dropped.
fn new_private_file(folder: &Path) -> Result<NamedTempFile> {
    let mut builder = fs::DirBuilder::new();
    match builder.recursive(true).mode(0o700).create(folder) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            let folder = folder.display();
            return Err(ProjectError::Other(format!(
                "{folder} is a file, and a snapshot needs a folder"
            )));
        }
        outcome => outcome.map_err(in_file(folder))?,
    }
    NamedTempFile::with_prefix_in(".xmadmin-", folder).map_err(in_file(folder))
}
