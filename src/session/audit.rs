//! The log of sign-ins, refusals and changes. Each line is one JSON object, and holds no secret.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::{Error, Result, SessionOptions};
use crate::edit::Reason;
use crate::project::sync_to_disk;

#[derive(Debug, Clone, Copy, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum AuditEvent {
    SignIn,
    Refusal,
    Change,
    /// A change that was logged, and then could not be made.
    Failure,
}

/// One line of the log. This is a stored format.
#[derive(Serialize)]
struct AuditRecord<'a> {
    time: String,
    event: AuditEvent,
    user: Option<&'a str>,
    from: &'a str,
    what: &'a str,
    files: Vec<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
}

#[derive(Debug)]
pub struct AuditLog {
    /// Without a file nothing is logged.
    file: Option<PathBuf>,
    /// The address of the SSH client, or `local`.
    client: String,
}

impl AuditLog {
    pub fn new(options: &SessionOptions) -> Self {
        Self {
            file: options.log.clone(),
            client: options.client.as_deref().unwrap_or("local").to_owned(),
        }
    }

    /// If this fails, the caller must not do what it wanted to log.
    pub fn append(
        &self,
        event: AuditEvent,
        user: Option<&str>,
        what: &str,
        files: &[&Path],
    ) -> Result<()> {
        self.append_with_reason(event, user, what, files, None)
    }

    /// The same, for a change that may have a reason.
    pub fn append_with_reason(
        &self,
        event: AuditEvent,
        user: Option<&str>,
        what: &str,
        files: &[&Path],
        reason: Option<&Reason>,
    ) -> Result<()> {
        let Some(path) = &self.file else {
            return Ok(());
        };
        let record = AuditRecord {
            time: format!("{:.3}", jiff::Timestamp::now()),
            event,
            user,
            from: &self.client,
            what,
            files: files.iter().map(|file| file.to_string_lossy()).collect(),
            reason: reason.map(Reason::as_str),
        };
        append_record(path, &record).map_err(|error| {
            Error::Invalid(format!(
                "the log {} cannot be written, so nothing was done: {error}",
                path.display()
            ))
        })
    }

    pub fn refusal(&self, user: Option<&str>, what: &str, reason: &dyn std::fmt::Display) {
        // It is refused whether or not that can be written down.
        drop(self.append(AuditEvent::Refusal, user, &format!("{what}: {reason}"), &[]));
    }
}

/// The file is opened for each record, so that the log can be rotated.
fn append_record(path: &Path, record: &AuditRecord<'_>) -> io::Result<()> {
    let json = serde_json::to_string(record)?;
    let mut line = format!("{}\n", crate::text::safe_json(&json));
    let mut log = File::options()
        .append(true)
        .create(true)
        .mode(0o640)
        .open(path)?;
    if !log.metadata()?.is_file() {
        return log.write_all(line.as_bytes());
    }

    // Without the lock, cutting off a piece could take another process's line with it.
    let is_locked = log.lock().is_ok();
    let length = log.metadata()?.len();
    if ends_within_a_line(path, length) {
        line.insert(0, '\n');
    }
    let outcome = log.write_all(line.as_bytes());
    let outcome = outcome.and_then(|()| sync_to_disk(&log));
    if outcome.is_err() && is_locked {
        // If the piece cannot be cut off, the next record ends it first.
        drop(log.set_len(length));
    }
    outcome
}

/// A log that this process may only write is taken to end with a whole line.
fn ends_within_a_line(path: &Path, length: u64) -> bool {
    let (Some(offset), Ok(log)) = (length.checked_sub(1), File::open(path)) else {
        return false;
    };
    let mut last = [0];
    log.read_exact_at(&mut last, offset).is_ok() && last != *b"\n"
}
