//! Lists the files below a folder. It obeys no `.gitignore`, since some projects generate sources.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::listed_file::{FileContent, ListedFile, sort_by_path};
use super::paths::{CONFIG_FOLDER, CONTENT_FOLDER, is_skipped};

/// Chooses files by their name alone.
type NameFilter = fn(&Path) -> bool;

/// A tree of folders: the disk's, or a revision's.
pub trait FolderTree: Sync {
    fn list(&self, folder: &Path) -> io::Result<Vec<FolderEntry>>;

    /// Where a folder is, once links are followed.
    fn real_folder(&self, folder: &Path) -> Option<PathBuf>;
}

/// A folder or a regular file, or a link to one.
pub struct FolderEntry {
    pub name: OsString,
    pub is_link: bool,
    pub is_folder: bool,
}

/// The folders on the disk below this root.
pub struct Disk<'p>(pub &'p Path);

impl FolderTree for Disk<'_> {
    fn list(&self, folder: &Path) -> io::Result<Vec<FolderEntry>> {
        let entries = fs::read_dir(self.0.join(folder))?.flatten();
        Ok(entries.filter_map(|entry| describe(&entry)).collect())
    }

    fn real_folder(&self, folder: &Path) -> Option<PathBuf> {
        self.0.join(folder).canonicalize().ok()
    }
}

fn describe(entry: &fs::DirEntry) -> Option<FolderEntry> {
    let mut file_type = entry.file_type().ok()?;
    let is_link = file_type.is_symlink();
    if is_link {
        file_type = fs::metadata(entry.path()).ok()?.file_type();
    }
    (file_type.is_file() || file_type.is_dir()).then(|| FolderEntry {
        name: entry.file_name(),
        is_link,
        is_folder: file_type.is_dir(),
    })
}

/// Returns the files sorted, with paths from the root. Links are followed, but never to a folder that was listed.
pub fn walk(root: &Path, is_wanted: NameFilter) -> Vec<ListedFile> {
    walk_in(&Disk(root), Path::new(""), is_wanted)
}

/// As `walk`, below one folder of any tree. The paths start with that folder.
pub fn walk_in(tree: &impl FolderTree, start: &Path, is_wanted: NameFilter) -> Vec<ListedFile> {
    // brXM reads every folder of a module's content, whatever its name.
    let is_content = start.ends_with(CONTENT_FOLDER) && tree.list(start).is_ok();
    let mut found = descend(tree, start, is_content, is_wanted);
    found.linked_folders.sort();
    let root = tree.real_folder(start).unwrap_or_default();

    // A folder may be listed once as part of the project, and once for each `hcm-config` that links to it.
    let mut listed_by_config_folder = BTreeMap::from([(None, BTreeSet::from([root.clone()]))]);
    while let Some(link) = found.linked_folders.pop() {
        let parent = link.parent().and_then(|parent| tree.real_folder(parent));
        let (Some(target), Some(parent)) = (tree.real_folder(&link), parent) else {
            continue;
        };
        let config_folder = outermost_config_folder(&link);
        let listed = listed_by_config_folder
            .entry(config_folder.map(Path::to_owned))
            .or_default();
        if let Some(folder) = config_folder
            && folder != link
        {
            listed.extend(tree.real_folder(folder));
        }
        let leads_up = parent.starts_with(&target) || root.starts_with(&target);
        if leads_up || target.ancestors().any(|folder| listed.contains(folder)) {
            continue;
        }
        listed.insert(target);
        let is_in_sources = is_content || config_folder.is_some();
        found.append(descend(tree, &link, is_in_sources, is_wanted));
    }
    sort_by_path(&mut found.files);
    found.files
}

fn outermost_config_folder(path: &Path) -> Option<&Path> {
    let folders = path.ancestors();
    folders
        .filter(|folder| folder.ends_with(CONFIG_FOLDER))
        .last()
}

/// What lies below a folder, as far as no link has to be followed.
#[derive(Default)]
struct Subtree {
    files: Vec<ListedFile>,
    linked_folders: Vec<PathBuf>,
}

impl Subtree {
    fn append(&mut self, other: Self) {
        self.files.extend(other.files);
        self.linked_folders.extend(other.linked_folders);
    }
}

fn descend(
    tree: &impl FolderTree,
    folder: &Path,
    is_in_sources: bool,
    is_wanted: NameFilter,
) -> Subtree {
    let mut found = Subtree::default();
    let entries = match tree.list(folder) {
        Ok(entries) => entries,
        Err(error) => {
            // Sources that cannot be listed must not pass for none.
            if is_in_sources {
                let content = FileContent::Unreadable(error.to_string());
                let stand_in = ListedFile::new(folder.join("*.yaml"), content);
                found.files.push(stand_in);
            }
            return found;
        }
    };

    let mut subfolders = Vec::new();
    for entry in entries {
        if entry.is_folder {
            let path = folder.join(entry.name);
            if !is_in_sources && is_skipped(&path) {
                continue;
            }
            if entry.is_link {
                found.linked_folders.push(path);
            } else {
                subfolders.push(path);
            }
        } else if is_wanted(Path::new(&entry.name)) {
            found.files.push(ListedFile {
                path: folder.join(entry.name),
                is_link: entry.is_link,
                content: FileContent::OnDisk,
            });
        }
    }

    let subtrees = subfolders.par_iter().map(|path| {
        let is_in_sources = is_in_sources || path.ends_with(CONFIG_FOLDER);
        descend(tree, path, is_in_sources, is_wanted)
    });
    for subtree in subtrees.collect::<Vec<_>>() {
        found.append(subtree);
    }
    found
}
