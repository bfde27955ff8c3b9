//! Finds the items that one configuration has and the next has not.

use crate::hcm::{Name, NodeChange, NodePath, node_changes};
use crate::model::{ItemKind, Model, NodeKind, names};

#[derive(Debug, Clone)]
pub struct DeletedItem {
    pub kind: ItemKind,
    pub name: Name,
    pub path: NodePath,
}

impl DeletedItem {
    pub fn all_between(before: &Model, after: &Model) -> Vec<Self> {
        let changes = all_changes(before, after);
        changes
            .iter()
            .filter_map(|change| Self::of(change, before, after))
            .collect()
    }

    pub(super) fn of(change: &NodeChange, before: &Model, after: &Model) -> Option<Self> {
        if !is_deletion(change, after) {
            return None;
        }
        let (NodeKind::Item(kind), node) = before.kind_at(&change.path)? else {
            return None;
        };
        Some(Self {
            kind,
            name: names::decode(&node.name),
            path: change.path.clone(),
        })
    }
}

pub fn all_changes(before: &Model, after: &Model) -> Vec<NodeChange> {
    let root = NodePath::root();
    node_changes(&root, Some(&before.config.root), Some(&after.config.root))
}

/// A node that a missing dependency creates also leaves the tree when the project stops amending it. That is no deletion.
pub fn is_deletion(change: &NodeChange, after: &Model) -> bool {
    match (&change.before, &change.after) {
        (Some(old), None) => {
            !old.is_partial() || after.config.root.has_delete_directive_for(&change.path)
        }
        _ => false,
    }
}
