//! The trees and files of one repository. Each is asked of git once, for as long as revisions keep having it.

use std::ffi::{OsStr, OsString};
use std::hash::Hash;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use rayon::prelude::*;

use super::objects::{GitObject, ObjectId, ObjectReader};
use super::process::{Git, nul_separated};
use crate::hcm::looks_like_source;
use crate::project::Result;
use crate::project::files::{Content, too_large};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    File,
    Link,
    Folder,
    Submodule,
}

impl Mode {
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

#[derive(Debug)]
pub struct Member {
    pub name: OsString,
    pub mode: Mode,
    pub id: ObjectId,
}

/// Sorted by name.
pub type Tree = Arc<[Member]>;

fn parse_tree(mut bytes: &[u8], id_length: usize) -> Option<Tree> {
    let mut members = Vec::new();
    while !bytes.is_empty() {
        let (space, end) = (memchr::memchr(b' ', bytes)?, memchr::memchr(0, bytes)?);
        let (name, mode) = (
            OsStr::from_bytes(bytes.get(space + 1..end)?).to_owned(),
            Mode::from_octal(&bytes[..space])?,
        );
        let (id, rest) = bytes[end + 1..].split_at_checked(id_length)?;
        // Git checks out no such name, and it would lead a walk in circles.
        if Path::new(&name).file_name() == Some(&name) {
            members.push(Member {
                name,
                mode,
                id: ObjectId::from_raw(id),
            });
        }
        bytes = rest;
    }
    members.sort_by(|a, b| a.name.cmp(&b.name));
    Some(members.into())
}

/// Holds what the last two revisions used.
struct Recent<K, V>([FxHashMap<K, V>; 2]);

impl<K: Hash + Eq, V: Clone> Recent<K, V> {
    fn get(&mut self, key: &K) -> Option<V> {
        if let Some(value) = self.0[0].get(key) {
            return Some(value.clone());
        }
        let (key, value) = self.0[1].remove_entry(key)?;
        self.insert(key, value.clone());
        Some(value)
    }

    fn insert(&mut self, key: K, value: V) {
        self.0[0].insert(key, value);
    }

    fn age(&mut self) {
        self.0[1] = std::mem::take(&mut self.0[0]);
    }
}

struct State {
    objects: ObjectReader,
    trees: Recent<ObjectId, Tree>,
    /// With whether it has been through a filter.
    files: Recent<(ObjectId, bool), Content>,
    is_filtered: FxHashMap<PathBuf, bool>,
}

pub struct Repository {
    /// Its top, if it is checked out and git has filters to run there.
    filtering_in: Option<PathBuf>,
    state: Mutex<State>,
}

impl Repository {
    pub fn checked_out_at(top: &Path) -> Result<Self> {
        let git = Git { folder: top };
        let objects = ObjectReader::start(git.command(&[]))?;
        let has_filters = git
            .command(&["config", "--get-regexp", r"^filter\."])
            .optional_output()?
            .is_some();
        Ok(Self::new(objects, has_filters.then(|| top.to_owned())))
    }

    /// What is left of a submodule that is no longer checked out.
    pub fn stored_at(git_folder: &Path) -> Result<Self> {
        let git = Git { folder: git_folder }.command(&["--git-dir=.", "--work-tree=."]);
        Ok(Self::new(ObjectReader::start(git)?, None))
    }

