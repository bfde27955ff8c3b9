//! What the binary carries: the built-in platform and the demo project.

use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};
use tempfile::TempDir;

use super::discover::{self, Belongs, Found};
use super::files::Entry;
use super::git::Git;
use super::{Edition, Result, at};
use crate::hcm::Provenance;

static PLATFORM: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/assets/platform");
static DEMO: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/assets/demo");

fn entries(folder: &Dir<'_>, found: &mut Vec<Entry>) {
    found.extend(folder.files().map(|file| Entry::in_memory(Path::new("platform").join(file.path()), file.contents())));
    folder.dirs().for_each(|inner| entries(inner, found));
}

/// In load order.
pub(super) fn platform(edition: Edition) -> Vec<Found> {
    let mut listing = Vec::new();
    entries(&PLATFORM, &mut listing);
    let (mut modules, _) = discover::modules(Path::new(""), listing, Provenance::Platform, &mut Vec::new());
    modules.retain(|module| edition == Edition::Enterprise || module.label != Edition::Enterprise.name());
    modules.sort_by(|a, b| a.label.cmp(&b.label));
    for module in &mut modules {
        module.label = module.name().to_owned();
        if module.belongs != Belongs::Core {
            module.belongs = Belongs::EverySite;
        }
    }
    modules
}

/// A copy of the sample project, which is removed when this is dropped.
pub struct Demo(TempDir);

impl Demo {
    pub fn unpack() -> Result<Self> {
        let folder = tempfile::Builder::new().prefix("xmadmin-demo-").tempdir().map_err(at(&std::env::temp_dir()))?;
        let demo = Self(folder);
        let project = demo.project();
        std::fs::create_dir(&project).and_then(|()| DEMO.extract(&project)).map_err(at(&project))?;
        Ok(demo)
    }

    /// Without git there is none, and whatever needs it says so itself.
    pub fn start_history(&self) {
        drop(Git { folder: &self.project() }.start_history());
    }

    pub fn project(&self) -> PathBuf {
        self.0.path().join("acme")
    }
}
