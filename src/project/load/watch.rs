//! Notices changes to the files of a project, so that the console can refresh its screen.
//!
//! A watch can miss a change. No write relies on it: the project is read again before each one.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

use super::project::{LoadedProject, Project};
use crate::hcm::{Config, ModuleLayout};
use crate::project::error::{ProjectError, Result};
use crate::project::files::{CONFIG_FOLDER, CONTENT_FOLDER, MODULE_DESCRIPTOR, is_skipped};

/// This limits the watched folders in which a module may yet appear. The system has only so many watches to give.
const MAX_MODULE_PLACES: usize = 1000;
const MAX_ROUNDS: usize = 16;
/// Below `src`, only the folders on the way to these can hold a descriptor.
const DESCRIPTOR_FOLDERS_IN_SRC: [&str; 2] = ["main/resources/META-INF", "main/webapp/META-INF"];

/// macOS allows a process about twenty watches, but each can cover a whole tree at no cost. There
/// the project is one watch, and the folders inside it need none of their own.
const WATCHES_WHOLE_PROJECT: bool = cfg!(target_os = "macos");

type FoldersToWatch = BTreeMap<PathBuf, RecursiveMode>;

pub struct ProjectWatcher {
    watcher: RecommendedWatcher,
    on_change: Arc<dyn Fn() + Send + Sync>,
}

impl ProjectWatcher {
    pub fn new(root: &Path, on_change: impl Fn() + Send + Sync + 'static) -> Result<Self> {
        let root = root.to_owned();
        let on_change = Arc::new(on_change);
        let on_event = Arc::clone(&on_change);
        let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            if !event.is_ok_and(|event| can_be_ignored(&event, &root)) {
                on_event();
            }
        });
        let watcher = watcher.map_err(|error| {
            ProjectError::Other(format!("the files cannot be watched for changes: {error}"))
        })?;
        Ok(Self { watcher, on_change })
    }

    /// Starts or extends the watch. It also reports what changed after `loaded` was read and before it was watched.
    pub fn follow(&mut self, project: &Project, loaded: &LoadedProject) {
        let mut has_new_watches = false;
        // A folder may be made in one that is found and not yet watched, so this looks again until none is new.
        for _ in 0..MAX_ROUNDS {
            if !self.watch_all(folders_to_watch(&project.root, loaded.snapshot.config())) {
                break;
            }
            has_new_watches = true;
        }
        if has_new_watches {
            let now = project.load(Some(loaded));
            if !now.is_ok_and(|now| Arc::ptr_eq(&now.snapshot, &loaded.snapshot)) {
                (self.on_change)();
            }
        }
    }

    /// Returns whether any of the folders was not watched before.
    fn watch_all(&mut self, folders: FoldersToWatch) -> bool {
        let watched = self.watcher.watched_paths().unwrap_or_default();
        let watched: BTreeSet<_> = watched.into_iter().map(|watch| watch.path).collect();
        let mut is_any_new = false;
        for (folder, mode) in folders {
            // A folder that is not there yet cannot be watched, and will show up in the one above it.
            if !watched.contains(&folder) && self.watcher.watch(&folder, mode).is_ok() {
                is_any_new = true;
            }
        }
        is_any_new
    }
}

fn can_be_ignored(event: &notify::Event, root: &Path) -> bool {
    // Reading the files again must not count as a change to them.
    if matches!(event.kind, EventKind::Access(_)) {
        return true;
    }
    let paths = &event.paths;
    WATCHES_WHOLE_PROJECT
        && !paths.is_empty()
        && paths.iter().all(|path| is_in_skipped_folder(path, root))
}

/// Whether Maven, git or another tool wrote this path in a folder that holds no source.
fn is_in_skipped_folder(path: &Path, root: &Path) -> bool {
    let Ok(in_project) = path.strip_prefix(root) else {
        return false;
    };
    let mut folder = PathBuf::new();
    for name in in_project.parent().unwrap_or(Path::new("")) {
        if name == CONFIG_FOLDER || name == CONTENT_FOLDER {
            return false;
        }
        folder.push(name);
        if is_skipped(&folder) {
            return true;
        }
    }
    false
}

