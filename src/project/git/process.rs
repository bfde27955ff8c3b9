//! Runs git so that nothing around it changes its answers, and so that it never waits for a person.

use std::ffi::OsStr;
use std::io::{self, BufReader, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{ChildStdin, ChildStdout, Command, ExitStatus, Output, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use process_wrap::std::{ChildWrapper, CommandWrap, ProcessSession};
use rustix::process::{Pid, Signal, kill_process_group};

use crate::project::error::{ProjectError, Result};

/// These settings keep git from starting hooks and background work, and from asking for credentials.
const SETTINGS: [&str; 5] = [
    "core.hooksPath=/dev/null",
    "core.fsmonitor=false",
    "gc.auto=0",
    "maintenance.auto=false",
    "credential.interactive=false",
];

/// The beginnings of the caller's `GIT_*` variables that git still gets. They say how git is installed and configured,
/// who commits, and how a partial clone reaches its remote. All others are removed, since they could choose another
/// repository, index or history, or change what a path means.
const INHERITED_GIT_VARIABLES: [&str; 12] = [
    "GIT_CONFIG_",
    "GIT_EXEC_PATH",
    "GIT_COMMITTER_NAME",
    "GIT_COMMITTER_EMAIL",
    "GIT_SSH",
    "GIT_SSL_",
    "GIT_HTTP_",
    "GIT_PROXY_",
    "GIT_ALLOW_PROTOCOL",
    "GIT_PROTOCOL_FROM_USER",
    "GIT_NO_LAZY_FETCH",
    "GIT_TEST_ASSUME_DIFFERENT_OWNER",
];

/// Through these a signing program or a credential helper would find a terminal or a screen to ask on.
const PROMPT_VARIABLES: [&str; 4] = ["GPG_TTY", "SSH_TTY", "DISPLAY", "WAYLAND_DISPLAY"];

const OWN_VARIABLES: [(&str, &str); 7] = [
    ("GIT_TERMINAL_PROMPT", "0"),
    ("GIT_ASKPASS", "false"),
    ("SSH_ASKPASS", "false"),
    ("SSH_ASKPASS_REQUIRE", "force"),
    ("GCM_INTERACTIVE", "never"),
    ("GIT_OPTIONAL_LOCKS", "0"),
    // Git then finds the same repository as `Git::is_in_repository`.
    ("GIT_DISCOVERY_ACROSS_FILESYSTEM", "1"),
];

/// How long git gets to remove its lock files after it is told to stop.
const TIME_TO_STOP: Duration = Duration::from_secs(2);

/// Git, as run in one folder.
pub struct Git<'p> {
    pub folder: &'p Path,
}

impl Git<'_> {
    pub(super) fn command(&self, arguments: &[&str]) -> GitCommand {
        let mut command = Command::new("git");
        command.current_dir(self.folder).arg("--no-pager");
        for setting in SETTINGS {
            command.args(["-c", setting]);
        }
        for (name, _) in std::env::vars_os() {
            if !is_inherited(&name.to_string_lossy()) {
                command.env_remove(name);
            }
        }
        command.args(arguments).envs(OWN_VARIABLES);
        command.stdin(Stdio::piped());
        command.stdout(Stdio::piped());
        command.stderr(Stdio::piped());
        GitCommand {
            command,
            input: Vec::new(),
            time_limit: None,
        }
    }

    /// Whether this folder or one above it has a `.git`. It needs no git, and says nothing on whether git can read it.
    pub(super) fn is_in_repository(&self) -> bool {
        self.folder.ancestors().any(|folder| {
            let git_folder = folder.join(".git");
            match git_folder.read_dir() {
                Ok(mut entries) => entries.next().is_some(),
                Err(_) => git_folder.symlink_metadata().is_ok(),
            }
        })
    }

    /// The top folder of the work tree.
    pub fn top(&self) -> Result<PathBuf> {
        if !self.is_in_repository() {
            return Err(ProjectError::Other(
                "the project is not in a git repository, so it has no revisions".into(),
            ));
        }
        self.ask_for_folder("--show-toplevel")
    }

    /// The folder in which git keeps the state of this checkout.
    pub(super) fn git_folder(&self) -> Result<PathBuf> {
        self.ask_for_folder("--git-dir")
    }

    fn ask_for_folder(&self, option: &str) -> Result<PathBuf> {
        let line = self.command(&["rev-parse", option]).output()?;
        let folder = line.strip_suffix(b"\n").unwrap_or(&line);
        Ok(self.folder.join(OsStr::from_bytes(folder)))
    }

    /// Whether git's index has this file. In a repository that git cannot read, that is an error.
    pub fn tracks(&self, name: &str) -> Result<bool> {
        if !self.is_in_repository() {
            return Ok(false);
        }
        let listing = self.command(&["-c", "safe.directory=*", "ls-files", "--", name]);
        Ok(!listing.output()?.is_empty())
    }
}

