//! Git, run with no pager, hooks or fsmonitor, and never handed a user's text as an option.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use super::files::{Content, Entry, is_listed, too_large};
use super::project::Listing;
use super::settings::POM;
use super::{Error, Project, Result};
use crate::yaml::MAX_FILE_BYTES;

/// A commit that is known to exist.
#[derive(Debug, Clone)]
pub struct Revision {
    pub name: String,
    id: String,
}

#[derive(Debug, Clone)]
pub struct Author {
    pub name: String,
    pub email: String,
}

pub struct Git<'p> {
    pub folder: &'p Path,
}

fn failed(reason: impl std::fmt::Display) -> Error {
    Error::Other(format!("git: {}", reason.to_string().trim().trim_start_matches("fatal: ")))
}

fn nul_separated<'a>(paths: impl Iterator<Item = &'a Path>) -> Vec<u8> {
    paths.flat_map(|path| path.as_os_str().as_bytes().iter().copied().chain([0])).collect()
}

fn records(output: &[u8]) -> impl Iterator<Item = &[u8]> {
    output.split(|byte| *byte == 0).filter(|record| !record.is_empty())
}

impl Git<'_> {
    fn command(&self, arguments: &[&str]) -> Command {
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
    fn converse<T>(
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

    fn run(command: Command, input: &[u8]) -> Result<Output> {
        Self::converse(command, input, std::process::Child::wait_with_output)
    }

    fn succeed(command: Command, input: &[u8]) -> Result<Vec<u8>> {
        let output = Self::run(command, input)?;
        match output.status.success() {
            true => Ok(output.stdout),
            false if output.stderr.is_empty() => Err(failed(output.status)),
            false => Err(failed(String::from_utf8_lossy(&output.stderr))),
        }
    }

    fn line(&self, arguments: &[&str]) -> Result<String> {
        Ok(String::from_utf8_lossy(&Self::succeed(self.command(arguments), b"")?).trim().to_owned())
    }

    fn resolve(&self, name: &str) -> Result<Revision> {
        let name = if name.is_empty() { "HEAD" } else { name };
        let unknown = || Error::Other(format!("{name} is not a revision of this repository"));
        if name.starts_with('-') {
            return Err(unknown());
        }
        let id = self.line(&["rev-parse", "--verify", "--quiet", "--end-of-options", &format!("{name}^{{commit}}")]);
        let id = id.ok().filter(|id| id.bytes().all(|byte| byte.is_ascii_hexdigit())).ok_or_else(unknown)?;
        Ok(Revision { name: name.to_owned(), id })
    }

    /// The two sides of a diff as git spells them. Without a second, the work tree is meant.
    pub fn resolve_all(&self, names: &[String]) -> Result<(Revision, Option<Revision>)> {
        self.line(&["rev-parse", "--git-dir"]).map_err(|error| match self.is_in_repository() {
            true => error,
            false => Error::Other("the project is not in a git repository, so there is no revision to compare".into()),
        })?;
        let first = names.first().map_or("HEAD", String::as_str);
        match (names.get(1), first.split_once("..."), first.split_once("..")) {
            (Some(second), ..) => Ok((self.resolve(first)?, Some(self.resolve(second)?))),
            (None, Some((base, tip)), _) => {
                let (base, tip) = (self.resolve(base)?, self.resolve(tip)?);
                let id = self.line(&["merge-base", &base.id, &tip.id])?;
                Ok((Revision { name: format!("the merge base with {}", base.name), id }, Some(tip)))
            }
            (None, None, Some((old, new))) => Ok((self.resolve(old)?, Some(self.resolve(new)?))),
            (None, None, None) => Ok((self.resolve(first)?, None)),
        }
    }

    /// The paths at which the work tree may differ from a revision. The others need not be unpacked.
    fn possibly_changed(&self, revision: &Revision) -> Result<rustc_hash::FxHashSet<Vec<u8>>> {
        let differing = self.command(&[
            "diff-index",
            "--name-only",
            "--relative",
            "--no-renames",
            "--ignore-submodules",
            "-z",
            &revision.id,
        ]);
        let (differing, index) =
            (Self::succeed(differing, b"")?, Self::succeed(self.command(&["ls-files", "-v", "-z"]), b"")?);
        // Any tag but H marks a file that git has been told not to look at.
        let unwatched = records(&index).filter(|record| record[0] != b'H').filter_map(|record| record.get(2..));
        Ok(records(&differing).chain(unwatched).map(<[u8]>::to_vec).collect())
    }

    pub(super) fn listing(&self, revision: &Revision, only: Option<&Path>) -> Result<Listing> {
        let tree = Self::succeed(self.command(&["ls-tree", "-r", "-z", &revision.id]), b"")?;
        let (mut files, mut requests, mut unchanged) = (Vec::new(), Vec::new(), Vec::new());
        let changed = self.possibly_changed(revision)?;
        for record in records(&tree) {
            let Some(tab) = record.iter().position(|byte| *byte == b'\t') else { continue };
            let (fields, path): (Vec<_>, _) = (record[..tab].split(|byte| *byte == b' ').collect(), &record[tab + 1..]);
            let (file, &[mode, b"blob", id]) = (Path::new(OsStr::from_bytes(path)), &fields[..]) else { continue };
            if only.map_or_else(|| file == Path::new(POM) || is_listed(file), |only| file == only) {
                if mode != b"120000" && !changed.contains(path) {
                    unchanged.push(Entry { path: file.to_owned(), is_link: false, content: Content::OnDisk });
                    continue;
                }
                let is_link = mode == b"120000" && !path.contains(&b'\n');
                let by_path = || [revision.id.as_bytes(), b":./", path].concat();
                requests.extend(if is_link { by_path() } else { id.to_vec() }.into_iter().chain(*b"\n"));
                files.push((file.to_owned(), is_link));
            }
        }
        let batch = self.command(&["cat-file", "--batch", "--follow-symlinks", "--buffer"]);
        let mut entries = Self::converse(batch, &requests, |mut child| {
            let mut answers = BufReader::new(child.stdout.take().ok_or(std::io::ErrorKind::BrokenPipe)?);
            let mut entry = |(path, is_link)| Ok(Entry { path, is_link, content: next_blob(&mut answers)? });
            let entries: std::io::Result<Vec<_>> = files.into_iter().map(&mut entry).collect();
            drop(answers);
            child.wait().and(entries)
        })?;
        entries.extend(unchanged);
        let pom = entries.extract_if(.., |entry| entry.path == Path::new(POM)).next();
        Ok(Listing { pom: pom.and_then(|pom| pom.read(self.folder).0.ok()), entries, is_past: true })
    }

    /// Those that git is told to ignore, or that lie behind a link, where it does not look.
    pub(super) fn only_ignored(&self, entries: Vec<Entry>) -> Result<Vec<Entry>> {
        let behind_link = |entry: &Entry| entry.path.ancestors().skip(1).any(|it| self.folder.join(it).is_symlink());
        let (mut ignored, mut others): (Vec<_>, Vec<_>) = entries.into_iter().partition(behind_link);
        if !others.is_empty() {
            let input = nul_separated(others.iter().map(|entry| &*entry.path));
            let output = Self::run(self.command(&["check-ignore", "-z", "--stdin"]), &input)?.stdout;
            let named: rustc_hash::FxHashSet<_> = records(&output).collect();
            others.retain(|entry| named.contains(entry.path.as_os_str().as_bytes()));
        }
        ignored.extend(others);
        Ok(ignored)
    }

    /// An error where there is a repository but git cannot say.
    pub(super) fn tracks(&self, name: &str) -> Result<bool> {
        Ok(self.is_in_repository() && !self.line(&["-c", "safe.directory=*", "ls-files", "--", name])?.is_empty())
    }

    fn is_in_repository(&self) -> bool {
        self.folder.ancestors().any(|folder| folder.join(".git").exists())
    }

    /// Makes the folder a repository whose one commit holds all its files.
    pub(super) fn start_history(&self) -> Result<()> {
        self.line(&["init", "--quiet", "--template="])?;
        self.line(&["add", "--all", "--force"])?;
        let identity = ["-c", "user.name=xmadmin", "-c", "user.email=xmadmin@example.org"];
        self.line(&[&identity[..], &["commit", "--quiet", "--no-gpg-sign", "--message=The sample project"]].concat())
            .map(drop)
    }
}

fn next_blob(answers: &mut impl BufRead) -> std::io::Result<Content> {
    let mut header = Vec::new();
    if answers.read_until(b'\n', &mut header)? == 0 {
        return Err(std::io::ErrorKind::UnexpectedEof.into());
    }
    let header = String::from_utf8_lossy(&header);
    let missing = || Content::Unreadable("the revision does not hold the file that this links to".to_owned());
    let Some(size) = header.split_whitespace().next_back().and_then(|size| size.parse::<u64>().ok()) else {
        return Ok(missing());
    };
    let mut body = answers.take(size + 1);
    if !header.contains(" blob ") || size > MAX_FILE_BYTES {
        std::io::copy(&mut body, &mut std::io::sink())?;
        return Ok(if size > MAX_FILE_BYTES { Content::Unreadable(too_large()) } else { missing() });
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    body.read_to_end(&mut bytes)?;
    bytes.pop();
    Ok(Content::InMemory(bytes.into()))
}

impl Project {
    pub fn check_committable(&self) -> Result<()> {
        self.git().line(&["rev-parse", "--show-toplevel"]).map(drop)
    }

    /// Commits these files and no others, whatever else is staged.
    pub fn commit(&self, files: &[&Path], author: &Author, message: &str) -> Result<()> {
        let git = self.git();
        let top = PathBuf::from(git.line(&["rev-parse", "--show-toplevel"])?);
        let with_paths = |arguments: &[&str], paths: &[PathBuf]| {
            let mut command = git.command(&[&["--literal-pathspecs"], arguments].concat());
            command.arg("--").args(paths).env("GIT_AUTHOR_NAME", &author.name).env("GIT_AUTHOR_EMAIL", &author.email);
            command
        };
        // What changed is the file that a link leads to.
        let real = files.iter().map(|file| self.root.join(file)).map(|path| path.canonicalize().unwrap_or(path));
        let mut paths = Vec::new();
        for path in real.filter(|path| path.starts_with(&top)) {
            if path.exists() || !Git::succeed(with_paths(&["ls-files"], std::slice::from_ref(&path)), b"")?.is_empty() {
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
        if git.line(&["config", "user.email"]).is_err() {
            commit.env("GIT_COMMITTER_NAME", &author.name).env("GIT_COMMITTER_EMAIL", &author.email);
        }
        let outcome = Git::succeed(with_paths(&["add", "--all"], &paths), b"")
            .and_then(|_| Git::succeed(commit, message.as_bytes()));
        if outcome.is_err() {
            // The first error is the one to report.
            drop(Git::run(with_paths(&["reset", "--quiet"], &paths), b""));
        }
        outcome.map(drop)
    }
}
