//! The JSON of `pull`.

use serde::Serialize;

/// Times are in RFC 3339, in UTC.
#[derive(Serialize)]
pub struct PullJson {
    /// Null with `--into`.
    pub environment: Option<String>,
    pub url: String,
    pub login: String,
    pub pulled_at: String,
    /// Null after a dry run.
    pub file: Option<String>,
    /// This and the next four say how many were read.
    pub users: usize,
    pub groups: usize,
    pub domains: usize,
    pub modules: usize,
    pub folders: usize,
    /// The time of the log's oldest item. Null if the log is empty.
    pub logins_since: Option<String>,
    pub warnings: Vec<String>,
}
