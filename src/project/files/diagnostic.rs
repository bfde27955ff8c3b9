//! Reports a problem in a file that is no source, such as a descriptor or a pom.

use std::path::Path;

use super::paths::file_name_of;
use crate::hcm::{DiagnosticKind, LoadDiagnostic, Location};
use crate::yaml::Position;

/// The diagnostic is named after the file, which is the name by which it can be silenced.
pub fn file_diagnostic(
    kind: DiagnosticKind,
    file: &Path,
    at: Position,
    message: String,
) -> LoadDiagnostic {
    LoadDiagnostic {
        kind,
        location: Location {
            file: file.to_owned(),
            at,
        },
        origin: None,
        name: file_name_of(file).into(),
        message,
    }
}
