//! Lists the commits that lead to a revision by first parents, newest first, each with the paths that it changed.

use std::io::BufRead;
use std::path::PathBuf;

use super::objects::ObjectId;
use super::process::{Git, RunningGit, git_error, path_from};
use super::revision::Revision;
use super::store::FileMode;
use crate::project::error::{ProjectError, Result};

/// This byte starts the fields of a commit. No line of a raw diff starts with it.
const COMMIT_MARK: u8 = 1;

/// The key of the trailer in which a commit message gives the reason. `LOG_ARGUMENTS` names it too.
pub const REASON_TRAILER: &str = "Reason";

/// Every option is spelled out, so that no setting of the user's changes what is printed.
const LOG_ARGUMENTS: [&str; 19] = [
    "-c",
    "trailer.separators=:",
    "-c",
    "log.diffMerges=first-parent",
    "log",
    "--first-parent",
    "-m",
    "--root",
    "--raw",
    "-z",
    "--no-abbrev",
    "--no-renames",
    "--no-relative",
    "--ignore-submodules=none",
    "--no-color",
    "--no-show-signature",
    "--no-notes",
    "--encoding=UTF-8",
    "--format=%x01%H%x00%P%x00%aI%x00%an%x00%s%x00%(trailers:key=Reason,valueonly,unfold,separator=%x20)",
];

#[derive(Debug, Clone)]
pub struct Commit {
    pub id: ObjectId,
    /// The first parent. A shallow clone shows none where it ends.
    pub parent: Option<ObjectId>,
    /// In ISO 8601, at the author's offset.
    pub date: String,
    pub author: String,
    pub subject: String,
    pub reason: Option<String>,
}

#[derive(Debug)]
pub struct ChangedPath {
    /// From the top of the repository.
    pub path: PathBuf,
    /// What was there, and what is. One is missing where the path was added or removed.
    pub versions: Vec<(FileMode, ObjectId)>,
    pub is_new: bool,
}

/// A running `git log`, which is read one commit at a time.
pub struct CommitLog {
    git: RunningGit,
    /// The first field of the next commit, which was read to find the end of the previous one.
    peeked: Option<Vec<u8>>,
}

/// The text as git's `--since` takes it, if it is a date. Git itself would make a date of any text.
fn date_for_git(text: &str) -> Option<String> {
    const UNITS: [&str; 5] = ["hour", "day", "week", "month", "year"];
    let words: Vec<_> = text.split([' ', '.']).collect();
    if let [number, unit, "ago"] = words[..]
        && number.parse::<u16>().is_ok()
        && UNITS.contains(&unit.trim_end_matches('s'))
    {
        return Some(text.to_owned());
    }
    if text.len() <= "2000-01-01".len() {
        let day: jiff::civil::Date = text.parse().ok()?;
        return Some(format!("{day} 00:00:00"));
    }
    if let Ok(instant) = text.parse::<jiff::Timestamp>() {
        return Some(format!("{instant:.0}"));
    }
    let local_time: jiff::civil::DateTime = text.parse().ok()?;
    Some(format!("{local_time:.0}"))
}

impl Git<'_> {
    /// `since` is a revision, which is itself left out, or a date.
    pub fn log(&self, tip: &Revision, since: Option<&str>) -> Result<CommitLog> {
        let mut log = self.command(&LOG_ARGUMENTS).args([&*tip.id]);
        if let Some(since) = since {
            log = log.args([self.lower_bound(since)?]);
        }
        Ok(CommitLog {
            git: log.args(["--"]).start()?,
            peeked: None,
        })
    }

    fn lower_bound(&self, since: &str) -> Result<String> {
        match (self.resolve(since), date_for_git(since)) {
            (Ok(revision), _) => Ok(format!("^{}", &*revision.id)),
            (Err(_), Some(date)) => Ok(format!("--since={date}")),
            (Err(error), None) => Err(ProjectError::Other(format!(
                "--since takes a date such as 2025-01-31, or a revision: {error}"
            ))),
        }
    }

    /// Whether a commit has parents that this shallow clone does not show.
    pub fn has_hidden_parent(&self, commit: &Commit) -> Result<bool> {
        if commit.parent.is_some() {
            return Ok(false);
        }
        let stored = self.command(&["cat-file", "commit", &commit.id]).text()?;
        let after_tree = stored.lines().nth(1);
        Ok(after_tree.is_some_and(|line| line.starts_with("parent ")))
    }
}

impl CommitLog {
    /// `None` at the end of the log.
    fn next_field(&mut self) -> Result<Option<Vec<u8>>> {
        if let Some(field) = self.peeked.take() {
            return Ok(Some(field));
        }
        let mut field = Vec::new();
        let output = &mut self.git.output;
        output.read_until(0, &mut field).map_err(git_error)?;
        if field.pop() == Some(0) {
            return Ok(Some(field));
        }
        self.git.finish()?;
        Ok(None)
    }

    fn next_text(&mut self) -> Result<String> {
        let field = self.next_field()?.unwrap_or_default();
        Ok(String::from_utf8_lossy(&field).into_owned())
    }

    pub fn next_commit(&mut self) -> Result<Option<(Commit, Vec<ChangedPath>)>> {
        let Some(first) = self.next_field()? else {
            return Ok(None);
        };
        let id = first.trim_ascii_start().strip_prefix(&[COMMIT_MARK]);
        let id = id.and_then(parse_id);
        let parents = self.next_text()?;
        let commit = Commit {
            id: id.ok_or_else(|| git_error("its log has an unknown form"))?,
            parent: parents.split(' ').next().and_then(ObjectId::from_hex),
            date: self.next_text()?,
            author: self.next_text()?,
            subject: self.next_text()?,
            reason: Some(self.next_text()?).filter(|reason| !reason.is_empty()),
        };

        let mut changes = Vec::new();
        while let Some(field) = self.next_field()? {
            let Some(raw_diff) = field.trim_ascii_start().strip_prefix(b":") else {
                self.peeked = Some(field);
                break;
            };
            let words: Vec<_> = raw_diff.split(|byte| *byte == b' ').collect();
            let [old_mode, new_mode, old_id, new_id, _status] = words[..] else {
                return Err(git_error("its log has an unknown form"));
            };
            let old = FileMode::from_octal(old_mode).zip(parse_id(old_id));
            let new = FileMode::from_octal(new_mode).zip(parse_id(new_id));
            let path = self.next_field()?.unwrap_or_default();
            changes.push(ChangedPath {
                path: path_from(&path).to_owned(),
                is_new: old.is_none(),
                versions: old.into_iter().chain(new).collect(),
            });
        }
        Ok(Some((commit, changes)))
    }
}

fn parse_id(hex: &[u8]) -> Option<ObjectId> {
    ObjectId::from_hex(str::from_utf8(hex).ok()?)
}
