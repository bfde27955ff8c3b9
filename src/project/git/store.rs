//! The trees and files that one repository stores. Each is asked of git once, for as long as revisions keep having it.

use std::ffi::{OsStr, OsString};
use std::hash::Hash;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::objects::{GitObject, ObjectId, ObjectReader};
use super::process::{Git, nul_separated, path_from};
use crate::hcm::looks_like_source;
use crate::project::error::Result;
use crate::project::files::{FileContent, too_large_message};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileMode {
    File,
    Link,
    Folder,
    Submodule,
}

impl FileMode {
    /// `None` for the zeros that stand for no file.
    pub fn from_octal(digits: &[u8]) -> Option<Self> {
        match digits {
            b"000000" => None,
            b"40000" | b"040000" => Some(Self::Folder),
            b"120000" => Some(Self::Link),
            b"160000" => Some(Self::Submodule),
            _ => Some(Self::File),
        }
    }
}

/// A tree object: the entries of one folder, sorted by name.
#[derive(Debug, Default)]
pub struct GitTree(pub Vec<TreeEntry>);

#[derive(Debug)]
pub struct TreeEntry {
    pub name: OsString,
    pub mode: FileMode,
    pub id: ObjectId,
}

impl GitTree {
    /// An entry is stored as `MODE NAME`, a zero byte, and the raw id.
    fn parse(mut bytes: &[u8], id_length: usize) -> Option<Self> {
        let mut entries = Vec::new();
        while !bytes.is_empty() {
            let space = memchr::memchr(b' ', bytes)?;
            let zero = memchr::memchr(0, bytes)?;
            let mode = FileMode::from_octal(&bytes[..space])?;
            let name = OsStr::from_bytes(bytes.get(space + 1..zero)?);
            let (id, rest) = bytes[zero + 1..].split_at_checked(id_length)?;
            // Git checks out no name such as `..`, and it would lead a walk in circles.
            if Path::new(name).file_name() == Some(name) {
                entries.push(TreeEntry {
                    name: name.to_owned(),
                    mode,
                    id: ObjectId::from_raw(id),
                });
            }
            bytes = rest;
        }
        entries.sort_by(|a, b| a.name.cmp(&b.name));
        Some(Self(entries))
    }

    pub fn get(&self, name: &OsStr) -> Option<&TreeEntry> {
        let index = self.0.binary_search_by(|entry| (*entry.name).cmp(name));
        Some(&self.0[index.ok()?])
    }
}

/// A file of a revision.
pub struct StoredFile {
    pub id: ObjectId,
    /// From the top of its repository.
    pub path: PathBuf,
}

pub struct ObjectStore {
    /// The top of the work tree, if there is one and git has filters to run there.
    top_with_filters: Option<PathBuf>,
    state: Mutex<StoreState>,
}

struct StoreState {
    reader: ObjectReader,
    trees: RevisionCache<ObjectId, Arc<GitTree>>,
    stored_files: RevisionCache<ObjectId, FileContent>,
    filtered_files: RevisionCache<ObjectId, FileContent>,
    has_filter: FxHashMap<PathBuf, bool>,
}

impl ObjectStore {
    pub fn of_work_tree(top: &Path) -> Result<Self> {
        let git = Git { folder: top };
        let reader = ObjectReader::start(git.command(&[]))?;
        let filters = git.command(&["config", "--get-regexp", r"^filter\."]);
        let has_filters = filters.optional_output()?.is_some();
        Ok(Self::new(reader, has_filters.then(|| top.to_owned())))
    }

    /// Opens what is left of a submodule that is no longer checked out.
    pub fn of_git_folder(folder: &Path) -> Result<Self> {
        let git = Git { folder }.command(&["--git-dir=.", "--work-tree=."]);
        Ok(Self::new(ObjectReader::start(git)?, None))
    }

    fn new(reader: ObjectReader, top_with_filters: Option<PathBuf>) -> Self {
        Self {
            top_with_filters,
            state: Mutex::new(StoreState {
                reader,
                trees: RevisionCache::new(),
                stored_files: RevisionCache::new(),
                filtered_files: RevisionCache::new(),
                has_filter: FxHashMap::default(),
            }),
        }
    }

    fn state(&self) -> MutexGuard<'_, StoreState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Forgets what the last revision did not use.
    pub fn start_revision(&self) {
        let mut state = self.state();
        state.trees.start_revision();
        state.stored_files.start_revision();
        state.filtered_files.start_revision();
    }

    /// `id` is that of a tree or of a commit. `None` if the repository lacks it.
    pub fn tree(&self, id: &ObjectId) -> Result<Option<Arc<GitTree>>> {
        let mut state = self.state();
        if let Some(tree) = state.trees.get(id) {
            return Ok(Some(tree));
        }
        let name = format!("{}^{{tree}}", &**id);
        let Some(GitObject::Bytes(bytes)) = state.reader.read(&[&name])?.pop() else {
            return Ok(None);
        };
        let tree = GitTree::parse(&bytes, id.len() / 2).map(Arc::new);
        if let Some(tree) = &tree {
            state.trees.insert(id.clone(), Arc::clone(tree));
        }
        Ok(tree)
    }

