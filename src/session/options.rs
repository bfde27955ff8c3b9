//! How the operator started the program.

use std::path::PathBuf;

#[derive(Debug, Clone, Default)]
pub struct SessionOptions {
    pub read_only: bool,
    /// Over SSH: the gate is a boundary, and only modules that ship say who the viewer is.
    pub remote: bool,
    /// Where the client connects from.
    pub client: Option<String>,
    pub log: Option<PathBuf>,
    pub commit: bool,
    /// Edits are planned and judged, and not even an interrupted write is undone.
    pub is_dry_run: bool,
}
