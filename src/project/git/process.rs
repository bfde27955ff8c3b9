//! Git, run with no pager, hooks or fsmonitor, and never handed a user's text as an option.

use std::ffi::OsStr;
use std::io::{BufReader, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, ExitStatus, Output, Stdio};
use std::thread::JoinHandle;

use crate::project::{Error, Result};

pub struct Git<'p> {
    pub folder: &'p Path,
}

/// Git's own words, line by line.
pub(super) fn failed(reason: impl std::fmt::Display) -> Error {
    let reason = reason.to_string();
    let lines = reason.lines().map(|line| {
        line.trim()
            .trim_start_matches("fatal: ")
            .trim_start_matches("error: ")
    });
    Error::Git(
        lines
            .filter(|line| !line.is_empty())
            .map(|line| format!("git: {line}"))
            .collect(),
    )
}

fn complaint(status: ExitStatus, stderr: &[u8]) -> Error {
    if stderr.trim_ascii().is_empty() {
        failed(status)
    } else {
        failed(String::from_utf8_lossy(stderr))
    }
}

fn spawn(mut command: Command) -> Result<Child> {
    command
        .spawn()
        .map_err(|error| failed(format_args!("cannot be started: {error}")))
}

/// A git that is talked to, or read as it goes. It ends when this is dropped.
pub(super) struct Running {
    child: Child,
    pub input: ChildStdin,
    pub output: BufReader<ChildStdout>,
    /// Read meanwhile, so that git never waits on a full pipe.
    stderr: Option<JoinHandle<Vec<u8>>>,
}

impl Running {
    pub fn start(command: Command) -> Result<Self> {
        let mut child = spawn(command)?;
        let (Some(input), Some(output), Some(mut stderr)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            return Err(failed("has no pipes"));
        };
        let stderr = std::thread::spawn(move || {
            let mut text = Vec::new();
            stderr
                .read_to_end(&mut text)
                .map(|_| text)
                .unwrap_or_default()
        });
        Ok(Self {
            child,
            input,
            output: BufReader::with_capacity(1 << 16, output),
            stderr: Some(stderr),
        })
    }

    /// Once its output has ended: whether that was by a failure.
    pub fn finish(&mut self) -> Result<()> {
        let status = self.child.wait().map_err(failed)?;
        let stderr = self
            .stderr
            .take()
            .and_then(|thread| thread.join().ok())
            .unwrap_or_default();
        if status.success() {
            Ok(())
        } else {
            Err(complaint(status, &stderr))
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // It only reads, so it may be stopped at any point.
        drop(self.child.kill().and_then(|()| self.child.wait()));
    }
}

pub(super) fn nul_separated<'a>(paths: impl Iterator<Item = &'a Path>) -> Vec<u8> {
    paths
        .flat_map(|path| path.as_os_str().as_bytes().iter().copied().chain([0]))
        .collect()
}

pub(super) fn records(output: &[u8]) -> impl Iterator<Item = &[u8]> {
    output
        .split(|byte| *byte == 0)
        .filter(|record| !record.is_empty())
}

impl Git<'_> {
    pub(super) fn command(&self, arguments: &[&str]) -> Command {
        let mut git = Command::new("git");
        git.current_dir(self.folder).arg("--no-pager");
        for setting in [
            "core.hooksPath=/dev/null",
            "core.fsmonitor=false",
            "gc.auto=0",
            "maintenance.auto=false",
        ] {
            git.args(["-c", setting]);
        }
        // Inside a hook these name a repository by a path that is relative to some other folder.
        for variable in ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_PREFIX"] {
            git.env_remove(variable);
        }
        // A hangup goes to the whole process group, and must not cut a commit short.
        git.process_group(0);
        git.args(arguments)
            .env("GIT_TERMINAL_PROMPT", "0")
            .env("GIT_OPTIONAL_LOCKS", "0");
        git.stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        git
    }

    /// Feeds the input from a thread, so that neither side waits on a full pipe.
    pub(super) fn run(command: Command, input: &[u8]) -> Result<Output> {
        let mut child = spawn(command)?;
        let stdin = child.stdin.take();
        std::thread::scope(|scope| {
            scope.spawn(move || stdin.map(|mut stdin| stdin.write_all(input)));
            child.wait_with_output().map_err(failed)
        })
    }

    pub(super) fn succeed(command: Command, input: &[u8]) -> Result<Vec<u8>> {
        let output = Self::run(command, input)?;
        if output.status.success() {
            Ok(output.stdout)
        } else {
            Err(complaint(output.status, &output.stderr))
        }
    }

    fn path(&self, arguments: &[&str]) -> Result<PathBuf> {
        let line = Self::succeed(self.command(arguments), b"")?;
        Ok(self
            .folder
            .join(OsStr::from_bytes(line.strip_suffix(b"\n").unwrap_or(&line))))
    }

    pub fn top(&self) -> Result<PathBuf> {
        self.path(&["rev-parse", "--show-toplevel"])
            .map_err(|error| match self.is_in_repository() {
                true => error,
                false => Error::Other(
                    "the project is not in a git repository, so it has no revisions".into(),
                ),
            })
    }

    /// Of something that git keeps for this checkout.
    pub(super) fn path_of(&self, name: &str) -> Result<PathBuf> {
        Ok(self.path(&["rev-parse", "--git-dir"])?.join(name))
    }

    pub(super) fn line(&self, arguments: &[&str]) -> Result<String> {
        Ok(
            String::from_utf8_lossy(&Self::succeed(self.command(arguments), b"")?)
                .trim()
                .to_owned(),
        )
    }

    /// An error where there is a repository but git cannot say.
    pub fn tracks(&self, name: &str) -> Result<bool> {
        Ok(self.is_in_repository()
            && !self
                .line(&["-c", "safe.directory=*", "ls-files", "--", name])?
                .is_empty())
    }

    pub(super) fn is_in_repository(&self) -> bool {
        self.folder
            .ancestors()
            .any(|folder| folder.join(".git").exists())
    }
}
