//! Notices changes to the files of a project.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

use super::{Error, Loaded, Project, Result};
use crate::hcm::{Config, Layout};

pub struct Watcher {
    watcher: RecommendedWatcher,
    on_change: Arc<dyn Fn() + Send + Sync>,
}

impl Watcher {
    pub fn new(on_change: impl Fn() + Send + Sync + 'static) -> Result<Self> {
        let on_change = Arc::new(on_change);
        let on_event = Arc::clone(&on_change);
        let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            // Reading the files again must not count as a change to them.
            if !event.is_ok_and(|event| matches!(event.kind, EventKind::Access(_))) {
                on_event();
            }
        });
        let watcher = watcher.map_err(|error| Error::Other(format!("changes on disk cannot be followed: {error}")))?;
        Ok(Self { watcher, on_change })
    }

    /// Also reports what changed after `loaded` was read and before it was watched.
    pub fn follow(&mut self, project: &Project, loaded: &Loaded) {
        let is_current = || project.load(Some(loaded)).is_ok_and(|now| Arc::ptr_eq(&now.snapshot, &loaded.snapshot));
        if self.extend(&project.root, loaded.snapshot.config()) && !is_current() {
            (self.on_change)();
        }
    }

    /// Watches the sources, and the folders above them so that new or replaced modules show. Not `target/`.
    /// Says whether any of them was not watched before.
    fn extend(&mut self, root: &Path, config: &Config) -> bool {
        let mut wanted = BTreeMap::new();
        for module in config.modules.iter().filter(|module| module.is_writable()) {
            for folder in module.sources_folder.ancestors() {
                wanted.entry(root.join(folder)).or_insert(RecursiveMode::NonRecursive);
            }
            if module.layout != Layout::SingleFile {
                wanted.insert(root.join(&module.sources_folder), RecursiveMode::Recursive);
            }
        }
        for linked in config.sources().filter(|source| source.must_stay) {
            let folder = root.join(&linked.path).canonicalize().ok().and_then(|real| Some(real.parent()?.to_owned()));
            folder.into_iter().for_each(|folder| _ = wanted.entry(folder).or_insert(RecursiveMode::NonRecursive));
        }
        let watched = self.watcher.watched_paths().unwrap_or_default();
        let new = wanted.into_iter().filter(|(path, _)| !watched.iter().any(|known| known.path == *path));
        // A folder that is not there yet shows up in the one above it.
        new.filter(|(path, mode)| self.watcher.watch(path, *mode).is_ok()).count() > 0
    }
}
