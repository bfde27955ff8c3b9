//! Reads and writes the file of a server's snapshot, and knows where the snapshot of each environment is kept.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use sha2::{Digest, Sha256};
use tempfile::NamedTempFile;

use super::error::{ProjectError, Result, in_file};
use super::files::read_declared_size;
use super::settings::Environment;
use super::write::sync_to_disk;
use crate::server::ServerSnapshot;

pub const SNAPSHOT_FILE: &str = "xmadmin-snapshot.json";
/// A server with 5,000 users takes about 3 MiB.
pub const MAX_SNAPSHOT_BYTES: u64 = 64 << 20;

/// The folder that has the snapshots of all environments. By default it is `$XDG_STATE_HOME/xmadmin`.
#[derive(Debug, Clone, Default)]
pub struct SnapshotStore {
    folder: Option<PathBuf>,
}

impl SnapshotStore {
    pub fn in_folder(folder: PathBuf) -> Self {
        Self {
            folder: Some(folder),
        }
    }

    /// The folder for one environment's snapshot, which need not exist yet.
    ///
    /// Its name depends on the project and the address too, so that no server is ever taken for another.
    pub fn folder_of(&self, project_root: &Path, environment: &Environment) -> Result<PathBuf> {
        let project_root = project_root.canonicalize().map_err(in_file(project_root))?;
        let digest = Sha256::new()
            .chain_update(project_root.as_os_str().as_bytes())
            .chain_update([0])
            .chain_update(environment.url.trim_end_matches('/'))
            .finalize();
        let key: String = (digest.iter().take(8))
            .map(|byte| format!("{byte:02x}"))
            .collect();
        let store = match &self.folder {
            Some(folder) => folder.clone(),
            None => state_home()?.join("xmadmin"),
        };
        Ok(store.join(format!("{}-{key}", environment.name)))
    }
}

fn state_home() -> Result<PathBuf> {
    // The XDG specification says to ignore a relative path.
    let folder_in = |variable| {
        let folder = PathBuf::from(std::env::var_os(variable)?);
        folder.is_absolute().then_some(folder)
    };
    let default = || Some(folder_in("HOME")?.join(".local/state"));
    folder_in("XDG_STATE_HOME").or_else(default).ok_or_else(|| {
        ProjectError::Other(
            "there is no folder for snapshots; set XDG_STATE_HOME or HOME to an absolute path"
                .to_owned(),
        )
    })
}

/// The snapshot's file, if the path is that file or a folder that has it.
pub fn snapshot_file_at(path: &Path) -> Option<PathBuf> {
    let in_folder = path.join(SNAPSHOT_FILE);
    if in_folder.exists() {
        return Some(in_folder);
    }
    let is_json = path.extension().is_some_and(|ending| ending == "json");
    (is_json && path.is_file()).then(|| path.to_owned())
}

/// Reads the file that [`snapshot_file_at`] found.
pub fn read_snapshot(file: &Path) -> Result<ServerSnapshot> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }

    let refusal = |reason: String| ProjectError::Other(format!("{}: {reason}", file.display()));
    let metadata = file.metadata().map_err(in_file(file))?;
    if !metadata.is_file() {
        return Err(refusal("this is not a regular file".to_owned()));
    }
    if metadata.len() > MAX_SNAPSHOT_BYTES {
        return Err(too_large(file));
    }
    let opened = File::open(file).map_err(in_file(file))?;
    let bytes = read_declared_size(opened, metadata.len()).map_err(in_file(file))?;

    let snapshot = serde_json::from_slice::<ServerSnapshot>(&bytes);
    let version = match &snapshot {
        Ok(snapshot) => snapshot.version,
        Err(_) => serde_json::from_slice::<Versioned>(&bytes).map_or(0, |found| found.version),
    };
    if version > ServerSnapshot::VERSION {
        return Err(refusal(format!(
            "a newer xmadmin made this snapshot (format version {version}). Upgrade xmadmin, or run `xmadmin pull` again"
        )));
    }
    snapshot.map_err(|error| {
        refusal(format!(
            "this snapshot is damaged ({error}). Run `xmadmin pull` again"
        ))
    })
}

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

fn too_large(file: &Path) -> ProjectError {
    ProjectError::Other(format!(
        "{}: the snapshot is larger than the limit of {} MiB",
        file.display(),
        MAX_SNAPSHOT_BYTES >> 20
    ))
}
