//! How the operator started the program.

use std::path::PathBuf;

use super::Notices;
use crate::edit::Reason;

#[derive(Debug, Clone, Default)]
pub struct SessionOptions {
    pub read_only: bool,
    /// Over SSH: the gate is a boundary, and only modules that ship say who the viewer is.
    pub remote: bool,
    /// Where the client connects from.
    pub client: Option<String>,
    pub log: Option<PathBuf>,
    pub commit: bool,
    /// Each edit starts from the upstream branch, and is pushed to it. `commit` is then set too.
    pub push: bool,
    /// The session is for one command that writes, which is of no use if the remote cannot be reached.
    pub runs_one_edit: bool,
    /// For each edit that has no reason of its own.
    pub reason: Option<Reason>,
    /// Edits are planned and judged, and never written.
    pub is_dry_run: bool,
    /// Whoever opens the session keeps a clone, and tells what is left in it at the end.
    pub notices: Notices,
}
