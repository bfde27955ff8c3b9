//! The log of sign-ins, refusals and changes: one JSON object a line, and no secret.

use std::fs::File;
use std::io::Write;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::{Error, Result, SessionOptions};

#[derive(Debug, Clone, Copy)]
pub enum Event {
    SignIn,
    Refusal,
    Change,
    /// A change that was logged, and then could not be made.
    Failure,
}

#[derive(Debug)]
pub struct AuditLog {
    file: Option<PathBuf>,
    from: String,
}

impl AuditLog {
    pub fn new(terms: &SessionOptions) -> Self {
        Self {
            file: terms.log.clone(),
            from: terms.client.clone().unwrap_or_else(|| "local".to_owned()),
        }
    }

    pub fn append(
        &self,
        event: Event,
        user: Option<&str>,
        what: &str,
        files: &[&Path],
    ) -> Result<()> {
        let Some(path) = &self.file else {
            return Ok(());
        };
        let line = json!({
            "time": format!("{:.3}", jiff::Timestamp::now()),
            "event": (["sign-in", "refusal", "change", "failure"][event as usize]),
            "user": user,
            "from": self.from,
            "what": what,
            "files": files.iter().map(|file| file.to_string_lossy()).collect::<Vec<_>>(),
        });
        // Opened for each line, so that the log can be rotated. One write, so that lines never interleave.
        let written = File::options()
            .append(true)
            .create(true)
            .mode(0o640)
            .open(path)
            .and_then(|mut file| {
                file.write_all(
                    format!("{}\n", crate::text::safe_json(&line.to_string())).as_bytes(),
                )?;
                if file.metadata()?.is_file() {
                    file.sync_data()
                } else {
                    Ok(())
                }
            });
        written.map_err(|error| {
            Error::Invalid(format!(
                "the log {} cannot be written, so nothing was done: {error}",
                path.display()
            ))
        })
    }

    pub fn refusal(&self, user: Option<&str>, what: &str, reason: &dyn std::fmt::Display) {
        // It is refused whether or not that can be written down.
        drop(self.append(Event::Refusal, user, &format!("{what}: {reason}"), &[]));
    }
}
