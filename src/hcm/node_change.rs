//! The nodes in which two trees differ.

use std::sync::Arc;

use super::{Node, NodePath, Operation, Properties, Property, unshared_children};

#[derive(Debug, Clone)]
pub struct NodeChange {
    pub path: NodePath,
    pub before: Option<Arc<Node>>,
    pub after: Option<Arc<Node>>,
}

fn live(node: &Node) -> impl Iterator<Item = &Property> {
    node.properties
        .iter()
        .filter(|property| property.operation != Operation::Delete)
}

impl NodeChange {
    pub fn either(&self) -> impl Iterator<Item = &Arc<Node>> {
        self.after.iter().chain(&self.before)
    }

    /// Each property that differs: its name, what it was and what it is.
    pub fn properties(&self) -> Vec<(&str, Option<&Property>, Option<&Property>)> {
        let mut names: Vec<_> = self
            .either()
            .flat_map(|node| live(node))
            .map(|it| it.name.as_str())
            .collect();
        names.sort_unstable();
        names.dedup();
        let [before, after] = [&self.before, &self.after].map(|node| {
            move |name| {
                node.as_deref()
                    .and_then(|node| live(node).find(|it| it.name == name))
            }
        });
        let pairs = names
            .into_iter()
            .map(|name| (name, before(name), after(name)));
        pairs
            .filter(|(_, old, new)| {
                !old.zip(*new)
                    .is_some_and(|(old, new)| old.means_the_same(new))
            })
            .collect()
    }
}

/// Parents come before their children. Subtrees that the two share cost nothing.
pub fn node_changes(
    path: &NodePath,
    before: Option<&Arc<Node>>,
    after: Option<&Arc<Node>>,
) -> Vec<NodeChange> {
    let mut changes = Vec::new();
    compare(&|| path.clone(), before, after, &mut changes);
    changes
}

impl Node {
    /// Whether the other is this very leaf, written elsewhere. Most nodes of a changed file are.
    pub fn has_only_moved_to(&self, other: &Self) -> bool {
        [self, other]
            .iter()
            .all(|node| node.children.is_empty() && !node.is_partial())
            && same_properties(self, other)
    }
}

fn same_properties(before: &Node, after: &Node) -> bool {
    let is_same = |(old, new): (&Property, &Property)| {
        std::ptr::eq(old.name, new.name)
            && old.operation == new.operation
            && old.means_the_same(new)
    };
    Properties::ptr_eq(&before.properties, &after.properties)
        || (before.properties.len() == after.properties.len()
            && before
                .properties
                .iter()
                .zip(&*after.properties)
                .all(is_same))
        || (live(before).count() == live(after).count()
            && live(before)
                .all(|old| live(after).any(|new| new.name == old.name && new.means_the_same(old))))
}

fn compare(
    path: &dyn Fn() -> NodePath,
    before: Option<&Arc<Node>>,
    after: Option<&Arc<Node>>,
    changes: &mut Vec<NodeChange>,
) {
    if !before
        .zip(after)
        .is_some_and(|(before, after)| same_properties(before, after))
    {
        changes.push(NodeChange {
            path: path(),
            before: before.cloned(),
            after: after.cloned(),
        });
    }
    let own_path = std::cell::LazyCell::new(path);
    for [before, after] in unshared_children([before, after]) {
        let name = before.or(after).map_or("", |node| &node.name);
        compare(&|| own_path.child(name), before, after, changes);
    }
}
