//! A node of the merged tree.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::{
    Category, List, Name, NodeDefinition, NodePath, Note, Origin, PRIMARY_TYPE, Properties,
    Property,
};
use crate::chunked::{Chunked, Iter};

/// Sorted by name.
pub type Children = Chunked<Arc<Node>>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Known,
    /// Amended here, but created by a module that is not loaded.
    Partial,
    /// Deleted, or never created.
    Gone,
}

/// What few nodes have, kept apart so that the many stay small.
#[derive(Debug, Clone, Default)]
pub(super) struct Rare {
    pub notes: Vec<Note>,
    /// Definitions at or below the node that had no effect, or whose effect was undone.
    pub idle: Vec<Arc<NodeDefinition>>,
    pub gone_children: Children,
    pub ordered_children: Vec<Arc<Node>>,
    pub removed_at: Option<Origin>,
}

#[derive(Debug, Clone)]
pub struct Node {
    pub name: Name,
    pub(super) state: State,
    /// Those that applied, in order.
    pub definitions: SmallVec<[Arc<NodeDefinition>; 1]>,
    pub properties: Properties,
    pub children: Children,
    pub(super) rare: Option<Box<Rare>>,
    pub(super) has_notes_within: bool,
    pub(super) is_ordered: bool,
}

pub(super) fn named<'a>(nodes: &'a Children, name: &str) -> Option<&'a Arc<Node>> {
    nodes
        .first_not(|node| node.name.as_str() < name)
        .1
        .filter(|node| node.name == name)
}

/// The position of the node with this name; where there is none, the empty range at which it would stand.
pub(super) fn place_of(nodes: &Children, name: &str) -> Range<usize> {
    let (position, node) = nodes.first_not(|node| node.name.as_str() < name);
    position..position + usize::from(node.is_some_and(|node| node.name == name))
}

impl Node {
    pub fn is_partial(&self) -> bool {
        self.state == State::Partial
    }

    pub fn child(&self, name: &str) -> Option<&Arc<Self>> {
        named(&self.children, name)
    }

    pub fn descendant(self: &Arc<Self>, path: &str) -> Option<&Arc<Self>> {
        path.split('/')
            .filter(|name| !name.is_empty())
            .try_fold(self, |node, name| node.child(name))
    }

    /// The children that have a `.meta:order-before`.
    pub fn ordered_children(&self) -> impl Iterator<Item = &Arc<Self>> {
        self.rare.iter().flat_map(|rare| &rare.ordered_children)
    }

    fn gone_children(&self) -> Iter<'_, Arc<Self>> {
        self.rare
            .as_ref()
            .map(|rare| rare.gone_children.iter())
            .unwrap_or_default()
    }

    pub(super) fn gone_child(&self, name: &str) -> Option<&Arc<Self>> {
        named(&self.rare.as_ref()?.gone_children, name)
    }

    /// Where a child of this name was taken out of the configuration.
    pub fn child_removed_at(&self, name: &str) -> Option<Origin> {
        self.gone_child(name)?.rare.as_ref()?.removed_at
    }

    /// Whether a `.meta:delete` is aimed at this path below, be there anything to delete here or not.
    pub fn is_told_to_delete(&self, path: &NodePath) -> bool {
        let mut node = self;
        for name in path.segments() {
            let Some(child) = node.child(name).or(node.gone_child(name)) else {
                return false;
            };
            if child
                .rare
                .iter()
                .flat_map(|rare| &rare.idle)
                .any(|definition| definition.delete && definition.name == name)
            {
                return true;
            }
            node = child;
        }
        false
    }

    /// Also one that is deleted or has no initial value.
    #[inline]
    pub fn property(&self, name: &str) -> Option<&Property> {
        self.properties
            .iter()
            .find(|property| property.name == name)
    }

    #[inline]
    pub fn values(&self, name: &str) -> List<'_> {
        self.property(name).map(Property::items).unwrap_or_default()
    }

    #[inline]
    pub fn text(&self, name: &str) -> Option<&str> {
        self.property(name)?.text()
    }

    pub fn flag(&self, name: &str) -> Option<bool> {
        self.text(name)
            .map(|text| text.eq_ignore_ascii_case("true"))
    }

    pub fn primary_type(&self) -> Option<&str> {
        self.text(PRIMARY_TYPE)
    }

    /// The category of the children that no definition declares, where one is stated.
    pub fn residual_category(&self) -> Option<Category> {
        self.definitions
            .iter()
            .rev()
            .find_map(|definition| definition.residual)
    }

    /// Its first definition; for a node known only through what lies below it, the first of those.
    pub fn origin(&self) -> Option<Origin> {
        let own = self.definitions.first().map(|definition| definition.origin);
        own.or_else(|| self.children.iter().find_map(|child| child.origin()))
    }

    /// Every definition at or below this node, whether it applied or not.
    pub fn definitions_within(&self, found: &mut Vec<Arc<NodeDefinition>>) {
        found.extend(
            self.definitions
                .iter()
                .chain(self.rare.iter().flat_map(|rare| &rare.idle))
                .cloned(),
        );
        self.children
            .iter()
            .chain(self.gone_children())
            .for_each(|child| child.definitions_within(found));
    }

    /// Visits this node and all below it.
    pub fn walk<'n>(
        self: &'n Arc<Self>,
        path: &NodePath,
        visit: &mut impl FnMut(&NodePath, &'n Arc<Self>),
    ) {
        visit(path, self);
        self.children
            .iter()
            .for_each(|child| child.walk(&path.child(&child.name), visit));
    }

    pub(super) fn notes_within<'n>(&'n self, found: &mut Vec<&'n Note>) {
        if self.has_notes_within {
            found.extend(self.rare.iter().flat_map(|rare| &rare.notes));
            self.children
                .iter()
                .chain(self.gone_children())
                .for_each(|child| child.notes_within(found));
        }
    }
}
