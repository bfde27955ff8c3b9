//! Whether the poms still name what a pin was made from.

use std::collections::BTreeMap;
use std::path::Path;

use itertools::Itertools;

use crate::hcm::{DiagnosticKind, LoadDiagnostic};
use crate::project::discover::remark;
use crate::yaml::Position;

/// Of the release and the plugins. A version is empty where the release decides it.
pub type Versions = BTreeMap<String, String>;

pub fn stale(pin: &Path, pinned: &Versions, named: &Versions) -> Vec<LoadDiagnostic> {
    // Without poms there is nothing that could have moved on.
    let artifacts = pinned
        .keys()
        .chain(named.keys())
        .filter(|_| !named.is_empty())
        .sorted()
        .dedup()
        .collect::<Vec<_>>();
    let difference = |artifact: &String| {
        let versioned = |version: &String| format!("{artifact} {version}").trim_end().to_owned();
        let message = match (pinned.get(artifact), named.get(artifact)) {
            (None, Some(new)) => format!(
                "the poms name {}, which the pin was made without",
                versioned(new)
            ),
            (Some(old), None) => format!(
                "the pin was made with {}, which the poms no longer name",
                versioned(old)
            ),
            (Some(old), Some(new)) if old != new => {
                format!(
                    "the poms name {}, and the pin was made with {}",
                    versioned(new),
                    versioned(old)
                )
            }
            _ => return None,
        };
        Some(LoadDiagnostic {
            name: artifact.into(),
            ..remark(DiagnosticKind::StalePin, pin, Position::START, message)
        })
    };
    artifacts.into_iter().filter_map(difference).collect()
}
