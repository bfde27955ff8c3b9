//! Checks whether the poms still name what the pin was made from.

use std::collections::BTreeSet;
use std::path::Path;

use super::format::PIN_FILE;
use crate::hcm::{DiagnosticKind, LoadDiagnostic};
use crate::project::files::file_diagnostic;
use crate::project::maven::Versions;
use crate::yaml::Position;

/// Returns a warning for each artifact whose version in the poms is not the pinned one.
pub fn staleness_warnings(pinned: &Versions, in_poms: &Versions) -> Vec<LoadDiagnostic> {
    // Without poms there is nothing that could have changed.
    if in_poms.is_empty() {
        return Vec::new();
    }
    let artifacts: BTreeSet<&String> = pinned.keys().chain(in_poms.keys()).collect();
    let mut warnings = Vec::new();
    for artifact in artifacts {
        let with_version = |version: &String| format!("{artifact} {version}").trim_end().to_owned();
        let old = pinned.get(artifact).map(with_version);
        let new = in_poms.get(artifact).map(with_version);
        let message = match (old, new) {
            (None, Some(new)) => format!("the poms name {new}, which the pin was made without"),
            (Some(old), None) => {
                format!("the pin was made with {old}, which the poms no longer name")
            }
            (Some(old), Some(new)) if old != new => {
                format!("the poms name {new}, and the pin was made with {old}")
            }
            _ => continue,
        };
        let kind = DiagnosticKind::StalePin;
        warnings.push(LoadDiagnostic {
            name: artifact.into(),
            ..file_diagnostic(kind, Path::new(PIN_FILE), Position::START, message)
        });
    }
    warnings
}
