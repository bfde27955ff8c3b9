//! A project's folders as one revision has them, with links followed and submodules entered.
//!
//! The public methods take paths from the project's root. All other paths are from the top of the repository.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::objects::ObjectId;
use super::process::path_from;
use super::reader::RevisionReader;
use super::store::{FileMode, GitTree, ObjectStore, StoredFile, TreeEntry};
use crate::project::error::{ProjectError, Result};
use crate::project::files::{Disk, FileContent, FolderEntry, FolderTree, ListedFile, normalised};

/// Linux follows as many links in one path.
const MAX_LINKS: usize = 40;

pub struct RevisionTree {
    reader: Arc<RevisionReader>,
    root: GitFolder,
    report: Mutex<TreeReport>,
}

/// What came to light while a revision was read.
#[derive(Debug, Default)]
pub struct TreeReport {
    /// The submodules whose commit is not at hand, each with that commit.
    pub missing_submodules: BTreeMap<PathBuf, ObjectId>,
    pub read_submodules: BTreeSet<PathBuf>,
    /// What was read outside the ordinary walk: through a link, or as a parent pom.
    pub indirect_paths: BTreeSet<PathBuf>,
    /// The files behind links that lead out of the repository, from the project's root.
    pub files_from_disk: Vec<PathBuf>,
    /// A walk takes a folder that it cannot list for an empty one, so the first error waits here.
    error: Option<ProjectError>,
}

#[derive(Clone)]
struct GitFolder {
    store: Arc<ObjectStore>,
    /// The path of the submodule that it lies in. It is empty in the project's own repository.
    submodule: Arc<Path>,
    /// Its path, with links followed.
    path: PathBuf,
    tree: Arc<GitTree>,
}

impl GitFolder {
    fn file(&self, entry: &TreeEntry) -> Resolved {
        Resolved::File(GitFile {
            store: Arc::clone(&self.store),
            submodule: Arc::clone(&self.submodule),
            path: self.path.join(&entry.name),
            id: entry.id.clone(),
        })
    }
}

struct GitFile {
    store: Arc<ObjectStore>,
    submodule: Arc<Path>,
    path: PathBuf,
    id: ObjectId,
}

/// Where a path leads.
enum Resolved {
    Folder(GitFolder),
    File(GitFile),
    /// A link has led out of the repository, to this place on the disk.
    Outside(PathBuf),
    Nothing,
}

/// The files to read from one repository, and the index of each in the listing.
struct ContentRequest {
    store: Arc<ObjectStore>,
    files: Vec<StoredFile>,
    indexes: Vec<usize>,
}

fn missing_objects(what: &str) -> ProjectError {
    ProjectError::Other(format!(
        "this clone lacks the files of {what}; `git fetch --refetch` may bring them"
    ))
}

impl RevisionTree {
    /// Without a commit it is the empty tree, which is what came before the first commit.
    pub fn new(reader: &Arc<RevisionReader>, commit: Option<&ObjectId>) -> Result<Self> {
        reader.start_revision();
        let tree = match commit {
            Some(commit) => {
                let tree = reader.store.tree(commit)?;
                tree.ok_or_else(|| missing_objects(commit.short()))?
            }
            None => Arc::default(),
        };
        Ok(Self {
            reader: Arc::clone(reader),
            root: GitFolder {
                store: Arc::clone(&reader.store),
                submodule: Path::new("").into(),
                path: PathBuf::new(),
                tree,
            },
            report: Mutex::default(),
        })
    }

