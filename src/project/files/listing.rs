//! The files of a project at one moment.

use std::path::Path;

use super::content_search::ContentSearch;
use super::listed_file::{ListedFile, sort_by_path};
use crate::project::error::Result;

/// Reads a file that a listing leaves out, such as a parent pom above the project.
pub type ReadUnlisted = Box<dyn Fn(&Path) -> Option<Vec<u8>> + Send + Sync>;

/// Lists the searched files of one module's `hcm-content`, which a listing leaves out.
pub type ListContent = Box<dyn Fn(&Path, ContentSearch) -> Result<Vec<ListedFile>>>;

/// The YAML files and poms of the work tree, or of one revision.
pub struct Listing {
    /// Sorted by path.
    pub files: Vec<ListedFile>,
    pub read_unlisted: ReadUnlisted,
    pub list_content: ListContent,
    pub is_revision: bool,
}

impl Listing {
    /// Afterwards the listing has no content.
    pub fn take_list_content(&mut self) -> ListContent {
        std::mem::replace(&mut self.list_content, Box::new(|_, _| Ok(Vec::new())))
    }

    pub fn add(&mut self, files: Vec<ListedFile>) {
        self.files.extend(files);
        sort_by_path(&mut self.files);
    }
}