    fn new(objects: ObjectReader, filtering_in: Option<PathBuf>) -> Self {
        let (trees, files) = (Recent(Default::default()), Recent(Default::default()));
        Self {
            filtering_in,
            state: Mutex::new(State {
                objects,
                trees,
                files,
                is_filtered: FxHashMap::default(),
            }),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Lets go of what the last revision did not use.
    pub fn start_revision(&self) {
        let mut state = self.state();
        state.trees.age();
        state.files.age();
    }

    /// Of a tree or a commit. `None` where the repository lacks it.
    pub fn tree(&self, id: &ObjectId) -> Result<Option<Tree>> {
        let mut state = self.state();
        if let Some(tree) = state.trees.get(id) {
            return Ok(Some(tree));
        }
        let Some(GitObject::Bytes(bytes)) =
            state.objects.read(&[&format!("{}^{{tree}}", &**id)])?.pop()
        else {
            return Ok(None);
        };
        Ok(parse_tree(&bytes, id.len() / 2)
            .inspect(|tree| state.trees.insert(id.clone(), Arc::clone(tree))))
    }

    /// As git stores it.
    pub fn stored(&self, id: &ObjectId) -> Result<Content> {
        Ok(self.all_stored(&[id])?.swap_remove(0))
    }

    fn all_stored(&self, ids: &[&ObjectId]) -> Result<Vec<Content>> {
        let mut state = self.state();
        let known: Vec<_> = ids
            .iter()
            .map(|id| state.files.get(&((*id).clone(), false)))
            .collect();
        let wanted: Vec<&str> = ids
            .iter()
            .zip(&known)
            .filter(|(_, it)| it.is_none())
            .map(|(id, _)| &***id)
            .collect();
        let mut fetched = state.objects.read(&wanted)?.into_iter();
        let mut fetch = |id: &ObjectId| {
            let content = match fetched.next() {
                Some(GitObject::Bytes(bytes)) => Content::InMemory(bytes.into()),
                Some(GitObject::TooLarge) => Content::Unreadable(too_large()),
                _ => Content::Unreadable(
                    "this clone lacks the file; `git fetch --refetch` may bring it".to_owned(),
                ),
            };
            state.files.insert((id.clone(), false), content.clone());
            content
        };
        Ok(ids
            .iter()
            .zip(known)
            .map(|(id, known)| known.unwrap_or_else(|| fetch(id)))
            .collect())
    }

    /// As a checkout would have them, so through a filter such as git-crypt. Paths are from the top.
    pub fn checked_out(&self, files: &[(&ObjectId, &Path)]) -> Result<Vec<Content>> {
        let mut contents = self.all_stored(&files.iter().map(|(id, _)| *id).collect::<Vec<_>>())?;
        let Some(git) = self.filtering_in.as_deref().map(|folder| Git { folder }) else {
            return Ok(contents);
        };
        let filtered = self.which_are_filtered(&git, files.iter().map(|(_, path)| *path))?;
        let pairs = contents.iter_mut().zip(files).zip(filtered);
        let to_filter: Vec<_> = pairs.filter(|(_, is_filtered)| *is_filtered).collect();
        to_filter
            .into_par_iter()
            .for_each(|((content, (id, path)), _)| {
                let key = ((*id).clone(), true);
                let known = self.state().files.get(&key);
                *content = known.unwrap_or_else(|| smudged(&git, id, path, content));
                self.state().files.insert(key, content.clone());
            });
        Ok(contents)
    }

    fn which_are_filtered<'p>(
        &self,
        git: &Git<'_>,
        paths: impl Iterator<Item = &'p Path> + Clone,
    ) -> Result<Vec<bool>> {
        let mut state = self.state();
        let unknown = nul_separated(
            paths
                .clone()
                .filter(|path| !state.is_filtered.contains_key(*path)),
        );
        if !unknown.is_empty() {
            let answer = git
                .command(&["check-attr", "-z", "--stdin", "filter"])
                .input(unknown)
                .output()?;
            for [path, _, value] in answer
                .split(|byte| *byte == 0)
                .collect::<Vec<_>>()
                .as_chunks()
                .0
            {
                state.is_filtered.insert(
                    OsStr::from_bytes(path).into(),
                    !matches!(*value, b"unspecified" | b"unset"),
                );
            }
        }
        Ok(paths
            .map(|path| state.is_filtered.get(path) == Some(&true))
            .collect())
    }
}

fn smudged(git: &Git<'_>, id: &ObjectId, path: &Path, stored: &Content) -> Content {
    let Content::InMemory(bytes) = stored else {
        return stored.clone();
    };
    let mut option = OsString::from("--path=");
    option.push(path);
    let command = git.command(&["cat-file", "--filters"]).args([option]);
    match command.args([&**id]).output() {
        Ok(smudged) if looks_like_source(&smudged) => Content::InMemory(smudged.into()),
        // The attributes are today's, and the file may be from before it had a filter.
        _ if looks_like_source(bytes) => stored.clone(),
        Ok(smudged) => Content::InMemory(smudged.into()),
        Err(error) => Content::Unreadable(format!(
            "its git filter fails, so install or unlock that ({error})"
        )),
    }
}
