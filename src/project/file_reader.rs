//! Reads the files that a load leaves out, such as templates and a webapp's settings.

use std::path::{Path, PathBuf};

use super::error::Result;
use super::files::{Disk, read_limited, walk_in};
use super::git::{Revision, RevisionReader, RevisionTree};
use super::load::Project;

/// The files of the work tree, or of one revision. All paths are from the project's root.
pub struct FileReader {
    root: PathBuf,
    revision: Option<RevisionTree>,
}

impl Project {
    pub fn file_reader(&self, revision: Option<&Revision>) -> Result<FileReader> {
        let mut tree = None;
        if let Some(revision) = revision {
            let reader = RevisionReader::open(&self.root)?;
            tree = Some(RevisionTree::new(&reader, Some(&revision.id))?);
        }
        Ok(FileReader {
            root: self.root.clone(),
            revision: tree,
        })
    }
}

impl FileReader {
    /// `None` if there is no such file, or it cannot be read.
    pub(super) fn text(&self, path: &Path) -> Option<String> {
        let bytes = match &self.revision {
            Some(tree) => tree.read(path)?,
            None => read_limited(&self.root.join(path)).ok()?,
        };
        let text = String::from_utf8_lossy(&bytes);
        Some(text.trim_start_matches('\u{feff}').to_owned())
    }

    /// `is_wanted` chooses files by their name alone.
    pub(super) fn paths_below(&self, folder: &Path, is_wanted: fn(&Path) -> bool) -> Vec<PathBuf> {
        let files = match &self.revision {
            Some(tree) => walk_in(tree, folder, is_wanted),
            None => walk_in(&Disk(&self.root), folder, is_wanted),
        };
        files.into_iter().map(|file| file.path).collect()
    }
}
