//! Puts a step into words for previews and findings.

use std::fmt;
use std::sync::Arc;

use super::MigrationStep;
use crate::hcm::{ConfigNode, is_secret};
use crate::model::prop;
use crate::server::describe_node;

impl MigrationStep {
    /// The step as a command in lower case. It names a node as these trees know it, and shows no secret.
    pub fn in_words(&self, roots: &[&Arc<ConfigNode>]) -> String {
        match self {
            Self::Delete { path } => format!("delete {}", describe_node(roots, path)),
            Self::Set {
                path,
                property,
                value,
            } => set_in_words(&describe_node(roots, path), property, value),
            Self::Remove {
                path,
                property,
                value,
            } => remove_in_words(&describe_node(roots, path), property, value),
            Self::Replace {
                node_type,
                property,
                value,
                by,
            } => replace_in_words(prop::short(node_type), property, value, by.as_deref()),
        }
    }
}

/// This is not derived, since a step may hold a password's hash.
impl fmt::Debug for MigrationStep {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.in_words(&[]))
    }
}

fn set_in_words(node: &str, property: &str, value: &str) -> String {
    let label = prop::short(property);
    if is_secret(property) {
        format!("replace the {label} of {node}")
    } else if property != prop::ACTIVE {
        format!("set the {label} of {node} to {value}")
    } else if value.eq_ignore_ascii_case("true") {
        format!("activate {node}")
    } else {
        format!("deactivate {node}")
    }
}

fn remove_in_words(node: &str, property: &str, value: &str) -> String {
    let label = prop::short(property);
    if is_secret(property) {
        format!("remove the {label} of {node}")
    } else {
        format!("remove {value} from the {label} of {node}")
    }
}

fn replace_in_words(node_type: &str, property: &str, value: &str, by: Option<&str>) -> String {
    let label = prop::short(property);
    if is_secret(property) {
        format!("change one {label} on every {node_type}")
    } else if let Some(by) = by {
        format!("replace {value} with {by} in the {label} of every {node_type}")
    } else {
        format!("remove {value} from the {label} of every {node_type}")
    }
}
