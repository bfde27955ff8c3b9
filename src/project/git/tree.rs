//! A project's folders as a revision has them, with links followed and submodules entered.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::{OsStr, OsString};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::objects::ObjectId;
use super::process::Git;
use super::repository::{Mode, Repository, Tree};
use crate::project::files::{Content, Entry, normalised};
use crate::project::walk::{Child, Disk, Folders};
use crate::project::{Error, Result};

/// As on Linux.
const MAX_LINKS: usize = 40;

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The repository that holds a project, and its submodules. Paths are from its top unless they say otherwise.
pub struct Past {
    pub top: PathBuf,
    /// Of the project.
    pub prefix: PathBuf,
    pub(super) main: Arc<Repository>,
    submodules: Mutex<BTreeMap<PathBuf, Option<Arc<Repository>>>>,
}

impl Past {
    pub fn of(project: &Path) -> Result<Arc<Self>> {
        let top = Git { folder: project }.top()?;
        let prefix = project
            .strip_prefix(&top)
            .unwrap_or(Path::new(""))
            .to_owned();
        let main = Arc::new(Repository::checked_out_at(&top)?);
        Ok(Arc::new(Self {
            top,
            prefix,
            main,
            submodules: Mutex::default(),
        }))
    }

    /// Without a commit: before the first, when there was nothing.
    pub fn at(self: &Arc<Self>, commit: Option<&ObjectId>) -> Result<View> {
        locked(&self.submodules)
            .values()
            .flatten()
            .chain([&self.main])
            .for_each(|it| it.start_revision());
        let tree = match commit {
            Some(commit) => self
                .main
                .tree(commit)?
                .ok_or_else(|| lacks(commit.short()))?,
            None => Tree::default(),
        };
        let root = Folder {
            repository: Arc::clone(&self.main),
            mount: Path::new("").into(),
            real: PathBuf::new(),
            tree,
        };
        Ok(View {
            past: Arc::clone(self),
            root,
            findings: Mutex::default(),
        })
    }

    /// As git stores it, in the project's own repository.
    pub fn stored(&self, id: &ObjectId) -> Result<Content> {
        self.main.stored(id)
    }

    /// `None` if the submodule has never been fetched.
    fn submodule(&self, path: &Path) -> Result<Option<Arc<Repository>>> {
        let mut submodules = locked(&self.submodules);
        if let Some(known) = submodules.get(path) {
            return Ok(known.clone());
        }
        let repository = self.open_submodule(path)?.map(Arc::new);
        submodules.insert(path.to_owned(), repository.clone());
        Ok(repository)
    }

    fn open_submodule(&self, path: &Path) -> Result<Option<Repository>> {
        let checkout = self.top.join(path);
        if checkout.join(".git").exists() {
            return Repository::checked_out_at(&checkout).map(Some);
        }
        let git_folder = Git { folder: &self.top }.git_folder()?;
        let stored = git_folder.join("modules").join(path);
        if stored.join("objects").is_dir() {
            return Repository::stored_at(&stored).map(Some);
        }
        Ok(None)
    }
}

fn lacks(what: &str) -> Error {
    Error::Other(format!(
        "this clone lacks the files of {what}; `git fetch --refetch` may bring them"
    ))
}

#[derive(Clone)]
struct Folder {
    repository: Arc<Repository>,
    /// Where that repository has its top.
    mount: Arc<Path>,
    real: PathBuf,
    tree: Tree,
}

enum Place {
    Folder(Folder),
    File(Folder, OsString, ObjectId),
    /// A link has led out of the repository, where there are no revisions.
    Outside(PathBuf),
    Nowhere,
}

/// What came to light while a revision was read.
#[derive(Debug, Default)]
pub struct Findings {
    /// The submodules that are not at hand, with the commit that each should be at.
    pub unread: BTreeMap<PathBuf, ObjectId>,
    /// The submodules that were read.
    pub entered: BTreeSet<PathBuf>,
    /// What was read by another path than its own.
    pub reached: BTreeSet<PathBuf>,
    /// The files behind links that lead out of the repository, from the project's root.
    pub from_disk: Vec<PathBuf>,
    failure: Option<Error>,
}