fn is_inherited(variable: &str) -> bool {
    if variable.starts_with("GIT_") {
        let mut beginnings = INHERITED_GIT_VARIABLES.iter();
        beginnings.any(|beginning| variable.starts_with(beginning))
    } else {
        !PROMPT_VARIABLES.contains(&variable)
    }
}

/// One call of git that has not started yet.
pub(super) struct GitCommand {
    command: Command,
    input: Vec<u8>,
    time_limit: Option<Duration>,
}

impl GitCommand {
    pub fn args(mut self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        self.command.args(arguments);
        self
    }

    pub fn env(mut self, name: &str, value: &str) -> Self {
        self.command.env(name, value);
        self
    }

    pub fn input(self, input: Vec<u8>) -> Self {
        Self { input, ..self }
    }

    /// After this time git is stopped, with all that it has started, and the call fails.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// What git printed. Any exit code but 0 is an error.
    pub fn output(self) -> Result<Vec<u8>> {
        let output = self.run()?;
        if output.status.success() {
            Ok(output.stdout)
        } else {
            Err(exit_error(output.status, &output.stderr))
        }
    }

    /// As `output`, as trimmed text.
    pub fn text(self) -> Result<String> {
        Ok(trimmed_text(&self.output()?))
    }

    /// As `output`, for a command that says "no" or "none" by exit code 1.
    pub fn optional_output(self) -> Result<Option<Vec<u8>>> {
        let output = self.run()?;
        match output.status.code() {
            Some(0) => Ok(Some(output.stdout)),
            Some(1) => Ok(None),
            _ => Err(exit_error(output.status, &output.stderr)),
        }
    }

    /// As `optional_output`, as trimmed text.
    pub fn optional_text(self) -> Result<Option<String>> {
        Ok(self.optional_output()?.as_deref().map(trimmed_text))
    }

    fn run(self) -> Result<Output> {
        let mut child = spawn(self.command)?;
        let stdin = child.stdin().take();
        let group = i32::try_from(child.id()).ok().and_then(Pid::from_raw);
        let (finished, finish) = mpsc::channel::<()>();
        thread::scope(|scope| {
            // A thread feeds the input, so that neither side waits on a full pipe. If git does not read it all,
            // its exit code says why.
            scope.spawn(|| stdin.map(|mut stdin| stdin.write_all(&self.input)));
            let watchdog = self.time_limit.zip(group).map(|(limit, group)| {
                scope.spawn(move || stop_after(limit, group, &finish).then_some(limit))
            });
            let output = wait_with_output(&mut *child).map_err(git_error);
            drop(finished);
            match watchdog.and_then(|thread| thread.join().ok().flatten()) {
                Some(limit) => Err(git_error(format_args!(
                    "did not finish in {} seconds, and was stopped",
                    limit.as_secs()
                ))),
                None => output,
            }
        })
    }

    /// Starts a git that only reads, to be talked to or read as it goes.
    pub fn start(self) -> Result<RunningGit> {
        let mut child = spawn(self.command)?;
        let (Some(input), Some(output), Some(mut stderr)) = (
            child.stdin().take(),
            child.stdout().take(),
            child.stderr().take(),
        ) else {
            return Err(git_error("has no pipes"));
        };
        let stderr = thread::spawn(move || {
            let mut text = Vec::new();
            // What was read up to a failure is still the best account of it.
            drop(stderr.read_to_end(&mut text));
            text
        });
        Ok(RunningGit {
            child,
            input,
            output: BufReader::with_capacity(1 << 16, output),
            stderr: Some(stderr),
        })
    }
}

