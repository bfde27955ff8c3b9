//! Names a node of a tree that has no model yet.

use std::sync::Arc;

use crate::hcm::{Node, NodePath};
use crate::model::{Kind, NodeKind, names};

/// As the first of these trees that has the node sees it, such as "authrole editor of domain content".
pub fn describe(roots: &[&Arc<Node>], path: &NodePath) -> String {
    let kind_of = |path: &NodePath| {
        roots
            .iter()
            .find_map(|root| NodeKind::at(root, path))
            .map(|(kind, _)| kind)
    };
    let named = |kind: NodeKind, path: &NodePath| {
        format!("{} {}", kind.name(), names::decode(&path.name().into()))
    };
    let by_folder = || {
        Kind::ALL
            .into_iter()
            .find(|kind| path.parent() == Some(kind.folder()))
            .map(NodeKind::Item)
    };
    let domain = path
        .ancestors()
        .find(|above| kind_of(above) == Some(NodeKind::Item(Kind::Domain)));
    match (kind_of(path).or_else(by_folder), domain) {
        (Some(kind @ NodeKind::Item(_)), _) => named(kind, path),
        (Some(part), Some(domain)) => {
            format!(
                "{} of {}",
                named(part, path),
                named(NodeKind::Item(Kind::Domain), &domain)
            )
        }
        _ => path.to_string(),
    }
}