pub struct View {
    past: Arc<Past>,
    root: Folder,
    findings: Mutex<Findings>,
}

impl View {
    /// A failure is kept for `findings`: a walk would take a folder that it cannot list for an empty one.
    fn place(&self, in_project: &Path) -> Place {
        let place = self.resolve(&self.past.prefix.join(in_project), MAX_LINKS);
        self.keep_failure(place).unwrap_or(Place::Nowhere)
    }

    fn keep_failure<T>(&self, outcome: Result<T>) -> Option<T> {
        match outcome {
            Ok(value) => Some(value),
            Err(error) => {
                locked(&self.findings).failure.get_or_insert(error);
                None
            }
        }
    }

    fn resolve(&self, path: &Path, links_left: usize) -> Result<Place> {
        let (mut folder, mut parts) = (self.root.clone(), path.components());
        while let Some(part) = parts.next() {
            let name = match part {
                Component::Normal(name) => name,
                Component::CurDir => continue,
                _ => return self.follow(&folder.real.join(part).join(parts.as_path()), links_left),
            };
            let tree = Arc::clone(&folder.tree);
            let Ok(index) = tree.binary_search_by(|member| (*member.name).cmp(name)) else {
                return Ok(Place::Nowhere);
            };
            let id = &tree[index].id;
            match tree[index].mode {
                Mode::File if parts.next().is_none() => {
                    return Ok(Place::File(folder, name.to_owned(), id.clone()));
                }
                Mode::File => return Ok(Place::Nowhere),
                Mode::Link => {
                    let Content::InMemory(target) = folder.repository.stored(id)? else {
                        return Err(lacks(id.short()));
                    };
                    let target = OsStr::from_bytes(&target);
                    return self
                        .follow(&folder.real.join(target).join(parts.as_path()), links_left);
                }
                Mode::Folder => {
                    folder.real.push(name);
                    folder.tree = folder
                        .repository
                        .tree(id)?
                        .ok_or_else(|| lacks(&folder.real.to_string_lossy()))?;
                }
                Mode::Submodule => match self.enter(folder.real.join(name), id)? {
                    Some(inner) => folder = inner,
                    None => return Ok(Place::Nowhere),
                },
            }
        }
        Ok(Place::Folder(folder))
    }

    fn follow(&self, target: &Path, links_left: usize) -> Result<Place> {
        let absolute = normalised(&self.past.top.join(target));
        match (absolute.strip_prefix(&self.past.top), links_left) {
            (Err(_), _) => Ok(Place::Outside(absolute)),
            (Ok(_), 0) => Ok(Place::Nowhere),
            (Ok(inside), _) => {
                locked(&self.findings).reached.insert(inside.to_owned());
                self.resolve(inside, links_left - 1)
            }
        }
    }

    fn enter(&self, real: PathBuf, commit: &ObjectId) -> Result<Option<Folder>> {
        let repository = self.past.submodule(&real)?;
        let tree = match &repository {
            Some(repository) => repository.tree(commit)?,
            None => None,
        };
        let (Some(repository), Some(tree)) = (repository, tree) else {
            locked(&self.findings).unread.insert(real, commit.clone());
            return Ok(None);
        };
        locked(&self.findings).entered.insert(real.clone());
        Ok(Some(Folder {
            repository,
            mount: real.as_path().into(),
            real,
            tree,
        }))
    }