/// Git gets a session of its own. It then has no terminal, so a program that tries to ask there fails at once, and
/// a hangup cannot cut a commit short.
fn spawn(command: Command) -> Result<Box<dyn ChildWrapper>> {
    CommandWrap::from(command)
        .wrap(ProcessSession)
        .spawn()
        .map_err(|error| git_error(format_args!("cannot be started: {error}")))
}

/// The method of this name in process-wrap panics when a signal, such as a hangup, interrupts it.
fn wait_with_output(child: &mut dyn ChildWrapper) -> io::Result<Output> {
    let stderr = child.stderr().take();
    let stderr = thread::spawn(move || read_all(stderr));
    let stdout = read_all(child.stdout().take())?;
    let stderr = stderr
        .join()
        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
    Ok(Output {
        status: child.wait()?,
        stdout,
        stderr,
    })
}

fn read_all(pipe: Option<impl Read>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if let Some(mut pipe) = pipe {
        pipe.read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

/// Stops the process group unless `finish` is disconnected in time. Returns whether it had to.
fn stop_after(limit: Duration, group: Pid, finish: &mpsc::Receiver<()>) -> bool {
    let is_running_after = |time| finish.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
    if !is_running_after(limit) {
        return false;
    }
    // These calls fail only if the group has just ended by itself.
    _ = kill_process_group(group, Signal::TERM);
    if is_running_after(TIME_TO_STOP) {
        _ = kill_process_group(group, Signal::KILL);
    }
    true
}

/// A git that is still running. It is stopped when this is dropped.
pub(super) struct RunningGit {
    child: Box<dyn ChildWrapper>,
    pub input: ChildStdin,
    pub output: BufReader<ChildStdout>,
    /// A thread reads it meanwhile, so that git never waits on a full pipe.
    stderr: Option<JoinHandle<Vec<u8>>>,
}

impl RunningGit {
    /// Call this once the output has ended, to learn whether that was by a failure.
    pub fn finish(&mut self) -> Result<()> {
        let status = self.child.wait().map_err(git_error)?;
        if status.success() {
            return Ok(());
        }
        let stderr = self.stderr.take().and_then(|thread| thread.join().ok());
        Err(exit_error(status, &stderr.unwrap_or_default()))
    }
}

impl Drop for RunningGit {
    fn drop(&mut self) {
        // It only reads, so it may be stopped at any point. Once it has ended, its id may be another process's.
        if matches!(self.child.try_wait(), Ok(None)) {
            drop(self.child.kill());
        }
    }
}

/// An error in git's own words, line by line.
pub(super) fn git_error(reason: impl std::fmt::Display) -> ProjectError {
    let mut lines = Vec::new();
    for line in reason.to_string().lines() {
        let line = line.trim().trim_start_matches("fatal: ");
        let line = line.trim_start_matches("error: ");
        if !line.is_empty() {
            lines.push(format!("git: {line}"));
        }
    }
    ProjectError::Git(lines)
}

fn exit_error(status: ExitStatus, stderr: &[u8]) -> ProjectError {
    if stderr.trim_ascii().is_empty() {
        git_error(status)
    } else {
        git_error(String::from_utf8_lossy(stderr))
    }
}

fn trimmed_text(output: &[u8]) -> String {
    String::from_utf8_lossy(output).trim().to_owned()
}

/// The input of a command that is given `-z`.
pub(super) fn nul_separated<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Vec<u8> {
    let mut input = Vec::new();
    for path in paths {
        input.extend_from_slice(path.as_os_str().as_bytes());
        input.push(0);
    }
    input
}

/// The records that a command prints when it is given `-z`.
pub(super) fn records(output: &[u8]) -> impl Iterator<Item = &[u8]> {
    let records = output.split(|byte| *byte == 0);
    records.filter(|record| !record.is_empty())
}

pub(super) fn path_from(bytes: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_git_that_never_ends_is_stopped_with_what_it_started() {
        let folder = tempfile::tempdir().unwrap();
        let git = Git {
            folder: folder.path(),
        };
        let endless = git.command(&["-c", "alias.wait=!trap '' TERM; sleep 1000", "wait"]);
        let error = endless
            .time_limit(Duration::from_millis(100))
            .output()
            .unwrap_err();
        assert!(error.to_string().contains("was stopped"), "{error}");
    }
}
