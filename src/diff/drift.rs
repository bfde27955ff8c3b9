//! How a server, as a snapshot or Console exports show it, differs from the project.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::model_diff::{ChangedNode, ModelDiff};
use crate::hcm::{ConfigNode, Name, NodePath, Property, Provenance};
use crate::model::{Model, NodeKind, prop};
use crate::server::Export;

/// The properties that the repository maintains by itself.
pub(super) const BOOKKEEPING: [&str; 5] = [
    "jcr:uuid",
    prop::LAST_LOGIN,
    prop::PASSWORD_MODIFIED,
    "hipposys:lastsync",
    "hipposys:syncdate",
];
/// The values that mean the same as leaving the property out.
const DEFAULTS: [(&str, &str); 5] = [
    (prop::ACTIVE, "true"),
    (prop::EQUALS, "true"),
    (prop::FILTER, "false"),
    (prop::SYSTEM, "false"),
    (prop::PROVIDER, "internal"),
];

/// One way in which a node differs.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Drift {
    OnlyInProject,
    OnlyOnServer,
    /// The values that each side has and the other lacks.
    Property {
        name: Name,
        project: Vec<Name>,
        server: Vec<Name>,
    },
}

#[derive(Debug)]
pub struct DriftReport {
    /// The comparison from the server to the project.
    pub diff: ModelDiff,
    /// The paths that were exported. Nothing outside them is compared.
    pub roots: Vec<NodePath>,
    pub drifts: Vec<(NodePath, Drift)>,
}

impl DriftReport {
    /// The exports must be in order of path.
    pub fn new(project: &Arc<Model>, exports: &[Export]) -> Self {
        let mut root = Arc::clone(&project.config.root);
        for export in exports {
            root = root.with_descendant(&export.path, Some(Arc::clone(&export.node)));
        }
        let server = Arc::new(Model::new(project.config.with_root(root)));
        let difference = ModelDiff::between(&server, project);

        let mut drifts = Vec::new();
        // A subtree that one side lacks is reported once, at its top.
        let mut missing_subtree: Option<&NodePath> = None;
        for change in &difference.changes {
            let path = &change.node.path;
            if change.kind == NodeKind::Other
                || missing_subtree.is_some_and(|top| path.is_within(top))
            {
                continue;
            }
            match (&change.node.before, &change.node.after) {
                (Some(_), Some(in_project)) => {
                    for drift in property_drifts(project, change, in_project) {
                        drifts.push((path.clone(), drift));
                    }
                }
                (None, _) => {
                    missing_subtree = Some(path);
                    drifts.push((path.clone(), Drift::OnlyInProject));
                }
                (_, None) => {
                    missing_subtree = Some(path);
                    drifts.push((path.clone(), Drift::OnlyOnServer));
                }
            }
        }
        Self {
            diff: difference,
            roots: exports.iter().map(|export| export.path.clone()).collect(),
            drifts,
        }
    }
}

/// Compares the properties of a node that both sides have. `node` is the project's.
fn property_drifts(project: &Model, change: &ChangedNode, node: &ConfigNode) -> Vec<Drift> {
    let config = &project.config;
    let is_from_platform = node
        .origin()
        .is_some_and(|origin| config.module(origin.module()).provenance == Provenance::Platform);
    let mut drifts = Vec::new();
    for (name, on_server, in_project) in change.node.changed_properties() {
        let is_set_by_project = in_project
            .is_some_and(|property| config.module(property.origin.module()).is_writable());
        // A missing dependency may set anything, and the built-in platform has its own descriptions.
        let is_unknown = !is_set_by_project
            && (node.is_partial() || (is_from_platform && name == prop::DESCRIPTION));
        let is_secret = [on_server, in_project]
            .into_iter()
            .flatten()
            .any(|property| change.kind.must_hide(property));
        if is_unknown || is_secret || BOOKKEEPING.contains(&name) {
            continue;
        }
        let server = on_server.map(meaningful_values).unwrap_or_default();
        let project = in_project.map(meaningful_values).unwrap_or_default();
        if server != project {
            drifts.push(Drift::Property {
                name: name.into(),
                project: project.difference(&server).map(Name::new).collect(),
                server: server.difference(&project).map(Name::new).collect(),
            });
        }
    }
    drifts
}

pub(super) fn meaningful_values(property: &Property) -> BTreeSet<&str> {
    let texts = property.items().texts();
    texts
        .filter(|text| !text.is_empty() && !DEFAULTS.contains(&(property.name.as_str(), text)))
        .collect()
}
