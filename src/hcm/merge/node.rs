//! Builds a node, and so the tree, from the contributions that reach it.

use std::sync::Arc;

use itertools::Itertools;

use super::contribution::Contribution;
use super::merger::Merger;
use super::replay::Replay;
use super::scope::Scope;
use crate::hcm::ConfigNode;
use crate::hcm::tree::NodeState;

/// A node as it was, and which of its children must be built again.
#[derive(Clone, Copy)]
struct Previous<'a> {
    node: &'a ConfigNode,
    scope: &'a Scope,
}

impl Previous<'_> {
    fn child(self, name: &str) -> Option<Self> {
        Some(Self {
            node: self.node.child(name)?,
            scope: self.scope.child(name)?,
        })
    }

    /// The old siblings outside the scope together with the rebuilt ones. Both lists are sorted, and so is the result.
    fn combine(
        self,
        old: &[Arc<ConfigNode>],
        rebuilt: Vec<Arc<ConfigNode>>,
    ) -> Vec<Arc<ConfigNode>> {
        let reused = old
            .iter()
            .filter(|node| self.scope.child(&node.name).is_none());
        reused
            .cloned()
            .merge_by(rebuilt, |a, b| a.name <= b.name)
            .collect()
    }
}

/// Both lists are sorted by name.
#[derive(Default)]
struct Children {
    present: Vec<Arc<ConfigNode>>,
    absent: Vec<Arc<ConfigNode>>,
}

impl Merger<'_> {
    pub fn merge_everything(&self) -> Arc<ConfigNode> {
        self.merge_node("", &self.contributions(), None)
    }

    /// Gives the same tree as `merge_everything`, but takes what lies outside the scope from an earlier tree.
    pub fn merge_within(&self, scope: &Scope, earlier_root: &Arc<ConfigNode>) -> Arc<ConfigNode> {
        if scope.is_empty() {
            return Arc::clone(earlier_root);
        }
        let previous = Previous {
            node: earlier_root,
            scope,
        };
        self.merge_node("", &self.contributions(), Some(previous))
    }

    fn merge_node(
        &self,
        name: &str,
        contributions: &[Contribution<'_>],
        previous: Option<Previous<'_>>,
    ) -> Arc<ConfigNode> {
        // A removal takes over the definitions that it undoes, so nothing below it can be reused.
        let previous = previous.filter(|previous| {
            !previous.scope.is_whole && !contributions.iter().any(|each| each.removes_node())
        });
        let Replay {
            applied,
            to_children,
            first,
            mut record,
            ..
        } = Replay::of(contributions, self);
        let children = self.merge_children(to_children, previous);
        let properties = self.merge_properties(&applied, &mut record.diagnostics);

        let creator = first.filter(|first| first.creates_node());
        let is_root = name.is_empty();
        let state = if creator.is_some() {
            NodeState::Known
        } else if applied.is_empty() && children.present.is_empty() && !is_root {
            NodeState::Absent
        } else {
            NodeState::Partial
        };

        let ordered = children
            .present
            .iter()
            .filter(|child| has_order_before(child));
        record.ordered_children = ordered.cloned().collect();
        record.absent_children = children.absent.into();
        let mut node = ConfigNode {
            name: name.into(),
            state,
            definitions: applied
                .iter()
                .map(|each| Arc::clone(each.definition))
                .collect(),
            properties,
            children: children.present.into(),
            record,
        };
        if let Some(creator) = creator {
            let diagnostics = self.check_order_before(&node, self.module_of(creator));
            node.record.diagnostics.extend(diagnostics);
        }
        node.record.has_diagnostics_within = has_diagnostics_within(&node);
        Arc::new(node)
    }

    fn merge_children(
        &self,
        mut contributions: Vec<Contribution<'_>>,
        previous: Option<Previous<'_>>,
    ) -> Children {
        if let Some(previous) = previous {
            contributions.retain(|each| previous.scope.child(each.node_name).is_some());
        }
        // The sort is stable, so the contributions to each child stay in order.
        contributions.sort_by_key(|each| each.node_name);
        let mut children = Children::default();
        for to_child in contributions.chunk_by(|a, b| a.node_name == b.node_name) {
            let name = to_child[0].node_name;
            let child = self.merge_node(
                name,
                to_child,
                previous.and_then(|parent| parent.child(name)),
            );
            if child.state == NodeState::Absent {
                children.absent.push(child);
            } else {
                children.present.push(child);
            }
        }
        match previous {
            Some(previous) => Children {
                present: previous.combine(&previous.node.children, children.present),
                absent: previous.combine(&previous.node.record.absent_children, children.absent),
            },
            None => children,
        }
    }
}

fn has_order_before(node: &ConfigNode) -> bool {
    let mut definitions = node.definitions.iter();
    definitions.any(|definition| definition.order_before.is_some())
}

fn has_diagnostics_within(node: &ConfigNode) -> bool {
    let mut children = node.present_and_absent_children();
    !node.record.diagnostics.is_empty() || children.any(|child| child.record.has_diagnostics_within)
}
