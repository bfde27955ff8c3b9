//! Asks git about the work tree: where it differs, what it leaves out, and what is ignored.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::process::{Git, nul_separated, path_from, records};
use super::revision::Revision;
use super::store::FileMode;
use crate::project::error::Result;
use crate::project::files::ListedFile;

/// Where the work tree does not simply follow git's index. Paths are from the project's root.
#[derive(Debug, Default)]
pub struct GitIndex {
    /// The submodules, and the files that git has been told not to look at.
    pub unwatched: FxHashSet<PathBuf>,
    /// What git has and the disk is meant to lack: files outside a sparse checkout, and submodules not checked out.
    pub left_out: FxHashSet<PathBuf>,
}

impl GitIndex {
    pub fn leaves_out(&self, path: &Path) -> bool {
        path.ancestors().any(|path| self.left_out.contains(path))
    }
}

/// A path to ask `git check-ignore` about, on behalf of one entry.
struct IgnoreQuestion {
    path: PathBuf,
    entry_index: usize,
}

impl Git<'_> {
    pub fn index(&self) -> Result<GitIndex> {
        let listing = self.command(&["ls-files", "-v", "--stage", "-z"]);
        let mut index = GitIndex::default();
        // A record reads `TAG MODE ID STAGE<tab>PATH`. The tag is `H` for an ordinary file, `S` for skip-worktree,
        // and in lower case for assume-unchanged.
        for record in records(&listing.output()?) {
            let Some(tab) = memchr::memchr(b'\t', record) else {
                continue;
            };
            let tag = record[0];
            let is_submodule =
                record.get(2..8).and_then(FileMode::from_octal) == Some(FileMode::Submodule);
            if tag == b'H' && !is_submodule {
                continue;
            }
            let path = path_from(&record[tab + 1..]);
            let on_disk = self.folder.join(path);
            let is_left_out = if is_submodule {
                !on_disk.join(".git").exists()
            } else {
                tag.eq_ignore_ascii_case(&b'S') && on_disk.symlink_metadata().is_err()
            };
            if is_left_out {
                index.left_out.insert(path.to_owned());
            }
            index.unwatched.insert(path.to_owned());
        }
        Ok(index)
    }

    fn differing(&self, options: &[&str], revision: &Revision) -> Result<FxHashSet<PathBuf>> {
        let listing = self
            .command(&["diff-index", "--name-only", "--relative", "--no-renames"])
            .args(options)
            .args(["-z", &revision.id, "--"])
            .output()?;
        let paths = records(&listing).map(|path| path_from(path).to_owned());
        Ok(paths.collect())
    }

    /// It covers only the files that git watches. See `GitIndex::unwatched`.
    pub fn possibly_changed_since(&self, revision: &Revision) -> Result<FxHashSet<PathBuf>> {
        self.differing(&["--ignore-submodules"], revision)
    }

    pub fn staged_since(&self, revision: &Revision) -> Result<FxHashSet<PathBuf>> {
        self.differing(&["--cached", "--ignore-submodules=none"], revision)
    }

    /// Keeps the entries that git ignores: themselves, the link that leads to them, or the file that it leads to.
    pub fn only_ignored(&self, top: &Path, entries: Vec<ListedFile>) -> Result<Vec<ListedFile>> {
        let mut questions_by_repository: BTreeMap<PathBuf, Vec<IgnoreQuestion>> = BTreeMap::new();
        for (entry_index, entry) in entries.iter().enumerate() {
            for path in self.paths_known_to_git(&entry.path) {
                // A repository answers only for what lies in it, down to the top of the next one.
                let mut asked = &*path;
                for repository in repositories_around(&path, top) {
                    let inside = asked.strip_prefix(repository).unwrap_or(asked);
                    let questions = questions_by_repository.entry(repository.to_owned());
                    questions.or_default().push(IgnoreQuestion {
                        path: Path::new(".").join(inside),
                        entry_index,
                    });
                    asked = repository;
                }
            }
        }

        let mut is_ignored = vec![false; entries.len()];
        for (folder, questions) in &questions_by_repository {
            let paths = questions.iter().map(|question| &*question.path);
            let answer = Git { folder }
                .command(&["check-ignore", "-z", "--stdin"])
                .input(nul_separated(paths))
                .optional_output()?
                .unwrap_or_default();
            let ignored: FxHashSet<&Path> = records(&answer).map(path_from).collect();
            for question in questions {
                is_ignored[question.entry_index] |= ignored.contains(&*question.path);
            }
        }
        let judged = entries.into_iter().zip(is_ignored);
        let ignored = judged.filter_map(|(entry, is_ignored)| is_ignored.then_some(entry));
        Ok(ignored.collect())
    }

    /// Git does not look through links. For a file behind one, it knows the link and the real file.
    fn paths_known_to_git(&self, file: &Path) -> Vec<PathBuf> {
        let path = self.folder.join(file);
        let in_project = path.ancestors().take_while(|part| *part != self.folder);
        let Some(first_link) = in_project.filter(|part| part.is_symlink()).last() else {
            return vec![path];
        };
        let mut paths = vec![first_link.to_owned()];
        paths.extend(path.canonicalize());
        paths
    }
}

/// The top folders of the repositories that hold a path, from the innermost out to `top`.
fn repositories_around<'p>(path: &'p Path, top: &'p Path) -> impl Iterator<Item = &'p Path> {
    path.ancestors()
        .skip(1)
        .take_while(move |folder| folder.starts_with(top))
        .filter(move |folder| *folder == top || folder.join(".git").exists())
}
