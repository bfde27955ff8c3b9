//! The part of the tree that must be built again after some definitions were added or taken away.

use rustc_hash::FxHashMap;

use crate::hcm::{Name, NodeDefinition, Source};

/// A tree of names that mirrors the affected nodes. A child that it does not name is reused.
#[derive(Debug, Default)]
pub struct Scope {
    /// Whether everything at and below this node is built again.
    pub(super) is_whole: bool,
    children: FxHashMap<Name, Scope>,
}

impl Scope {
    /// Adds all that the definitions of a source can affect. Content is imported after the merge.
    pub fn include(&mut self, source: &Source) {
        if source.is_content {
            return;
        }
        for definition in &source.definitions {
            let mut scope = &mut *self;
            for name in definition.root.segments() {
                scope = scope.children.entry(name.into()).or_default();
            }
            scope.include_node(&definition.node);
        }
    }

    fn include_node(&mut self, node: &NodeDefinition) {
        self.is_whole |= !node.holds_only_children();
        if self.is_whole {
            return;
        }
        for child in &node.children {
            let scope = self.children.entry(child.name.clone()).or_default();
            scope.include_node(child);
        }
    }

    pub(super) fn child(&self, name: &str) -> Option<&Self> {
        self.children.get(name)
    }

    pub(super) fn is_empty(&self) -> bool {
        !self.is_whole && self.children.is_empty()
    }
}
