//! Git, run with no pager, hooks or fsmonitor, and never handed a user's text as an option.

use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use crate::store::{Error, Result};

pub struct Git<'p> {
    pub folder: &'p Path,
}

fn failed(reason: impl std::fmt::Display) -> Error {
    Error::Other(format!("git: {}", reason.to_string().trim().trim_start_matches("fatal: ")))
}

pub(super) fn nul_separated<'a>(paths: impl Iterator<Item = &'a Path>) -> Vec<u8> {
    paths.flat_map(|path| path.as_os_str().as_bytes().iter().copied().chain([0])).collect()
}

pub(super) fn records(output: &[u8]) -> impl Iterator<Item = &[u8]> {
    output.split(|byte| *byte == 0).filter(|record| !record.is_empty())
}

impl Git<'_> {
    pub(super) fn command(&self, arguments: &[&str]) -> Command {
        let mut git = Command::new("git");
        git.current_dir(self.folder).arg("--no-pager");
        for setting in ["core.hooksPath=/dev/null", "core.fsmonitor=false", "gc.auto=0", "maintenance.auto=false"] {
            git.args(["-c", setting]);
        }
        // Inside a hook these name a repository by a path that is relative to some other folder.
        for variable in ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_PREFIX"] {
            git.env_remove(variable);
        }
        // A hangup goes to the whole process group, and must not cut a commit short.
        git.process_group(0);
        git.args(arguments).env("GIT_TERMINAL_PROMPT", "0").env("GIT_OPTIONAL_LOCKS", "0");
        git.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        git
    }

    /// Feeds the input from a thread, so that neither side waits on a full pipe.
    pub(super) fn converse<T>(
        mut command: Command,
        input: &[u8],
        read: impl FnOnce(std::process::Child) -> std::io::Result<T>,
    ) -> Result<T> {
        let mut child = command.spawn().map_err(|error| failed(format_args!("cannot be started: {error}")))?;
        let stdin = child.stdin.take();
        std::thread::scope(|scope| {
            scope.spawn(move || stdin.map(|mut stdin| stdin.write_all(input)));
            read(child).map_err(failed)
        })
    }

    pub(super) fn run(command: Command, input: &[u8]) -> Result<Output> {
        Self::converse(command, input, std::process::Child::wait_with_output)
    }

    pub(super) fn succeed(command: Command, input: &[u8]) -> Result<Vec<u8>> {
        let output = Self::run(command, input)?;
        match output.status.success() {
            true => Ok(output.stdout),
            false if output.stderr.is_empty() => Err(failed(output.status)),
            false => Err(failed(String::from_utf8_lossy(&output.stderr))),
        }
    }

    pub(super) fn line(&self, arguments: &[&str]) -> Result<String> {
        Ok(String::from_utf8_lossy(&Self::succeed(self.command(arguments), b"")?).trim().to_owned())
    }

    /// An error where there is a repository but git cannot say.
    pub fn tracks(&self, name: &str) -> Result<bool> {
        Ok(self.is_in_repository() && !self.line(&["-c", "safe.directory=*", "ls-files", "--", name])?.is_empty())
    }

    pub(super) fn is_in_repository(&self) -> bool {
        self.folder.ancestors().any(|folder| folder.join(".git").exists())
    }
}
