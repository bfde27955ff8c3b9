//! Names a node of a tree that has no model yet.

use std::sync::Arc;

use crate::hcm::{ConfigNode, NodePath};
use crate::model::{ItemKind, NodeKind, names};

/// A node in words, such as "authrole editor of domain content". The first tree that has the node tells its kind.
pub fn describe_node(roots: &[&Arc<ConfigNode>], path: &NodePath) -> String {
    let Some(kind) = kind_in(roots, path).or_else(|| kind_by_folder(path)) else {
        return path.to_string();
    };
    if matches!(kind, NodeKind::Item(_)) {
        return kind_and_name(kind, path);
    }
    let domain_kind = NodeKind::Item(ItemKind::Domain);
    let mut ancestors = path.ancestors();
    match ancestors.find(|ancestor| kind_in(roots, ancestor) == Some(domain_kind)) {
        Some(domain) => format!(
            "{} of {}",
            kind_and_name(kind, path),
            kind_and_name(domain_kind, &domain)
        ),
        None => path.to_string(),
    }
}

fn kind_in(roots: &[&Arc<ConfigNode>], path: &NodePath) -> Option<NodeKind> {
    let (kind, _) = roots.iter().find_map(|root| NodeKind::at(root, path))?;
    Some(kind)
}

fn kind_by_folder(path: &NodePath) -> Option<NodeKind> {
    let parent = path.parent()?;
    let kind = ItemKind::ALL
        .into_iter()
        .find(|kind| parent == kind.folder())?;
    Some(NodeKind::Item(kind))
}

fn kind_and_name(kind: NodeKind, path: &NodePath) -> String {
    format!("{} {}", kind.name(), names::decode(&path.name().into()))
}