    /// Gives the files of a walk their content, and drops those that the revision lacks. A file for which
    /// `is_same_on_disk` holds is left to be read there, which is faster.
    pub fn with_contents(
        &self,
        listed: Vec<ListedFile>,
        is_same_on_disk: &dyn Fn(&Path) -> bool,
    ) -> Result<Vec<ListedFile>> {
        let mut files = Vec::new();
        let mut requests: BTreeMap<Arc<Path>, ContentRequest> = BTreeMap::new();
        let mut last_folder = None;
        for mut file in listed {
            match self.resolve_listed_file(&file.path, &mut last_folder) {
                Resolved::File(found) => {
                    let is_ordinary = found.submodule.as_os_str().is_empty()
                        && found.path.strip_prefix(&self.reader.project_path) == Ok(&file.path);
                    if !is_ordinary || !is_same_on_disk(&file.path) {
                        request_content(&mut requests, found, files.len());
                    }
                }
                Resolved::Outside(path) => {
                    file.content = FileContent::read_now(&path);
                    self.report().files_from_disk.push(file.path.clone());
                }
                Resolved::Folder(_) | Resolved::Nothing => continue,
            }
            files.push(file);
        }

        for request in requests.into_values() {
            let contents = request.store.checked_out_contents(&request.files)?;
            for (index, content) in request.indexes.into_iter().zip(contents) {
                files[index].content = content;
            }
        }
        match self.report().error.take() {
            Some(error) => Err(error),
            None => Ok(files),
        }
    }

    /// Reads any file, also one that no walk lists.
    pub fn read(&self, file: &Path) -> Option<Vec<u8>> {
        let from_top = normalised(&self.reader.project_path.join(file));
        self.report().indirect_paths.insert(from_top);
        let content = match self.resolve(file) {
            Resolved::File(file) => self.keep_error(file.store.stored_content(&file.id))?,
            Resolved::Outside(path) => FileContent::read_now(&path),
            Resolved::Folder(_) | Resolved::Nothing => return None,
        };
        content.bytes().map(<[u8]>::to_vec)
    }

    /// Where a file is once links are followed, if that is in the project.
    pub fn real_path(&self, file: &Path) -> Option<PathBuf> {
        let Resolved::File(file) = self.resolve(file) else {
            return None;
        };
        let in_project = file.path.strip_prefix(&self.reader.project_path);
        in_project.ok().map(Path::to_owned)
    }

    /// Fails if git failed at any time while the revision was read.
    pub fn take_report(&self) -> Result<TreeReport> {
        let mut report = std::mem::take(&mut *self.report());
        match report.error.take() {
            Some(error) => Err(error),
            None => Ok(report),
        }
    }

    fn report(&self) -> MutexGuard<'_, TreeReport> {
        self.report.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn keep_error<T>(&self, outcome: Result<T>) -> Option<T> {
        match outcome {
            Ok(value) => Some(value),
            Err(error) => {
                self.report().error.get_or_insert(error);
                None
            }
        }
    }

    fn resolve(&self, in_project: &Path) -> Resolved {
        let resolved = self.resolve_from_top(&self.reader.project_path.join(in_project), MAX_LINKS);
        self.keep_error(resolved).unwrap_or(Resolved::Nothing)
    }

    /// As `resolve`. A listing is sorted, so most files lie in the same folder as the one before.
    fn resolve_listed_file(
        &self,
        file: &Path,
        last_folder: &mut Option<(PathBuf, Resolved)>,
    ) -> Resolved {
        let parent = file.parent().unwrap_or(Path::new(""));
        last_folder.take_if(|(path, _)| path.as_os_str() != parent.as_os_str());
        let (_, folder) =
            last_folder.get_or_insert_with(|| (parent.to_owned(), self.resolve(parent)));
        if let Resolved::Folder(folder) = folder
            && let Some(entry) = folder.tree.get(file.file_name().unwrap_or_default())
            && entry.mode == FileMode::File
        {
            return folder.file(entry);
        }
        self.resolve(file)
    }

