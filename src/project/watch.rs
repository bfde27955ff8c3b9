//! Notices changes to the files of a project.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};
use std::collections::BTreeMap;

use super::files::{DESCRIPTOR, SOURCES, is_skipped};
use super::project::{LoadedProject, Project};
use super::{Error, Result};
use crate::hcm::{Config, Layout};

/// Of the folders in which a module may yet appear. The system has only so many watches to give.
const MAX_PLACES: usize = 1000;
const MAX_ROUNDS: usize = 16;
/// Below `src`, only the ways to these lead to a descriptor.
const IN_MAVEN_SOURCES: [&str; 2] = ["main/resources/META-INF", "main/webapp/META-INF"];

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
        let watcher = watcher.map_err(|error| {
            Error::Other(format!("changes on disk cannot be followed: {error}"))
        })?;
        Ok(Self { watcher, on_change })
    }

    /// Also reports what changed after `loaded` was read and before it was watched.
    pub fn follow(&mut self, project: &Project, loaded: &LoadedProject) {
        let is_current = || {
            project
                .load(Some(loaded))
                .is_ok_and(|now| Arc::ptr_eq(&now.snapshot, &loaded.snapshot))
        };
        // A folder may be made in one that is found and not yet watched, so look again until none is new.
        let rounds = (0..MAX_ROUNDS)
            .take_while(|_| self.extend(&project.root, loaded.snapshot.config()))
            .count();
        if rounds > 0 && !is_current() {
            (self.on_change)();
        }
    }

    /// Watches the sources, and the folders in which modules and poms are or may appear. Not `target/`.
    /// Says whether any of them was not watched before.
    fn extend(&mut self, root: &Path, config: &Config) -> bool {
        let is_one_file = config
            .modules
            .iter()
            .any(|module| module.layout == Layout::SingleFile);
        let mut wanted = if is_one_file {
            BTreeMap::new()
        } else {
            places_for_modules(root)
        };
        for module in config.modules.iter().filter(|module| module.is_writable()) {
            for folder in module.sources_folder.ancestors() {
                wanted
                    .entry(root.join(folder))
                    .or_insert(RecursiveMode::NonRecursive);
            }
            if let Some(folder) = module.content_folder() {
                wanted.insert(root.join(folder), RecursiveMode::Recursive);
            }
            if module.layout != Layout::SingleFile {
                wanted.insert(root.join(&module.sources_folder), RecursiveMode::Recursive);
            }
        }
        for linked in config.sources().filter(|source| source.must_stay) {
            let folder = root
                .join(&linked.path)
                .canonicalize()
                .ok()
                .and_then(|real| Some(real.parent()?.to_owned()));
            folder
                .into_iter()
                .for_each(|folder| _ = wanted.entry(folder).or_insert(RecursiveMode::NonRecursive));
        }
        let watched = self.watcher.watched_paths().unwrap_or_default();
        let watched: BTreeSet<_> = watched.into_iter().map(|known| known.path).collect();
        let new = wanted
            .into_iter()
            .filter(|(path, _)| !watched.contains(path));
        // A folder that is not there yet shows up in the one above it.
        new.filter(|(path, mode)| self.watcher.watch(path, *mode).is_ok())
            .count()
            > 0
    }
}

/// The nearest first.
fn places_for_modules(root: &Path) -> BTreeMap<PathBuf, RecursiveMode> {
    let (mut places, mut pending) = (BTreeMap::new(), VecDeque::from([PathBuf::new()]));
    while let Some(folder) = pending.pop_front().filter(|_| places.len() < MAX_PLACES) {
        if folder.ends_with(SOURCES) {
            places.insert(root.join(folder), RecursiveMode::Recursive);
            continue;
        }
        let is_module = root.join(&folder).join(DESCRIPTOR).is_file() && folder != Path::new("");
        let inner = root
            .join(&folder)
            .read_dir()
            .into_iter()
            .flatten()
            .flatten();
        let inner = inner
            .filter(|it| it.file_type().is_ok_and(|ty| ty.is_dir()))
            .map(|it| folder.join(it.file_name()));
        pending.extend(
            inner.filter(|it| it.ends_with(SOURCES) || (!is_module && may_lead_to_module(it))),
        );
        places.insert(root.join(folder), RecursiveMode::NonRecursive);
    }
    places
}

fn may_lead_to_module(folder: &Path) -> bool {
    let below_sources: PathBuf = folder
        .iter()
        .skip_while(|part| *part != "src")
        .skip(1)
        .collect();
    !is_skipped(folder)
        && IN_MAVEN_SOURCES
            .iter()
            .any(|way| Path::new(way).starts_with(&below_sources))
}
