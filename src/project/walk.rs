//! Lists the files below a folder. It obeys no `.gitignore`, since some projects generate sources.

use std::ffi::OsString;
use std::fs;
use std::io;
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
    path.ancestors()
        .filter(|folder| folder.ends_with(SOURCES))
        .last()
}

pub struct Child {
    pub name: OsString,
    pub is_link: bool,
    /// Or else a regular file. Of a link: what it leads to.
    pub is_folder: bool,
}

/// A tree of folders: the disk's, or a revision's.
pub trait Folders: Sync {
    fn list(&self, folder: &Path) -> io::Result<Vec<Child>>;

    /// Where a folder is, once links are followed.
    fn real(&self, folder: &Path) -> Option<PathBuf>;
}

/// Below this root.
pub struct Disk<'p>(pub &'p Path);

impl Folders for Disk<'_> {
    fn list(&self, folder: &Path) -> io::Result<Vec<Child>> {
        let child = |entry: fs::DirEntry| {
            let own_type = entry.file_type().ok()?;
            let is_link = own_type.is_symlink();
            let ty = if is_link {
                fs::metadata(entry.path()).ok()?.file_type()
            } else {
                own_type
            };
            (ty.is_file() || ty.is_dir()).then(|| Child {
                name: entry.file_name(),
                is_link,
                is_folder: ty.is_dir(),
            })
        };
        Ok(fs::read_dir(self.0.join(folder))?
            .flatten()
            .filter_map(child)
            .collect())
    }

    fn real(&self, folder: &Path) -> Option<PathBuf> {
        self.0.join(folder).canonicalize().ok()
    }
}

/// Paths relative to the root, sorted. Links are followed, but never to a folder that was listed already.
pub fn walk(root: &Path, wanted: fn(&Path) -> bool) -> Vec<Entry> {
    walk_in(&Disk(root), Path::new(""), wanted)
}

/// As `walk`, below one of the folders.
pub fn walk_in(folders: &impl Folders, start: &Path, wanted: fn(&Path) -> bool) -> Vec<Entry> {
    let Found {
        mut files,
        mut linked_folders,
    } = descend(folders, start, false, wanted);
    let root = folders.real(start).unwrap_or_default();
    // A folder may be listed once as part of the project, and once for each `hcm-config` that links to it.
    let mut listed: Vec<(Option<PathBuf>, PathBuf)> = vec![(None, root.clone())];
    linked_folders.sort();
    while let Some(link) = linked_folders.pop() {
        let real = |path: &Path| folders.real(path);
        let (Some(target), Some(holder)) = (real(&link), link.parent().and_then(real)) else {
            continue;
        };
        let scope = sources_around(&link).map(Path::to_owned);
        let own_sources = scope
            .as_deref()
            .filter(|scope| *scope != link)
            .and_then(real);
        let mut seen = listed
            .iter()
            .filter(|(other, _)| *other == scope)
            .map(|(_, folder)| folder)
            .chain(&own_sources);
        if holder.starts_with(&target)
            || root.starts_with(&target)
            || seen.any(|folder| target.starts_with(folder))
        {
            continue;
        }
        let found = descend(folders, &link, scope.is_some(), wanted);
        files.extend(found.files);
        linked_folders.extend(found.linked_folders);
        listed.push((scope, target));
    }
    files.sort_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
    files
}

fn descend(
    folders: &impl Folders,
    folder: &Path,
    in_sources: bool,
    wanted: fn(&Path) -> bool,
) -> Found {
    let (mut found, mut subfolders) = (Found::default(), Vec::new());
    let children = match folders.list(folder) {
        Ok(children) => children,
        Err(error) => {
            // Sources that cannot be listed must not pass for none.
            let content = Content::Unreadable(error.to_string());
            found.files.extend(in_sources.then(|| Entry {
                path: folder.join("*.yaml"),
                is_link: false,
                content,
            }));
            return found;
        }
    };
    for Child {
        name,
        is_link,
        is_folder,
    } in children
    {
        if !is_folder && wanted(Path::new(&name)) {
            found.files.push(Entry {
                path: folder.join(name),
                is_link,
                content: Content::OnDisk,
            });
        } else if is_folder {
            let path = folder.join(name);
            if in_sources || !is_skipped(&path) {
                if is_link {
                    &mut found.linked_folders
                } else {
                    &mut subfolders
                }
                .push(path);
            }
        }
    }
    let below = subfolders
        .par_iter()
        .map(|path| descend(folders, path, in_sources || path.ends_with(SOURCES), wanted))
        .collect::<Vec<_>>();
    below.into_iter().fold(found, Found::join)
}
