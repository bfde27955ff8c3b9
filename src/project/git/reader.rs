//! Opens the repository that holds a project, and its submodules, for reading revisions.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::process::Git;
use super::store::ObjectStore;
use crate::project::error::Result;

/// A submodule that has never been fetched has no store.
type StoresBySubmodule = BTreeMap<PathBuf, Option<Arc<ObjectStore>>>;

/// The revisions that are read through one reader share the trees and files that they have in common.
pub struct RevisionReader {
    /// The top folder of the work tree.
    pub top: PathBuf,
    /// The path from `top` to the project.
    pub project_path: PathBuf,
    pub store: Arc<ObjectStore>,
    submodules: Mutex<StoresBySubmodule>,
}

impl RevisionReader {
    pub fn open(project: &Path) -> Result<Arc<Self>> {
        let top = Git { folder: project }.top()?;
        let project_path = project.strip_prefix(&top).unwrap_or(Path::new(""));
        Ok(Arc::new(Self {
            project_path: project_path.to_owned(),
            store: Arc::new(ObjectStore::of_work_tree(&top)?),
            submodules: Mutex::default(),
            top,
        }))
    }

    /// `submodule` is a path from the top.
    pub fn is_checked_out(&self, submodule: &Path) -> bool {
        self.top.join(submodule).join(".git").exists()
    }

    fn submodules(&self) -> MutexGuard<'_, StoresBySubmodule> {
        let submodules = self.submodules.lock();
        submodules.unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn start_revision(&self) {
        self.store.start_revision();
        for store in self.submodules().values().flatten() {
            store.start_revision();
        }
    }

    /// `None` if the submodule has never been fetched.
    pub(super) fn submodule_store(&self, path: &Path) -> Result<Option<Arc<ObjectStore>>> {
        let mut submodules = self.submodules();
        if let Some(known) = submodules.get(path) {
            return Ok(known.clone());
        }
        let store = self.open_submodule(path)?.map(Arc::new);
        submodules.insert(path.to_owned(), store.clone());
        Ok(store)
    }

    fn open_submodule(&self, path: &Path) -> Result<Option<ObjectStore>> {
        if self.is_checked_out(path) {
            return ObjectStore::of_work_tree(&self.top.join(path)).map(Some);
        }
        let git_folder = Git { folder: &self.top }.git_folder()?;
        let stored = git_folder.join("modules").join(path);
        if stored.join("objects").is_dir() {
            return ObjectStore::of_git_folder(&stored).map(Some);
        }
        Ok(None)
    }
}