    /// The content as git stores it, without any filter.
    pub fn stored_content(&self, id: &ObjectId) -> Result<FileContent> {
        Ok(self.stored_contents(&[id])?.swap_remove(0))
    }

    fn stored_contents(&self, ids: &[&ObjectId]) -> Result<Vec<FileContent>> {
        let mut state = self.state();
        let mut cached = Vec::new();
        let mut uncached: Vec<&str> = Vec::new();
        for id in ids {
            let content = state.stored_files.get(id);
            if content.is_none() {
                uncached.push(id);
            }
            cached.push(content);
        }

        let mut objects = state.reader.read(&uncached)?.into_iter();
        let mut contents = Vec::new();
        for (id, cached) in ids.iter().zip(cached) {
            contents.push(cached.unwrap_or_else(|| {
                let content = content_of(objects.next().unwrap_or(GitObject::Missing));
                state.stored_files.insert((*id).clone(), content.clone());
                content
            }));
        }
        Ok(contents)
    }

    /// The contents as a checkout would have them, so through a filter such as git-crypt.
    pub fn checked_out_contents(&self, files: &[StoredFile]) -> Result<Vec<FileContent>> {
        let ids: Vec<_> = files.iter().map(|file| &file.id).collect();
        let mut contents = self.stored_contents(&ids)?;
        let Some(top) = &self.top_with_filters else {
            return Ok(contents);
        };
        let git = Git { folder: top };
        self.look_up_filters(&git, files)?;
        // Each file with a filter takes a process of its own.
        let pairs = contents.par_iter_mut().zip(files);
        pairs.for_each(|(content, file)| {
            if self.state().has_filter.get(&file.path) == Some(&true) {
                let cached = self.state().filtered_files.get(&file.id);
                *content = cached.unwrap_or_else(|| run_filter(&git, file, content));
                let mut state = self.state();
                state
                    .filtered_files
                    .insert(file.id.clone(), content.clone());
            }
        });
        Ok(contents)
    }

    fn look_up_filters(&self, git: &Git<'_>, files: &[StoredFile]) -> Result<()> {
        let has_filter = &mut self.state().has_filter;
        let paths = files.iter().map(|file| &*file.path);
        let unknown = nul_separated(paths.filter(|path| !has_filter.contains_key(*path)));
        if unknown.is_empty() {
            return Ok(());
        }
        let command = git.command(&["check-attr", "-z", "--stdin", "filter"]);
        let answer = command.input(unknown).output()?;
        for (path, _attribute, value) in answer.split(|byte| *byte == 0).tuples() {
            let is_set = !matches!(value, b"unspecified" | b"unset");
            has_filter.insert(path_from(path).to_owned(), is_set);
        }
        Ok(())
    }
}

fn content_of(object: GitObject) -> FileContent {
    match object {
        GitObject::Bytes(bytes) => FileContent::InMemory(bytes.into()),
        GitObject::TooLarge => FileContent::Unreadable(too_large_message()),
        GitObject::Missing => FileContent::Unreadable(
            "this clone lacks the file; `git fetch --refetch` may bring it".to_owned(),
        ),
    }
}

fn run_filter(git: &Git<'_>, file: &StoredFile, stored: &FileContent) -> FileContent {
    let Some(stored_bytes) = stored.bytes() else {
        return stored.clone();
    };
    let mut path_option = OsString::from("--path=");
    path_option.push(&file.path);
    let command = git.command(&["cat-file", "--filters"]).args([path_option]);
    match command.args([&*file.id]).output() {
        Ok(filtered) if looks_like_source(&filtered) => FileContent::InMemory(filtered.into()),
        // The attributes are today's, and the file may be from before it had a filter.
        _ if looks_like_source(stored_bytes) => stored.clone(),
        Ok(filtered) => FileContent::InMemory(filtered.into()),
        Err(error) => FileContent::Unreadable(format!(
            "its git filter fails, so install or unlock that ({error})"
        )),
    }
}

/// Holds what the current revision and the one before it have used, so that a long history does not fill the memory.
struct RevisionCache<K, V> {
    current: FxHashMap<K, V>,
    previous: FxHashMap<K, V>,
}

impl<K: Hash + Eq, V: Clone> RevisionCache<K, V> {
    fn new() -> Self {
        Self {
            current: FxHashMap::default(),
            previous: FxHashMap::default(),
        }
    }

    fn get(&mut self, key: &K) -> Option<V> {
        if let Some((key, value)) = self.previous.remove_entry(key) {
            self.current.insert(key, value);
        }
        self.current.get(key).cloned()
    }

    fn insert(&mut self, key: K, value: V) {
        self.current.insert(key, value);
    }

    fn start_revision(&mut self) {
        self.previous = std::mem::take(&mut self.current);
    }
}
