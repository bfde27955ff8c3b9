//! Making commits: of one change and nothing else, or not at all.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::process::{Git, records};
use crate::project::files::normalised;
use crate::project::{Error, Result};

/// What git keeps while it waits for someone to go on. A commit made then is lost if they give up.
const UNDER_WAY: [(&str, &str); 7] = [
    ("rebase-merge", "rebase"),
    ("rebase-apply", "rebase"),
    ("MERGE_HEAD", "merge"),
    ("CHERRY_PICK_HEAD", "cherry-pick"),
    ("REVERT_HEAD", "revert"),
    ("sequencer", "cherry-pick or revert"),
    ("BISECT_LOG", "bisect"),
];

#[derive(Debug, Clone)]
pub struct Author {
    pub name: String,
    pub email: String,
}

fn refuse<T>(reason: String) -> Result<T> {
    Err(Error::Other(format!(
        "--commit: {reason}. Nothing was written"
    )))
}

impl Git<'_> {
    fn on_paths(&self, arguments: &[&str], paths: &[PathBuf]) -> Command {
        let mut command = self.command(&[&["--literal-pathspecs"], arguments].concat());
        command.arg("--").args(paths);
        command
    }

    /// What changes is the file that a link leads to. One outside the repository is in no commit.
    fn real_paths(&self, top: &Path, files: &[&Path]) -> Vec<PathBuf> {
        let real = |file: &&Path| {
            let path = self.folder.join(file);
            let (known, real) = path
                .ancestors()
                .find_map(|it| Some((it, it.canonicalize().ok()?)))?;
            Some(
                real.components()
                    .chain(path.strip_prefix(known).ok()?.components())
                    .collect::<PathBuf>(),
            )
        };
        files
            .iter()
            .filter_map(real)
            .filter(|path| path.starts_with(top))
            .collect()
    }

    /// Fails where a commit of these files would hold someone else's work, or could be lost.
    pub fn check_committable(&self, files: &[&Path]) -> Result<()> {
        let (top, own) = (self.top()?, self.path_of("")?);
        if let Some((_, work)) = UNDER_WAY.iter().find(|(file, _)| own.join(file).exists()) {
            return refuse(format!(
                "a {work} is under way in this checkout; finish or abort it first"
            ));
        }
        let paths = self.real_paths(&top, files);
        let shown = |path: &Path| {
            path.strip_prefix(self.folder)
                .unwrap_or(path)
                .display()
                .to_string()
        };
        let mut folders = paths
            .iter()
            .flat_map(|path| path.ancestors().take_while(|folder| *folder != top));
        if let Some(inner) = folders.find(|folder| folder.join(".git").exists()) {
            return refuse(format!(
                "{} is a repository of its own; edit without --commit, and commit there",
                shown(inner)
            ));
        }
        if paths.is_empty() {
            return Ok(());
        }
        let named =
            |record: &[u8], skipped: usize| shown(&top.join(OsStr::from_bytes(&record[skipped..])));
        let status = [
            "status",
            "--porcelain",
            "-z",
            "--no-renames",
            "--untracked-files=all",
            "--ignored",
        ];
        if let Some(dirty) = records(&Self::succeed(self.on_paths(&status, &paths), b"")?).next() {
            return refuse(match dirty {
                [b'!', ..] => format!(
                    "git ignores {}, so no commit can hold the change",
                    named(dirty, 3)
                ),
                _ => format!(
                    "{} has changes that are not committed; commit or stash them first",
                    named(dirty, 3)
                ),
            });
        }
        let tags = Self::succeed(
            self.on_paths(&["ls-files", "-v", "-z", "--full-name"], &paths),
            b"",
        )?;
        match records(&tags).find(|record| record[0] != b'H') {
            Some(hidden) => refuse(format!(
                "git has been told to overlook changes to {}",
                named(hidden, 2)
            )),
            None => Ok(()),
        }
    }

    /// Commits these files and no others, whatever else is staged. They had no changes before this one.
    pub fn commit(&self, files: &[&Path], author: &Author, message: &str) -> Result<()> {
        let paths = self.real_paths(&self.top()?, files);
        if paths.is_empty() {
            return Ok(());
        }
        let mut commit = self.on_paths(
            &[
                "commit",
                "--quiet",
                "--only",
                "--allow-empty",
                "--no-verify",
                "--file=-",
            ],
            &paths,
        );
        commit
            .env("GIT_AUTHOR_NAME", &author.name)
            .env("GIT_AUTHOR_EMAIL", &author.email);
        if self.line(&["config", "user.email"]).is_err() {
            commit
                .env("GIT_COMMITTER_NAME", &author.name)
                .env("GIT_COMMITTER_EMAIL", &author.email);
        }
        // The terminal is the console's, or a client's, so no signing program may ask for a passphrase there.
        commit
            .env_remove("GPG_TTY")
            .env("SSH_ASKPASS_REQUIRE", "force");
        // Git commits a path only if its index knows it. Otherwise a commit that fails leaves the index alone.
        let known = Self::succeed(self.on_paths(&["ls-files", "-z"], &paths), b"")?;
        let known: Vec<_> = records(&known)
            .map(|it| normalised(&self.folder.join(OsStr::from_bytes(it))))
            .collect();
        let new: Vec<_> = paths
            .iter()
            .filter(|path| !known.contains(path))
            .cloned()
            .collect();
        let on_new = |arguments: &[&str]| match new.is_empty() {
            true => Ok(()),
            false => Self::succeed(self.on_paths(arguments, &new), b"").map(drop),
        };
        let outcome = on_new(&["add", "--intent-to-add"])
            .and_then(|()| Self::succeed(commit, message.as_bytes()));
        outcome.map(drop).map_err(|error| {
            // The first error is the one to report.
            drop(on_new(&["update-index", "--force-remove"]));
            self.with_word_on_signing(error)
        })
    }

    fn with_word_on_signing(&self, error: Error) -> Error {
        let Error::Git(mut lines) = error else {
            return error;
        };
        lines.push("The commit failed, so the change is undone.".to_owned());
        if self
            .line(&["config", "--type=bool", "commit.gpgsign"])
            .is_ok_and(|value| value == "true")
        {
            lines.push(
                "commit.gpgsign is set: the key must work without a passphrase, or be unlocked in an agent.".into(),
            );
        }
        Error::Git(lines)
    }

    /// Makes the folder a repository whose one commit holds all its files.
    pub fn start_history(&self) -> Result<()> {
        self.line(&["init", "--quiet", "--template="])?;
        self.line(&["config", "commit.gpgsign", "false"])?;
        self.line(&["add", "--all", "--force"])?;
        let identity = [
            "-c",
            "user.name=xmadmin",
            "-c",
            "user.email=xmadmin@example.org",
        ];
        self.line(
            &[
                &identity[..],
                &["commit", "--quiet", "--message=The sample project"],
            ]
            .concat(),
        )
        .map(drop)
    }
}
