//! The sample project, which the binary carries.

use std::path::PathBuf;

use include_dir::{Dir, include_dir};
use tempfile::TempDir;

use super::demo_server::sample_snapshot;
use super::error::{Result, in_file};
use super::git::Git;
use super::snapshots::{SampleServer, SnapshotStore};
use super::write::write_snapshot;

static DEMO: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/assets/demo");

/// A copy of the sample project, which is removed when this is dropped.
pub struct DemoProject(TempDir);

impl DemoProject {
    pub fn unpack() -> Result<Self> {
        let folder = TempDir::with_prefix("xmadmin-demo-");
        let demo = Self(folder.map_err(in_file(&std::env::temp_dir()))?);
        let root = demo.root();
        std::fs::create_dir(&root).map_err(in_file(&root))?;
        DEMO.extract(&root).map_err(in_file(&root))?;
        Ok(demo)
    }

    /// Commits the sample, so that `diff` and `history` have something to compare with.
    pub fn start_history(&self) {
        let folder = &self.root();
        // The sample must open without git too. A command that needs a revision then says that there is none.
        drop(Git { folder }.start_history("The sample project"));
    }

    /// The sample's snapshots lie beside it, and are removed with it.
    pub fn snapshot_store(&self) -> SnapshotStore {
        SnapshotStore::of_sample(SampleServer {
            url: "https://cms.acme.example/cms",
            store: self.0.path().join("snapshots"),
            make_snapshot: |sample, folder| {
                // The checkout may have been edited by now, so the server starts from a new copy.
                let deployed = sample.store.with_file_name("deployed");
                std::fs::create_dir_all(&deployed).map_err(in_file(&deployed))?;
                DEMO.extract(&deployed).map_err(in_file(&deployed))?;
                write_snapshot(folder, &sample_snapshot(&deployed, sample.url)?).map(drop)
            },
        })
    }

    pub fn root(&self) -> PathBuf {
        self.0.path().join("acme")
    }
}
