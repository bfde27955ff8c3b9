//! The commits that lead to HEAD by first parents, newest first, each with the paths that it changed.

use std::ffi::OsStr;
use std::io::BufRead;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use super::objects::ObjectId;
use super::process::{Git, Running, failed};
use super::repository::Mode;
use super::revision::Revision;
use crate::project::{Error, Result};

/// Starts the fields of a commit. No line of a raw diff starts so.
const COMMIT_MARK: u8 = 1;
const FORMAT: &str = "--format=%x01%H%x00%P%x00%aI%x00%an%x00%s";

#[derive(Debug, Clone)]
pub struct Commit {
    pub id: ObjectId,
    /// The first. A shallow clone shows none where it ends.
    pub parent: Option<ObjectId>,
    /// In ISO 8601, at the author's offset.
    pub date: String,
    pub author: String,
    pub subject: String,
}

#[derive(Debug)]
pub struct ChangedPath {
    /// From the top of the repository.
    pub path: PathBuf,
    /// What was there, and what is. One is missing where the path was added or removed.
    pub versions: Vec<(Mode, ObjectId)>,
    pub is_new: bool,
}

pub struct Log {
    git: Running,
    /// The field that ended the commit before.
    ahead: Option<Vec<u8>>,
}

/// As git's `--since` takes it. Git itself would make a date of any text.
fn date(text: &str) -> Option<String> {
    let is_unit =
        |word: &str| ["hour", "day", "week", "month", "year"].contains(&word.trim_end_matches('s'));
    match text.split([' ', '.']).collect::<Vec<_>>()[..] {
        [number, unit, "ago"] if number.parse::<u16>().is_ok() && is_unit(unit) => {
            Some(text.to_owned())
        }
        _ if text.len() <= "2000-01-01".len() => Some(format!(
            "{} 00:00:00",
            text.parse::<jiff::civil::Date>().ok()?
        )),
        _ => {
            let local = || {
                text.parse::<jiff::civil::DateTime>()
                    .map(|time| format!("{time:.0}"))
            };
            text.parse::<jiff::Timestamp>()
                .map(|time| format!("{time:.0}"))
                .or_else(|_| local())
                .ok()
        }
    }
}

impl Git<'_> {
    /// `since` is a revision, which is itself left out, or a date.
    pub fn log(&self, tip: &Revision, since: Option<&str>) -> Result<Log> {
        let bound = since.map(|since| match (self.resolve(since), date(since)) {
            (Ok(revision), _) => Ok(format!("^{}", &*revision.id)),
            (_, Some(date)) => Ok(format!("--since={date}")),
            (Err(error), None) => Err(Error::Other(format!(
                "--since takes a date such as 2025-01-31, or a revision: {error}"
            ))),
        });
        // Spelt out, so that no setting of the user's changes what is printed.
        let mut log = self.command(&[
            "-c",
            "log.diffMerges=first-parent",
            "log",
            "--first-parent",
            "-m",
            "--root",
            "--raw",
        ]);
        log.args([
            "-z",
            "--no-abbrev",
            "--no-renames",
            "--no-relative",
            "--ignore-submodules=none",
            "--no-color",
        ]);
        log.args([
            "--no-show-signature",
            "--no-notes",
            "--encoding=UTF-8",
            FORMAT,
            &tip.id,
        ]);
        log.args(bound.transpose()?).arg("--");
        Ok(Log {
            git: Running::start(log)?,
            ahead: None,
        })
    }

    /// Whether a commit has parents that this clone does not show.
    pub fn is_cut_off(&self, commit: &Commit) -> bool {
        let header = |text: String| {
            text.lines()
                .nth(1)
                .is_some_and(|line| line.starts_with("parent "))
        };
        commit.parent.is_none()
            && self
                .line(&["cat-file", "commit", &commit.id])
                .is_ok_and(header)
    }
}

impl Log {
    fn field(&mut self) -> Result<Option<Vec<u8>>> {
        if let Some(field) = self.ahead.take() {
            return Ok(Some(field));
        }
        let mut field = Vec::new();
        self.git.output.read_until(0, &mut field).map_err(failed)?;
        if field.pop() == Some(0) {
            Ok(Some(field))
        } else {
            self.git.finish().map(|()| None)
        }
    }

    fn text(&mut self) -> Result<String> {
        Ok(String::from_utf8_lossy(&self.field()?.unwrap_or_default()).into_owned())
    }

    pub fn next_commit(&mut self) -> Result<Option<(Commit, Vec<ChangedPath>)>> {
        let Some(first) = self.field()? else {
            return Ok(None);
        };
        let id = first
            .trim_ascii_start()
            .strip_prefix(&[COMMIT_MARK])
            .and_then(|id| ObjectId::from_hex(str::from_utf8(id).ok()?));
        let commit = Commit {
            id: id.ok_or_else(|| failed("its log has an unknown form"))?,
            parent: self.text()?.split(' ').next().and_then(ObjectId::from_hex),
            date: self.text()?,
            author: self.text()?,
            subject: self.text()?,
        };
        let mut changes = Vec::new();
        while let Some(field) = self.field()? {
            let Some(raw) = field.trim_ascii_start().strip_prefix(b":") else {
                self.ahead = Some(field);
                break;
            };
            let words: Vec<_> = raw.split(|byte| *byte == b' ').collect();
            let version = |side: usize| {
                Some((
                    Mode::from_octal(words.get(side)?)?,
                    ObjectId::from_hex(str::from_utf8(words.get(side + 2)?).ok()?)?,
                ))
            };
            let path = OsStr::from_bytes(&self.field()?.unwrap_or_default()).into();
            changes.push(ChangedPath {
                path,
                versions: (0..2).filter_map(version).collect(),
                is_new: version(0).is_none(),
            });
        }
        Ok(Some((commit, changes)))
    }
}
