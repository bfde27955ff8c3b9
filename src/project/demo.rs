//! The sample project, which the binary carries.

use std::path::PathBuf;

use include_dir::{Dir, include_dir};
use tempfile::TempDir;

use super::git::Git;
use super::{Result, at};

static DEMO: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/assets/demo");

/// A copy of the sample project, which is removed when this is dropped.
pub struct Demo(TempDir);

impl Demo {
    pub fn unpack() -> Result<Self> {
        let folder = tempfile::Builder::new()
            .prefix("xmadmin-demo-")
            .tempdir()
            .map_err(at(&std::env::temp_dir()))?;
        let demo = Self(folder);
        let project = demo.project();
        std::fs::create_dir(&project)
            .and_then(|()| DEMO.extract(&project))
            .map_err(at(&project))?;
        Ok(demo)
    }

    /// Without git there is none, and whatever needs it says so itself.
    pub fn start_history(&self) {
        drop(
            Git {
                folder: &self.project(),
            }
            .start_history("The sample project"),
        );
    }

    pub fn project(&self) -> PathBuf {
        self.0.path().join("acme")
    }
}
