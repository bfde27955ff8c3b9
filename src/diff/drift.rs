//! How a server, as a Console export shows it, differs from the project.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::ModelDiff;
use crate::hcm::{Name, Node, NodePath, Property, Provenance};
use crate::model::{Model, NodeKind, prop};
use crate::server::Export;

/// What the repository keeps up by itself.
const BOOKKEEPING: [&str; 5] = [
    "jcr:uuid",
    prop::LAST_LOGIN,
    prop::PASSWORD_MODIFIED,
    "hipposys:lastsync",
    "hipposys:syncdate",
];
/// Values that mean the same as none.
const DEFAULTS: [(&str, &str); 5] = [
    (prop::ACTIVE, "true"),
    (prop::EQUALS, "true"),
    (prop::FILTER, "false"),
    (prop::SYSTEM, "false"),
    (prop::PROVIDER, "internal"),
];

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
    /// From the server to the project.
    pub difference: ModelDiff,
    pub roots: Vec<NodePath>,
    pub drifts: Vec<(NodePath, Drift)>,
}

impl DriftReport {
    /// The exports are in order of path.
    pub fn new(project: &Arc<Model>, exports: &[Export]) -> Self {
        let graft = |root: Arc<Node>, export: &Export| {
            root.with_descendant(&export.path, Some(Arc::clone(&export.node)))
        };
        let server = project
            .config
            .with_root(exports.iter().fold(Arc::clone(&project.config.root), graft));
        let difference = ModelDiff::between(&Arc::new(project.successor(server)), project);
        let mut drifts: Vec<(NodePath, Drift)> = Vec::new();
        for change in difference
            .changes
            .iter()
            .filter(|change| change.kind != NodeKind::Other)
        {
            let (node, path) = (&change.node, &change.node.path);
            if node.before.is_none() || node.after.is_none() {
                let within_last = |(last, drift): &(NodePath, Drift)| {
                    path.is_within(last) && !matches!(drift, Drift::Property { .. })
                };
                let drift = if node.before.is_none() {
                    Drift::OnlyInProject
                } else {
                    Drift::OnlyOnServer
                };
                if !drifts.last().is_some_and(within_last) {
                    drifts.push((path.clone(), drift));
                }
                continue;
            }
            let is_partial = node.after.as_ref().is_some_and(|node| node.is_partial());
            // The built-in platform has descriptions of its own.
            let is_shipped =
                (node.after.as_ref().and_then(|node| node.origin())).is_some_and(|origin| {
                    project.config.module(origin.module()).provenance == Provenance::Platform
                });
            for (name, on_server, in_project) in node.properties() {
                let ours = in_project
                    .is_some_and(|it| project.config.module(it.origin.module()).is_writable());
                let unknowable = !ours && (is_partial || (is_shipped && name == prop::DESCRIPTION));
                let is_secret = on_server
                    .into_iter()
                    .chain(in_project)
                    .any(|it| change.kind.conceals(it));
                let (server, project) = (values(on_server), values(in_project));
                if server != project && !unknowable && !is_secret && !BOOKKEEPING.contains(&name) {
                    let only =
                        |a: &BTreeSet<&str>, b| a.difference(b).copied().map(Name::from).collect();
                    let (project, server) = (only(&project, &server), only(&server, &project));
                    drifts.push((
                        path.clone(),
                        Drift::Property {
                            name: name.into(),
                            project,
                            server,
                        },
                    ));
                }
            }
        }
        Self {
            difference,
            roots: exports.iter().map(|export| export.path.clone()).collect(),
            drifts,
        }
    }
}

fn values(property: Option<&Property>) -> BTreeSet<&str> {
    let Some(property) = property else {
        return BTreeSet::new();
    };
    let texts = property.items().texts();
    texts
        .filter(|text| !text.is_empty() && !DEFAULTS.contains(&(property.name, text)))
        .collect()
}
