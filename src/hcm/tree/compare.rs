//! Compares versions of a tree, node by node.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::EitherOrBoth::Both;
use itertools::Itertools;

use super::node::ConfigNode;
use crate::hcm::{NodePath, Operation, Property};

/// One node in several versions of a tree, with `None` where a version lacks it.
type Versions<'n, const N: usize> = [Option<&'n Arc<ConfigNode>>; N];

/// The children of several versions of one node, paired by name and in order of name.
pub fn children_side_by_side<const N: usize>(
    parents: Versions<'_, N>,
) -> impl Iterator<Item = Versions<'_, N>> {
    let mut remaining = parents.map(|parent| parent.map_or(&[][..], |parent| &parent.children));
    std::iter::from_fn(move || {
        let next_children = remaining.iter().filter_map(|children| children.first());
        let name = next_children.map(|child| &child.name).min()?;
        let mut versions = [None; N];
        for (children, version) in remaining.iter_mut().zip(&mut versions) {
            if children.first().is_some_and(|child| child.name == *name) {
                *version = children.split_off_first();
            }
        }
        Some(versions)
    })
}

/// Like `children_side_by_side`, without the children that are one and the same node in all versions.
fn unshared_children<const N: usize>(
    parents: Versions<'_, N>,
) -> impl Iterator<Item = Versions<'_, N>> {
    children_side_by_side(parents).filter(|versions| {
        let addresses = versions.map(|version| version.map(Arc::as_ptr));
        addresses.iter().any(|address| *address != addresses[0])
    })
}

/// A node that was added or removed, or whose properties changed.
#[derive(Debug, Clone)]
pub struct NodeChange {
    pub path: NodePath,
    pub before: Option<Arc<ConfigNode>>,
    pub after: Option<Arc<ConfigNode>>,
}

impl NodeChange {
    /// The versions of the node that exist, the later one first.
    pub fn versions(&self) -> impl Iterator<Item = &Arc<ConfigNode>> {
        self.after.iter().chain(&self.before)
    }

    /// Each property that differs, in order of name: its name, what it was and what it is.
    pub fn changed_properties(&self) -> Vec<(&str, Option<&Property>, Option<&Property>)> {
        changed_properties(self.before.as_deref(), self.after.as_deref())
    }
}

/// The changes at and below a path. Parents come before their children.
pub fn node_changes(
    path: &NodePath,
    before: Option<&Arc<ConfigNode>>,
    after: Option<&Arc<ConfigNode>>,
) -> Vec<NodeChange> {
    let mut changes = Vec::new();
    collect_changes(path, before, after, &mut changes);
    changes
}

fn collect_changes(
    path: &NodePath,
    before: Option<&Arc<ConfigNode>>,
    after: Option<&Arc<ConfigNode>>,
    changes: &mut Vec<NodeChange>,
) {
    let is_unchanged =
        matches!((before, after), (Some(old), Some(new)) if same_properties(old, new));
    if !is_unchanged {
        changes.push(NodeChange {
            path: path.clone(),
            before: before.cloned(),
            after: after.cloned(),
        });
    }
    for [old_child, new_child] in unshared_children([before, after]) {
        if let Some(child) = old_child.or(new_child) {
            collect_changes(&path.child(&child.name), old_child, new_child, changes);
        }
    }
}

impl ConfigNode {
    /// Whether both are wholly known, have no children, and differ at most in where they are written.
    pub fn is_same_leaf_as(&self, other: &Self) -> bool {
        let is_known_leaf = |node: &Self| node.children.is_empty() && !node.is_partial();
        is_known_leaf(self) && is_known_leaf(other) && same_properties(self, other)
    }
}

fn undeleted_properties(node: &ConfigNode) -> impl Iterator<Item = &Property> {
    node.properties
        .iter()
        .filter(|property| property.operation != Operation::Delete)
}

fn same_properties(before: &ConfigNode, after: &ConfigNode) -> bool {
    // Most nodes of a changed file have the same properties in the same order, and need no pairing by name.
    let same_in_order = undeleted_properties(before)
        .zip_longest(undeleted_properties(after))
        .all(|pair| matches!(pair, Both(old, new) if old.name == new.name && old.means_the_same(new)));
    same_in_order || changed_properties(Some(before), Some(after)).is_empty()
}

fn changed_properties<'n>(
    before: Option<&'n ConfigNode>,
    after: Option<&'n ConfigNode>,
) -> Vec<(&'n str, Option<&'n Property>, Option<&'n Property>)> {
    let mut by_name: BTreeMap<&str, (Option<&Property>, Option<&Property>)> = BTreeMap::new();
    for old in before.into_iter().flat_map(undeleted_properties) {
        by_name
            .entry(old.name.as_str())
            .or_default()
            .0
            .get_or_insert(old);
    }
    for new in after.into_iter().flat_map(undeleted_properties) {
        by_name
            .entry(new.name.as_str())
            .or_default()
            .1
            .get_or_insert(new);
    }
    let mut changed = Vec::new();
    for (name, (old, new)) in by_name {
        if !matches!((old, new), (Some(old), Some(new)) if old.means_the_same(new)) {
            changed.push((name, old, new));
        }
    }
    changed
}
