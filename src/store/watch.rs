//! Notices changes to the files of a project.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

use super::{Error, Result};
use crate::hcm::{Config, Layout};

pub struct Watcher {
    watcher: RecommendedWatcher,
    root: PathBuf,
}

impl Watcher {
    pub fn new(root: &Path, on_change: impl Fn() + Send + 'static) -> Result<Self> {
        let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            // Reading the files again must not count as a change to them.
            if !event.is_ok_and(|event| matches!(event.kind, EventKind::Access(_))) {
                on_change();
            }
        });
        let watcher = watcher.map_err(|error| Error::Other(format!("changes on disk cannot be followed: {error}")))?;
        Ok(Self { watcher, root: root.to_owned() })
    }

    /// Watches the sources, and the folders above them so that new or replaced modules show. Not `target/`.
    pub fn follow(&mut self, config: &Config) {
        let mut wanted = BTreeMap::new();
        for module in config.modules.iter().filter(|module| module.is_writable()) {
            for folder in module.sources_folder.ancestors() {
                wanted.entry(self.root.join(folder)).or_insert(RecursiveMode::NonRecursive);
            }
            if module.layout != Layout::SingleFile {
                wanted.insert(self.root.join(&module.sources_folder), RecursiveMode::Recursive);
            }
        }
        for linked in config.sources().filter(|source| source.must_stay) {
            let folder =
                self.root.join(&linked.path).canonicalize().ok().and_then(|real| Some(real.parent()?.to_owned()));
            folder.into_iter().for_each(|folder| _ = wanted.entry(folder).or_insert(RecursiveMode::NonRecursive));
        }
        let watched = self.watcher.watched_paths().unwrap_or_default();
        for (path, mode) in wanted.into_iter().filter(|(path, _)| !watched.iter().any(|known| known.path == *path)) {
            // A folder that is not there yet shows up in the one above it.
            drop(self.watcher.watch(&path, mode));
        }
    }
}
