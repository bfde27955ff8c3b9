//! Makes commits that hold one change and nothing else.

use std::path::{Path, PathBuf};
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::process::{Git, GitCommand, path_from, records};
use crate::project::error::{ProjectError, Result};
use crate::project::files::normalised;

/// A key agent can ask for its passphrase in a place that is not ours to close, and would wait there for ever.
const COMMIT_TIME_LIMIT: Duration = Duration::from_secs(60);

/// How git notes that it waits for someone to continue an operation.
enum Marker {
    /// A file or folder in git's own folder.
    File(&'static str),
    /// A ref, which is no file in a repository with the reftable format.
    Ref(&'static str),
}

/// A commit made during one of these would end the operation, or be lost when it is aborted.
const OPERATIONS: [(Marker, &str); 7] = [
    (Marker::File("rebase-merge"), "rebase"),
    (Marker::File("rebase-apply"), "rebase"),
    (Marker::File("MERGE_HEAD"), "merge"),
    (Marker::Ref("CHERRY_PICK_HEAD"), "cherry-pick"),
    (Marker::Ref("REVERT_HEAD"), "revert"),
    (Marker::File("sequencer"), "cherry-pick or revert"),
    (Marker::File("BISECT_LOG"), "bisect"),
];

#[derive(Debug, Clone)]
pub struct Author {
    pub name: String,
    pub email: String,
}

fn refusal(reason: String) -> ProjectError {
    ProjectError::Other(format!("--commit: {reason}. Nothing was written"))
}

/// Follows the links in the part of the path that exists.
fn real_path(path: &Path) -> Option<PathBuf> {
    for ancestor in path.ancestors() {
        if let Ok(mut real) = ancestor.canonicalize() {
            real.extend(path.strip_prefix(ancestor).ok()?);
            return Some(real);
        }
    }
    None
}

impl Git<'_> {
    pub(super) fn on_paths(&self, arguments: &[&str], paths: &[PathBuf]) -> GitCommand {
        let command = self.command(&["--literal-pathspecs"]).args(arguments);
        command.args(["--"]).args(paths)
    }

    /// A write changes the file that a link leads to. If that is outside the repository, no commit holds it.
    pub(super) fn paths_in_repository(&self, top: &Path, files: &[&Path]) -> Vec<PathBuf> {
        let real_paths = files
            .iter()
            .filter_map(|file| real_path(&self.folder.join(file)));
        real_paths.filter(|path| path.starts_with(top)).collect()
    }

    /// `option` is the one that the error names.
    pub(super) fn require_no_operation_under_way(&self, option: &str) -> Result<()> {
        let git_folder = self.git_folder()?;
        for (marker, operation) in OPERATIONS {
            let is_present = match marker {
                Marker::File(name) => git_folder.join(name).exists(),
                Marker::Ref(name) => self.object_named(name)?.is_some(),
            };
            if is_present {
                return Err(ProjectError::Other(format!(
                    "{option}: a {operation} is under way in this checkout. Finish or abort it first. Nothing was written"
                )));
            }
        }
        Ok(())
    }

    /// Whether no link takes one of these files out of the repository.
    pub fn has_all_inside(&self, files: &[&Path]) -> Result<bool> {
        Ok(self.paths_in_repository(&self.top()?, files).len() == files.len())
    }

    /// Fails if a commit of these files would hold someone else's work, or could be lost.
    pub fn check_committable(&self, files: &[&Path]) -> Result<()> {
        let top = self.top()?;
        self.require_no_operation_under_way("--commit")?;
        let paths = self.paths_in_repository(&top, files);
        if paths.is_empty() {
            return Ok(());
        }
        let shown = |path: &Path| {
            let path = top.join(path);
            let in_project = path.strip_prefix(self.folder).unwrap_or(&path);
            in_project.display().to_string()
        };

        for path in &paths {
            let mut folders = path.ancestors().take_while(|folder| *folder != top);
            if let Some(inner) = folders.find(|folder| folder.join(".git").exists()) {
                return Err(refusal(format!(
                    "{} is a repository of its own. Edit without --commit, and commit there",
                    shown(inner)
                )));
            }
        }

        let status = [
            "status",
            "--porcelain",
            "-z",
            "--no-renames",
            "--untracked-files=all",
            "--ignored",
        ];
        let status = self.on_paths(&status, &paths).output()?;
        if let Some([state, _, b' ', file @ ..]) = records(&status).next() {
            let file = shown(path_from(file));
            return Err(refusal(if *state == b'!' {
                format!("git ignores {file}, so the change cannot be committed")
            } else {
                format!("{file} has changes that are not committed. Commit or stash them first")
            }));
        }

        let tagged = self.on_paths(&["ls-files", "-v", "-z", "--full-name"], &paths);
        for record in records(&tagged.output()?) {
            // Any tag but `H` means assume-unchanged or skip-worktree.
            if let [tag, b' ', file @ ..] = record
                && *tag != b'H'
            {
                return Err(refusal(format!(
                    "git has been told to overlook changes to {}",
                    shown(path_from(file))
                )));
            }
        }
        Ok(())
    }

    /// Commits these files and no others, whatever else is staged. After a failure, restore the files and call
    /// `forget_missing_files`.
    pub fn commit(&self, files: &[&Path], author: &Author, message: &str) -> Result<()> {
        let paths = self.paths_in_repository(&self.top()?, files);
        if paths.is_empty() {
            return Ok(());
        }

        // Git commits a path only if its index has it.
        let indexed = FxHashSet::from_iter(self.indexed_among(&paths)?);
        let mut new = paths.clone();
        new.retain(|path| !indexed.contains(path));
        if !new.is_empty() {
            self.on_paths(&["add", "--intent-to-add"], &new).output()?;
        }

        let arguments = [
            "commit",
            "--quiet",
            "--only",
            "--allow-empty",
            "--no-verify",
            "--file=-",
        ];
        let mut commit = self
            .on_paths(&arguments, &paths)
            .input(message.into())
            .time_limit(COMMIT_TIME_LIMIT)
            .env("GIT_AUTHOR_NAME", &author.name)
            .env("GIT_AUTHOR_EMAIL", &author.email);
        let configured_email = self.command(&["config", "user.email"]).optional_text()?;
        if configured_email.is_none() {
            commit = commit
                .env("GIT_COMMITTER_NAME", &author.name)
                .env("GIT_COMMITTER_EMAIL", &author.email);
        }
        match commit.output() {
            Ok(_) => Ok(()),
            Err(error) => Err(self.with_advice_on_signing(error)),
        }
    }

    fn with_advice_on_signing(&self, mut error: ProjectError) -> ProjectError {
        let signs = self.command(&["config", "--type=bool", "commit.gpgsign"]);
        if let ProjectError::Git(lines) = &mut error
            && signs.text().is_ok_and(|value| value == "true")
        {
            lines.push(
                "commit.gpgsign is set: the key must work without a passphrase, or be unlocked in an agent.".into(),
            );
        }
        error
    }

    fn indexed_among(&self, paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
        let listing = self.on_paths(&["ls-files", "-z"], paths).output()?;
        let indexed = records(&listing).map(|file| normalised(&self.folder.join(path_from(file))));
        Ok(indexed.collect())
    }

    /// Whether HEAD has these files exactly as the work tree has them.
    pub fn is_committed(&self, files: &[&Path]) -> Result<bool> {
        let Some(head) = self.head()? else {
            return Ok(false);
        };
        let paths = self.paths_in_repository(&self.top()?, files);
        if paths.is_empty() {
            return Ok(true);
        }
        let untracked = self.on_paths(&["ls-files", "--others"], &paths).output()?;
        let compare = [
            "diff",
            "--quiet",
            "--no-ext-diff",
            "--no-textconv",
            &head.id,
        ];
        let is_same = self.on_paths(&compare, &paths).optional_output()?.is_some();
        Ok(is_same && untracked.is_empty())
    }

    /// Takes those of these files out of the index that are not on disk. A commit that failed has left them there.
    pub fn forget_missing_files(&self, files: &[&Path]) -> Result<()> {
        if files.is_empty() || !self.is_in_repository() {
            return Ok(());
        }
        let mut missing = self.paths_in_repository(&self.top()?, files);
        missing.retain(|path| !path.exists());
        if missing.is_empty() {
            return Ok(());
        }
        let indexed = self.indexed_among(&missing)?;
        if !indexed.is_empty() {
            self.on_paths(&["update-index", "--force-remove"], &indexed)
                .output()?;
        }
        Ok(())
    }

    /// Makes the folder a repository whose one commit holds all its files.
    pub fn start_history(&self, message: &str) -> Result<()> {
        self.command(&["init", "--quiet", "--template="]).output()?;
        self.command(&["config", "commit.gpgsign", "false"])
            .output()?;
        self.command(&["add", "--all", "--force"]).output()?;
        self.command(&["-c", "user.name=xmadmin"])
            .args(["-c", "user.email=xmadmin@example.org"])
            .args(["commit", "--quiet", "--message", message])
            .output()?;
        Ok(())
    }
}
