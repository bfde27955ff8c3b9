//! Lists the files below a folder. It obeys no `.gitignore`, since some projects generate sources.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::files::{Content, Entry, SOURCES, is_skipped};

#[derive(Default)]
struct Found {
    files: Vec<Entry>,
    linked_folders: Vec<PathBuf>,
}

impl Found {
    fn join(mut self, other: Self) -> Self {
        self.files.extend(other.files);
        self.linked_folders.extend(other.linked_folders);
        self
    }
}

fn sources_around(path: &Path) -> Option<&Path> {
    path.ancestors().filter(|folder| folder.ends_with(SOURCES)).last()
}

/// Paths relative to the root, sorted. Links are followed, but never to a folder that was listed already.
pub fn walk(root: &Path, wanted: fn(&Path) -> bool) -> Vec<Entry> {
    let Found { mut files, mut linked_folders } = descend(root, Path::new(""), false, wanted);
    // A folder may be listed once as part of the project, and once for each `hcm-config` that links to it.
    let mut listed: BTreeSet<(Option<PathBuf>, PathBuf)> = BTreeSet::from([(None, root.to_owned())]);
    linked_folders.sort();
    while let Some(link) = linked_folders.pop() {
        let real = |path: &Path| root.join(path).canonicalize().ok();
        let (Some(target), Some(holder)) = (real(&link), link.parent().and_then(real)) else { continue };
        let scope = sources_around(&link).map(Path::to_owned);
        let own_sources = scope.as_deref().filter(|scope| *scope != link).and_then(real);
        let mut seen = listed.iter().filter(|(other, _)| *other == scope).map(|(_, folder)| folder).chain(&own_sources);
        if holder.starts_with(&target) || root.starts_with(&target) || seen.any(|folder| target.starts_with(folder)) {
            continue;
        }
        let found = descend(root, &link, scope.is_some(), wanted);
        files.extend(found.files);
        linked_folders.extend(found.linked_folders);
        listed.insert((scope, target));
    }
    files.par_sort_unstable_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
    files
}

fn descend(root: &Path, folder: &Path, in_sources: bool, wanted: fn(&Path) -> bool) -> Found {
    let (mut found, mut subfolders) = (Found::default(), Vec::new());
    let entries = match fs::read_dir(root.join(folder)) {
        Ok(entries) => entries,
        Err(error) => {
            // Sources that cannot be listed must not pass for none.
            let content = Content::Unreadable(error.to_string());
            found.files.extend(in_sources.then(|| Entry { path: folder.join("*.yaml"), is_link: false, content }));
            return found;
        }
    };
    for entry in entries.flatten() {
        let Ok(own_type) = entry.file_type() else { continue };
        let (name, is_link) = (entry.file_name(), own_type.is_symlink());
        let Some(ty) =
            (if is_link { fs::metadata(entry.path()).ok().map(|it| it.file_type()) } else { Some(own_type) })
        else {
            continue;
        };
        if ty.is_file() && wanted(Path::new(&name)) {
            found.files.push(Entry { path: folder.join(name), is_link, content: Content::OnDisk });
        } else if ty.is_dir() {
            let path = folder.join(name);
            if in_sources || !is_skipped(&path) {
                if is_link { &mut found.linked_folders } else { &mut subfolders }.push(path);
            }
        }
    }
    let below = subfolders.par_iter().map(|path| descend(root, path, in_sources || path.ends_with(SOURCES), wanted));
    found.join(below.reduce(Found::default, Found::join))
}
