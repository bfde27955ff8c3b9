//! Finds what the YAML no longer has and a server keeps.

use crate::hcm::{ConfigNode, NodePath, Origin, ServerOrigin};
use crate::model::{ItemKind, Model, NodeKind};
use crate::server::MigrationStep;

/// A node, or a name in a list, that the YAML dropped.
pub struct DroppedOnServer {
    /// The step that takes it off the server.
    pub step: MigrationStep,
    pub(super) origin: Origin,
}

pub fn dropped_on_server(server: &Model) -> Vec<DroppedOnServer> {
    let mut found = Vec::new();
    let root = &server.config.root;
    collect(&NodePath::root(), NodeKind::Other, root, &mut found);
    found
}

fn collect(path: &NodePath, kind: NodeKind, node: &ConfigNode, found: &mut Vec<DroppedOnServer>) {
    if kind != NodeKind::Other && node.origin().is_some_and(is_dropped) {
        found.push(DroppedOnServer {
            step: MigrationStep::Delete { path: path.clone() },
            origin: origin_in_export(node),
        });
        return;
    }
    for property in node.properties.iter() {
        let name = property.name.as_str();
        if ItemKind::named_by(name).is_none() {
            continue;
        }
        for value in property.items() {
            if is_dropped(value.origin) {
                found.push(DroppedOnServer {
                    step: MigrationStep::remove(path, name, &value.text),
                    origin: value.origin,
                });
            }
        }
    }
    for child in &node.children {
        collect(&path.child(&child.name), kind.of_child(child), child, found);
    }
}

fn is_dropped(origin: Origin) -> bool {
    ServerOrigin::of(origin.source) == Some(ServerOrigin::Dropped)
}

/// An exported node has no line of its own, so this is the line of its first property.
pub fn origin_in_export(node: &ConfigNode) -> Origin {
    let origins = node.properties.iter().map(|property| property.origin);
    origins.min().unwrap_or(ServerOrigin::Server.origin())
}
