//! Reads the file of a server's snapshot, and knows where the snapshot of each environment is kept.

use std::fs::File;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use sha2::{Digest, Sha256};

use super::error::{ProjectError, Result, in_file};
use super::files::read_declared_size;
use super::settings::Environment;
use crate::server::ServerSnapshot;

pub const SNAPSHOT_FILE: &str = "xmadmin-snapshot.json";
/// A server with 5,000 users takes about 3 MiB.
pub const MAX_SNAPSHOT_BYTES: u64 = 64 << 20;

/// Where the snapshots of all environments are. By default that is `$XDG_STATE_HOME/xmadmin`.
#[derive(Debug, Clone, Default)]
pub struct SnapshotStore {
    sample: Option<SampleServer>,
}

/// The snapshot of the sample project's server. Most runs never ask for it, so it is made on first use.
#[derive(Debug, Clone)]
pub struct SampleServer {
    pub url: &'static str,
    /// It takes the place of `$XDG_STATE_HOME/xmadmin`.
    pub store: PathBuf,
    /// Writes the snapshot into a folder.
    pub make_snapshot: fn(&Self, &Path) -> Result<()>,
}

impl SnapshotStore {
    pub(super) fn of_sample(sample: SampleServer) -> Self {
        Self {
            sample: Some(sample),
        }
    }

    pub(super) fn is_of_sample(&self) -> bool {
        self.sample.is_some()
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
        let name = format!("{}-{key}", environment.name);
        let Some(sample) = &self.sample else {
            return Ok(state_home()?.join("xmadmin").join(name));
        };
        let folder = sample.store.join(name);
        if environment.url == sample.url && !folder.exists() {
            (sample.make_snapshot)(sample, &folder)?;
        }
        Ok(folder)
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

pub fn too_large(file: &Path) -> ProjectError {
    ProjectError::Other(format!(
        "{}: the snapshot is larger than the limit of {} MiB",
        file.display(),
        MAX_SNAPSHOT_BYTES >> 20
    ))
}
