//! Making commits.

use std::path::{Path, PathBuf};

use super::process::Git;
use crate::store::Result;

#[derive(Debug, Clone)]
pub struct Author {
    pub name: String,
    pub email: String,
}

impl Git<'_> {
    pub fn check_committable(&self) -> Result<()> {
        self.line(&["rev-parse", "--show-toplevel"]).map(drop)
    }

    /// Commits these files and no others, whatever else is staged.
    pub fn commit(&self, files: &[&Path], author: &Author, message: &str) -> Result<()> {
        let top = PathBuf::from(self.line(&["rev-parse", "--show-toplevel"])?);
        let with_paths = |arguments: &[&str], paths: &[PathBuf]| {
            let mut command = self.command(&[&["--literal-pathspecs"], arguments].concat());
            command.arg("--").args(paths).env("GIT_AUTHOR_NAME", &author.name).env("GIT_AUTHOR_EMAIL", &author.email);
            command
        };
        // What changed is the file that a link leads to.
        let real = files.iter().map(|file| self.folder.join(file)).map(|path| path.canonicalize().unwrap_or(path));
        let mut paths = Vec::new();
        for path in real.filter(|path| path.starts_with(&top)) {
            if path.exists() || !Self::succeed(with_paths(&["ls-files"], std::slice::from_ref(&path)), b"")?.is_empty()
            {
                paths.push(path);
            }
        }
        if paths.is_empty() {
            return Ok(());
        }
        let mut commit = with_paths(
            &["commit", "--quiet", "--only", "--allow-empty", "--no-verify", "--no-gpg-sign", "--file=-"],
            &paths,
        );
        if self.line(&["config", "user.email"]).is_err() {
            commit.env("GIT_COMMITTER_NAME", &author.name).env("GIT_COMMITTER_EMAIL", &author.email);
        }
        let outcome = Self::succeed(with_paths(&["add", "--all"], &paths), b"")
            .and_then(|_| Self::succeed(commit, message.as_bytes()));
        if outcome.is_err() {
            // The first error is the one to report.
            drop(Self::run(with_paths(&["reset", "--quiet"], &paths), b""));
        }
        outcome.map(drop)
    }

    /// Makes the folder a repository whose one commit holds all its files.
    pub fn start_history(&self) -> Result<()> {
        self.line(&["init", "--quiet", "--template="])?;
        self.line(&["add", "--all", "--force"])?;
        let identity = ["-c", "user.name=xmadmin", "-c", "user.email=xmadmin@example.org"];
        self.line(&[&identity[..], &["commit", "--quiet", "--no-gpg-sign", "--message=The sample project"]].concat())
            .map(drop)
    }
}
