//! What git knows of the work tree: where it differs, what it leaves out, and what is ignored.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

use super::process::{Git, nul_separated, records};
use super::repository::Mode;
use super::revision::Revision;
use crate::project::Result;
use crate::project::files::Entry;

fn path_of(bytes: &[u8]) -> PathBuf {
    OsStr::from_bytes(bytes).into()
}

/// Paths are from the project's root.
#[derive(Debug, Default)]
pub struct Index {
    /// The files that git has been told not to look at.
    pub unwatched: FxHashSet<PathBuf>,
    /// What git has and the disk is meant to lack: files outside a sparse checkout, and submodules not checked out.
    pub left_out: FxHashSet<PathBuf>,
}

impl Index {
    pub fn leaves_out(&self, path: &Path) -> bool {
        path.ancestors().any(|path| self.left_out.contains(path))
    }
}

impl Git<'_> {
    pub fn index(&self) -> Result<Index> {
        let mut index = Index::default();
        for record in records(&Self::succeed(
            self.command(&["ls-files", "-v", "--stage", "-z"]),
            b"",
        )?) {
            let Some(tab) = memchr::memchr(b'\t', record) else {
                continue;
            };
            let (tag, mode) = (record[0], record.get(2..8).and_then(Mode::from_octal));
            if tag == b'H' && mode != Some(Mode::Submodule) {
                continue;
            }
            let path = path_of(&record[tab + 1..]);
            let is_left_out = match mode {
                Some(Mode::Submodule) => !self.folder.join(&path).join(".git").exists(),
                _ => {
                    tag.eq_ignore_ascii_case(&b'S')
                        && self.folder.join(&path).symlink_metadata().is_err()
                }
            };
            index.left_out.extend(is_left_out.then(|| path.clone()));
            index.unwatched.insert(path);
        }
        Ok(index)
    }

    fn differing(&self, options: &[&str], revision: &Revision) -> Result<FxHashSet<PathBuf>> {
        let arguments = [
            &[
                "diff-index",
                "--name-only",
                "--relative",
                "--no-renames",
                "-z",
            ],
            options,
            &[&revision.id],
        ];
        Ok(
            records(&Self::succeed(self.command(&arguments.concat()), b"")?)
                .map(path_of)
                .collect(),
        )
    }

    /// Among the files that git watches.
    pub fn possibly_changed_since(&self, revision: &Revision) -> Result<FxHashSet<PathBuf>> {
        self.differing(&["--ignore-submodules"], revision)
    }

    pub fn staged_since(&self, revision: &Revision) -> Result<FxHashSet<PathBuf>> {
        self.differing(&["--cached", "--ignore-submodules=none"], revision)
    }

    /// Those that git is told to ignore: themselves, the link that leads to them, or the file that it leads to.
    pub fn only_ignored(&self, top: &Path, mut entries: Vec<Entry>) -> Result<Vec<Entry>> {
        let mut questions: BTreeMap<PathBuf, Vec<(PathBuf, usize)>> = BTreeMap::new();
        for (index, entry) in entries.iter().enumerate() {
            let path = self.folder.join(&entry.path);
            let first_link = path
                .ancestors()
                .take_while(|it| *it != self.folder)
                .filter(|it| it.is_symlink())
                .last();
            let real = first_link.and_then(|_| path.canonicalize().ok());
            for mut asked in [first_link.unwrap_or(&path)]
                .into_iter()
                .chain(real.as_deref())
            {
                // A repository answers only for what lies in it, down to the top of the next.
                let holders = asked
                    .ancestors()
                    .skip(1)
                    .take_while(|folder| folder.starts_with(top));
                for holder in
                    holders.filter(|folder| *folder == top || folder.join(".git").exists())
                {
                    let inside = Path::new(".").join(asked.strip_prefix(holder).unwrap_or(asked));
                    questions
                        .entry(holder.to_owned())
                        .or_default()
                        .push((inside, index));
                    asked = holder;
                }
            }
        }
        let mut is_ignored = vec![false; entries.len()];
        for (folder, asked) in &questions {
            let command = Git { folder }.command(&["check-ignore", "-z", "--stdin"]);
            let output = Self::run(
                command,
                &nul_separated(asked.iter().map(|(path, _)| &**path)),
            )?
            .stdout;
            let named: FxHashSet<_> = records(&output).collect();
            asked.iter().for_each(|(path, index)| {
                is_ignored[*index] |= named.contains(path.as_os_str().as_bytes())
            });
        }
        let mut is_ignored = is_ignored.into_iter();
        entries.retain(|_| is_ignored.next() == Some(true));
        Ok(entries)
    }
}
