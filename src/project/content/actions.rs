//! Finds a module's `hcm-actions.yaml`, on the disk or in a revision.

use std::path::{Path, PathBuf};

use crate::hcm::Module;
use crate::project::files::{FileContent, ListedFile};
use crate::project::git::RevisionTree;

/// The file of a module's actions, if it has one. Without a revision, the disk is meant.
pub(super) fn actions_file(
    root: &Path,
    module: &Module,
    revision: Option<&RevisionTree>,
) -> Option<ListedFile> {
    let path = actions_path(module)?;
    match revision {
        Some(tree) => {
            let bytes = tree.read(&path)?;
            Some(ListedFile::in_memory(path, &bytes))
        }
        None if root.join(&path).exists() => Some(ListedFile::new(path, FileContent::OnDisk)),
        None => None,
    }
}

pub(super) fn actions_path(module: &Module) -> Option<PathBuf> {
    Some(module.content_folder()?.with_file_name("hcm-actions.yaml"))
}