    /// Gives the entries of a walk their content. Those that the work tree has alike stay to be read there.
    pub fn fill(
        &self,
        entries: &mut Vec<Entry>,
        is_alike_on_disk: &dyn Fn(&Path) -> bool,
    ) -> Result<()> {
        let mut by_mount: BTreeMap<Arc<Path>, (Arc<Repository>, Vec<_>)> = BTreeMap::new();
        let (mut kept, mut holder) = (Vec::new(), None::<(PathBuf, Place)>);
        for mut entry in std::mem::take(entries) {
            match self.place_beside(&entry.path, &mut holder) {
                Place::File(folder, name, id) => {
                    let real = folder.real.join(name);
                    let is_plain = *folder.mount == *""
                        && real.strip_prefix(&self.past.prefix) == Ok(&entry.path);
                    if !is_plain || !is_alike_on_disk(&entry.path) {
                        let in_repository =
                            real.strip_prefix(&folder.mount).unwrap_or(&real).to_owned();
                        let (_, files) = by_mount
                            .entry(folder.mount)
                            .or_insert((folder.repository, Vec::new()));
                        files.push((kept.len(), id, in_repository));
                    }
                }
                Place::Outside(path) => {
                    entry.content = Content::read_now(&path);
                    locked(&self.findings).from_disk.push(entry.path.clone());
                }
                Place::Folder(_) | Place::Nowhere => continue,
            }
            kept.push(entry);
        }
        for (_, (repository, files)) in by_mount {
            let contents = repository.checked_out(
                &files
                    .iter()
                    .map(|(_, id, it)| (id, &**it))
                    .collect::<Vec<_>>(),
            )?;
            files
                .iter()
                .zip(contents)
                .for_each(|((index, ..), content)| kept[*index].content = content);
        }
        *entries = kept;
        locked(&self.findings).failure.take().map_or(Ok(()), Err)
    }

    /// As `place`, and quick for a file that lies beside the one before.
    fn place_beside(&self, file: &Path, holder: &mut Option<(PathBuf, Place)>) -> Place {
        let (parent, name) = (
            file.parent().unwrap_or(Path::new("")),
            file.file_name().unwrap_or_default(),
        );
        holder.take_if(|(known, _)| known.as_os_str() != parent.as_os_str());
        if let (_, Place::Folder(folder)) =
            holder.get_or_insert_with(|| (parent.to_owned(), self.place(parent)))
            && let Ok(index) = folder
                .tree
                .binary_search_by(|member| (*member.name).cmp(name))
            && folder.tree[index].mode == Mode::File
        {
            return Place::File(
                folder.clone(),
                name.to_owned(),
                folder.tree[index].id.clone(),
            );
        }
        self.place(file)
    }

    /// Any file, by its path from the project's root.
    pub fn read(&self, path: &Path) -> Option<Vec<u8>> {
        locked(&self.findings)
            .reached
            .insert(normalised(&self.past.prefix.join(path)));
        let content = match self.place(path) {
            Place::File(folder, _, id) => self.keep_failure(folder.repository.stored(&id))?,
            Place::Outside(path) => Content::read_now(&path),
            _ => return None,
        };
        if let Content::InMemory(bytes) = content {
            Some(bytes.to_vec())
        } else {
            None
        }
    }

    /// Where a file of the project is once links are followed, from the project's root.
    pub fn real_path(&self, file: &Path) -> Option<PathBuf> {
        let Place::File(folder, name, _) = self.place(file) else {
            return None;
        };
        Some(
            folder
                .real
                .join(name)
                .strip_prefix(&self.past.prefix)
                .ok()?
                .to_owned(),
        )
    }

    /// Fails if git failed at any time while the revision was read.
    pub fn take_findings(&self) -> Result<Findings> {
        let mut findings = std::mem::take(&mut *locked(&self.findings));
        match findings.failure.take() {
            Some(error) => Err(error),
            None => Ok(findings),
        }
    }
}

impl Folders for View {
    fn list(&self, path: &Path) -> io::Result<Vec<Child>> {
        let folder = match self.place(path) {
            Place::Folder(folder) => folder,
            Place::Outside(real) => return Disk(&real).list(Path::new("")),
            Place::File(..) | Place::Nowhere => return Ok(Vec::new()),
        };
        let children = folder.tree.iter().filter_map(|member| {
            let is_folder = match member.mode {
                Mode::Link => match self.place(&path.join(&member.name)) {
                    Place::Outside(real) => real.is_dir(),
                    Place::Nowhere => return None,
                    place => matches!(place, Place::Folder(_)),
                },
                mode => mode != Mode::File,
            };
            Some(Child {
                name: member.name.clone(),
                is_link: member.mode == Mode::Link,
                is_folder,
            })
        });
        Ok(children.collect())
    }

    fn real(&self, path: &Path) -> Option<PathBuf> {
        match self.place(path) {
            Place::Folder(folder) => Some(self.past.top.join(folder.real)),
            Place::Outside(real) => real.canonicalize().ok(),
            Place::File(..) | Place::Nowhere => None,
        }
    }
}