    fn resolve_from_top(&self, path: &Path, links_left: usize) -> Result<Resolved> {
        let mut folder = self.root.clone();
        let mut parts = path.components();
        while let Some(part) = parts.next() {
            let rest = parts.as_path();
            let name = match part {
                Component::Normal(name) => name,
                Component::CurDir => continue,
                Component::ParentDir | Component::RootDir | Component::Prefix(_) => {
                    return self.follow(&folder.path.join(part).join(rest), links_left);
                }
            };
            let tree = Arc::clone(&folder.tree);
            let Some(entry) = tree.get(name) else {
                return Ok(Resolved::Nothing);
            };
            match entry.mode {
                FileMode::File if parts.next().is_none() => return Ok(folder.file(entry)),
                FileMode::File => return Ok(Resolved::Nothing),
                FileMode::Link => {
                    let content = folder.store.stored_content(&entry.id)?;
                    let target = content.bytes();
                    let target = target.ok_or_else(|| missing_objects(entry.id.short()))?;
                    let target = folder.path.join(path_from(target));
                    return self.follow(&target.join(rest), links_left);
                }
                FileMode::Folder => {
                    folder.path.push(name);
                    let tree = folder.store.tree(&entry.id)?;
                    folder.tree =
                        tree.ok_or_else(|| missing_objects(&folder.path.to_string_lossy()))?;
                }
                FileMode::Submodule => {
                    match self.enter_submodule(folder.path.join(name), &entry.id)? {
                        Some(submodule) => folder = submodule,
                        None => return Ok(Resolved::Nothing),
                    }
                }
            }
        }
        Ok(Resolved::Folder(folder))
    }

    fn follow(&self, target: &Path, links_left: usize) -> Result<Resolved> {
        let absolute = normalised(&self.reader.top.join(target));
        let Ok(from_top) = absolute.strip_prefix(&self.reader.top) else {
            return Ok(Resolved::Outside(absolute));
        };
        if links_left == 0 {
            return Ok(Resolved::Nothing);
        }
        self.report().indirect_paths.insert(from_top.to_owned());
        self.resolve_from_top(from_top, links_left - 1)
    }

    /// `None` if the submodule or this commit of it is not at hand.
    fn enter_submodule(&self, path: PathBuf, commit: &ObjectId) -> Result<Option<GitFolder>> {
        if let Some(store) = self.reader.submodule_store(&path)?
            && let Some(tree) = store.tree(commit)?
        {
            self.report().read_submodules.insert(path.clone());
            return Ok(Some(GitFolder {
                store,
                submodule: path.as_path().into(),
                path,
                tree,
            }));
        }
        self.report()
            .missing_submodules
            .insert(path, commit.clone());
        Ok(None)
    }
}

fn request_content(
    requests: &mut BTreeMap<Arc<Path>, ContentRequest>,
    file: GitFile,
    index: usize,
) {
    let in_repository = file.path.strip_prefix(&file.submodule);
    let path = in_repository.unwrap_or(&file.path).to_owned();
    let request = requests.entry(file.submodule).or_insert(ContentRequest {
        store: file.store,
        files: Vec::new(),
        indexes: Vec::new(),
    });
    request.files.push(StoredFile { id: file.id, path });
    request.indexes.push(index);
}

impl FolderTree for RevisionTree {
    fn list(&self, path: &Path) -> io::Result<Vec<FolderEntry>> {
        let folder = match self.resolve(path) {
            Resolved::Folder(folder) => folder,
            Resolved::Outside(real) => return Disk(&real).list(Path::new("")),
            Resolved::File(_) | Resolved::Nothing => return Ok(Vec::new()),
        };
        let mut entries = Vec::new();
        for entry in &folder.tree.0 {
            let is_folder = match entry.mode {
                FileMode::File => false,
                FileMode::Folder | FileMode::Submodule => true,
                FileMode::Link => match self.resolve(&path.join(&entry.name)) {
                    Resolved::Folder(_) => true,
                    Resolved::File(_) => false,
                    Resolved::Outside(real) => real.is_dir(),
                    Resolved::Nothing => continue,
                },
            };
            entries.push(FolderEntry {
                name: entry.name.clone(),
                is_link: entry.mode == FileMode::Link,
                is_folder,
            });
        }
        Ok(entries)
    }

    fn real_folder(&self, path: &Path) -> Option<PathBuf> {
        match self.resolve(path) {
            Resolved::Folder(folder) => Some(self.reader.top.join(folder.path)),
            Resolved::Outside(real) => real.canonicalize().ok(),
            Resolved::File(_) | Resolved::Nothing => None,
        }
    }
}