/// The sources, and the folders in which modules and poms are or may appear.
fn folders_to_watch(root: &Path, config: &Config) -> FoldersToWatch {
    let mut modules = config.modules.iter();
    let is_single_file = modules.any(|module| module.layout == ModuleLayout::SingleFile);
    let mut folders = FoldersToWatch::new();
    if !is_single_file && WATCHES_WHOLE_PROJECT {
        folders.insert(root.to_owned(), RecursiveMode::Recursive);
    } else if !is_single_file {
        add_places_for_modules(root, &mut folders);
    }
    for module in config.modules.iter().filter(|module| module.is_writable()) {
        for folder in module.sources_folder.ancestors() {
            add_without_subfolders(root.join(folder), &mut folders);
        }
        if let Some(folder) = module.content_folder() {
            folders.insert(root.join(folder), RecursiveMode::Recursive);
        }
        if module.layout != ModuleLayout::SingleFile {
            folders.insert(root.join(&module.sources_folder), RecursiveMode::Recursive);
        }
    }
    // A link's file changes in the folder that the link leads to.
    for link in config.sources().filter(|source| source.must_keep_its_path) {
        if let Ok(real) = root.join(&link.path).canonicalize()
            && let Some(folder) = real.parent()
        {
            add_without_subfolders(folder.to_owned(), &mut folders);
        }
    }
    folders
}

fn add_without_subfolders(folder: PathBuf, folders: &mut FoldersToWatch) {
    folders.entry(folder).or_insert(RecursiveMode::NonRecursive);
}

/// Goes breadth first, so that the limit drops the deepest folders.
fn add_places_for_modules(root: &Path, folders: &mut FoldersToWatch) {
    let mut pending = VecDeque::from([PathBuf::new()]);
    while let Some(folder) = pending.pop_front()
        && folders.len() < MAX_MODULE_PLACES
    {
        let absolute = root.join(&folder);
        if folder.ends_with(CONFIG_FOLDER) {
            folders.insert(absolute, RecursiveMode::Recursive);
            continue;
        }
        let is_module = absolute.join(MODULE_DESCRIPTOR).is_file() && folder != Path::new("");
        let entries = absolute.read_dir().into_iter().flatten();
        for entry in entries.flatten() {
            let child = folder.join(entry.file_name());
            let is_folder = entry.file_type().is_ok_and(|file_type| file_type.is_dir());
            let may_hold_sources =
                child.ends_with(CONFIG_FOLDER) || (!is_module && may_lead_to_module(&child));
            if is_folder && may_hold_sources {
                pending.push_back(child);
            }
        }
        folders.insert(absolute, RecursiveMode::NonRecursive);
    }
}

fn may_lead_to_module(folder: &Path) -> bool {
    let from_src = folder.iter().skip_while(|part| *part != "src");
    let below_src: PathBuf = from_src.skip(1).collect();
    let mut descriptor_folders = DESCRIPTOR_FOLDERS_IN_SRC.iter().map(Path::new);
    !is_skipped(folder) && descriptor_folders.any(|path| path.starts_with(&below_src))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_build_is_no_change_but_a_source_folder_named_target_is() {
        let root = Path::new("/home/.hidden/site");
        let is_ignored = |path| is_in_skipped_folder(&root.join(path), root);
        assert!(is_ignored("application/target/classes/hcm-config/a.yaml"));
        assert!(is_ignored(".git/index"));
        assert!(!is_ignored("application/hcm-config/target/a.yaml"));
        assert!(!is_ignored("application/hcm-content/target/a.yaml"));
        assert!(!is_ignored("application/pom.xml"));
        assert!(!is_ignored(".xmadmin.yaml"));
        assert!(!is_in_skipped_folder(Path::new("/target/a.yaml"), root));
    }
}
