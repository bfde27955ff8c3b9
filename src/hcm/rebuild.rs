//! Trees that no merge gives, such as what a server holds.

use std::sync::Arc;

use smallvec::SmallVec;

use super::node::State;
use super::{Name, Node, NodeDefinition, NodePath, Property, Unwritten};
use crate::bulk::Order;

impl Node {
    fn bare(name: Name, state: State, properties: Arc<[Property]>, children: Box<[Arc<Self>]>) -> Self {
        let definitions = SmallVec::new();
        Self { name, state, definitions, properties, children, rare: None, has_notes_within: false, is_ordered: false }
    }

    /// A node of which nothing is known but that it is there.
    pub fn unknown(name: &str) -> Arc<Self> {
        Arc::new(Self::bare(name.into(), State::Partial, Arc::default(), Box::default()))
    }

    pub fn exported(name: Name, properties: Arc<[Property]>, mut children: Vec<Arc<Self>>) -> Arc<Self> {
        children.order_by(|a, b| a.name.cmp(&b.name));
        let definitions = [Unwritten::Server.definition()].into();
        Arc::new(Self { definitions, ..Self::bare(name, State::Known, properties, children.into()) })
    }

    /// This node with other contents. The children are in order of name.
    pub fn holding(&self, properties: Arc<[Property]>, children: Box<[Arc<Self>]>) -> Arc<Self> {
        let (definitions, rare) = (self.definitions.clone(), self.rare.clone());
        Arc::new(Self { definitions, rare, ..Self::bare(self.name.clone(), self.state, properties, children) })
    }

    /// As `holding`, with the definitions of a configured node, or else with this one.
    pub fn defined_as(
        &self,
        configured: Result<&Self, Arc<NodeDefinition>>,
        properties: Arc<[Property]>,
        children: Box<[Arc<Self>]>,
    ) -> Arc<Self> {
        let (definitions, rare) = match configured {
            Ok(node) => (node.definitions.clone(), node.rare.clone()),
            Err(stand_in) => ([stand_in].into(), None),
        };
        Arc::new(Self { definitions, rare, ..Self::bare(self.name.clone(), self.state, properties, children) })
    }

    /// This tree with another node at a path, or with none there.
    pub fn with_descendant(self: &Arc<Self>, path: &NodePath, node: Option<Arc<Self>>) -> Arc<Self> {
        let names: Vec<_> = path.segments().collect();
        Self::replaced(Some(self), "", &names, node).unwrap_or_else(|| Self::unknown(""))
    }

    fn replaced(own: Option<&Arc<Self>>, name: &str, path: &[&str], node: Option<Arc<Self>>) -> Option<Arc<Self>> {
        let Some((next, rest)) = path.split_first() else { return node };
        let own = own.cloned().unwrap_or_else(|| Self::unknown(name));
        let (before, after) = own.children.split_at(own.children.partition_point(|child| child.name.as_str() < *next));
        let old = after.first().filter(|child| child.name == *next);
        let (new, after) = (Self::replaced(old, next, rest, node), &after[usize::from(old.is_some())..]);
        let children = before.iter().cloned().chain(new).chain(after.iter().cloned());
        Some(own.holding(Arc::clone(&own.properties), children.collect()))
    }
}

/// The children of several states of one node, name by name.
pub fn side_by_side<const N: usize>(nodes: [Option<&Arc<Node>>; N]) -> impl Iterator<Item = [Option<&Arc<Node>>; N]> {
    let mut rests = nodes.map(|node| node.map_or(&[][..], |node| &node.children));
    std::iter::from_fn(move || {
        // Most are shared, and comparing those by name would fetch each from memory.
        let earlier = |a: &&Arc<Node>, b: &&Arc<Node>| match Arc::ptr_eq(a, b) {
            true => std::cmp::Ordering::Equal,
            false => a.name.cmp(&b.name),
        };
        let first = rests.iter().filter_map(|rest| rest.first()).min_by(earlier)?;
        Some(rests.each_mut().map(|rest| {
            let is_first = rest.first().is_some_and(|own| earlier(&own, &first).is_eq());
            if is_first { rest.split_off_first() } else { None }
        }))
    })
}
