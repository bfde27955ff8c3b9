//! Decides which files of `hcm-content` are searched for security nodes.
//!
//! Content can be many times the size of the configuration, so opening a project cannot read all of it.

use std::io;
use std::path::{Path, PathBuf};

use super::listed_file::ListedFile;
use super::paths::{CONTENT_FOLDER, is_yaml};
use super::walk::{FolderEntry, FolderTree, walk_in};
use crate::hcm::Config;

/// This many levels of folders reach `content/documents/<site>/domains.yaml`.
const SEARCHED_DEPTH: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ContentSearch {
    Everything,
    /// The files at the top of `hcm-content`, and those near the top that have `domain` in their path.
    LikelyDomains,
}

impl ContentSearch {
    /// Unless the configuration leaves part of a security folder to content, brXM imports only federated domains.
    pub fn for_config(config: &Config) -> Self {
        if config.configured_root().leaves_security_nodes_to_content() {
            Self::Everything
        } else {
            Self::LikelyDomains
        }
    }

    /// The searched files of one module's `hcm-content`.
    pub fn list(self, tree: &impl FolderTree, content_folder: &Path) -> Vec<ListedFile> {
        walk_in(
            &SearchedTree { tree, search: self },
            content_folder,
            is_yaml,
        )
    }

    /// Whether `list` would have this file.
    pub fn covers_file(self, file: &Path) -> bool {
        is_yaml(file) && self.covers(file, false)
    }

    fn covers(self, path: &Path, is_folder: bool) -> bool {
        let mut names = path.iter();
        if !names.any(|name| name == CONTENT_FOLDER) {
            return false;
        }
        let depth = names.clone().count();
        let is_near_top = depth <= if is_folder { SEARCHED_DEPTH } else { 1 };
        let mut top_names = names.take(SEARCHED_DEPTH + 1);
        self == Self::Everything
            || is_near_top
            || top_names.any(|name| name.to_string_lossy().contains("domain"))
    }
}

/// A tree of folders without the entries that a search passes over.
struct SearchedTree<'t, T> {
    tree: &'t T,
    search: ContentSearch,
}

impl<T: FolderTree> FolderTree for SearchedTree<'_, T> {
    fn list(&self, folder: &Path) -> io::Result<Vec<FolderEntry>> {
        let mut entries = self.tree.list(folder)?;
        entries.retain(|entry| {
            self.search
                .covers(&folder.join(&entry.name), entry.is_folder)
        });
        Ok(entries)
    }

    fn real_folder(&self, folder: &Path) -> Option<PathBuf> {
        self.tree.real_folder(folder)
    }
}
