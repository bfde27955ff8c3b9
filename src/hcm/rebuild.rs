//! Trees that no merge gives, such as what a server holds.

use std::sync::Arc;

use smallvec::SmallVec;

use super::node::{Children, State, place_of};
use super::{Name, Node, NodeDefinition, NodePath, Properties, Unwritten};
use crate::chunked::Iter;

impl Node {
    fn bare(name: Name, state: State, properties: Properties, children: Children) -> Self {
        let definitions = SmallVec::new();
        Self {
            name,
            state,
            definitions,
            properties,
            children,
            rare: None,
            has_notes_within: false,
            is_ordered: false,
        }
    }

    /// A node of which nothing is known but that it is there.
    pub fn unknown(name: &str) -> Arc<Self> {
        Arc::new(Self::bare(
            name.into(),
            State::Partial,
            Vec::new().into(),
            Children::default(),
        ))
    }

    pub fn exported(name: Name, properties: Properties, mut children: Vec<Arc<Self>>) -> Arc<Self> {
        children.sort_by(|a, b| a.name.cmp(&b.name));
        let definitions = [Unwritten::Server.definition()].into();
        Arc::new(Self {
            definitions,
            ..Self::bare(name, State::Known, properties, children.into())
        })
    }

    /// This node with other contents.
    pub fn holding(&self, properties: Properties, children: Children) -> Arc<Self> {
        let (definitions, rare) = (self.definitions.clone(), self.rare.clone());
        Arc::new(Self {
            definitions,
            rare,
            ..Self::bare(self.name.clone(), self.state, properties, children)
        })
    }

    /// As `holding`, with the definitions of a configured node, or else with this one.
    pub fn defined_as(
        &self,
        configured: Result<&Self, Arc<NodeDefinition>>,
        properties: Properties,
        children: Children,
    ) -> Arc<Self> {
        let (definitions, rare) = match configured {
            Ok(node) => (node.definitions.clone(), node.rare.clone()),
            Err(stand_in) => ([stand_in].into(), None),
        };
        Arc::new(Self {
            definitions,
            rare,
            ..Self::bare(self.name.clone(), self.state, properties, children)
        })
    }

    /// This tree with another node at a path, or with none there.
    pub fn with_descendant(
        self: &Arc<Self>,
        path: &NodePath,
        node: Option<Arc<Self>>,
    ) -> Arc<Self> {
        let names: Vec<_> = path.segments().collect();
        Self::replaced(Some(self), "", &names, node).unwrap_or_else(|| Self::unknown(""))
    }

    fn replaced(
        own: Option<&Arc<Self>>,
        name: &str,
        path: &[&str],
        node: Option<Arc<Self>>,
    ) -> Option<Arc<Self>> {
        let Some((next, rest)) = path.split_first() else {
            return node;
        };
        let own = own.cloned().unwrap_or_else(|| Self::unknown(name));
        let replacement = (
            place_of(&own.children, next),
            Self::replaced(own.child(next), next, rest, node),
        );
        Some(own.holding(own.properties.clone(), own.children.with(vec![replacement])))
    }
}

/// One node in several states of a tree.
type States<'n, const N: usize> = [Option<&'n Arc<Node>>; N];

fn children_of<const N: usize>(nodes: States<'_, N>) -> [Iter<'_, Arc<Node>>; N] {
    nodes.map(|node| node.map(|node| node.children.iter()).unwrap_or_default())
}

/// Takes the next name from each list that has it.
fn next_namesakes<'n, const N: usize>(
    rests: &mut [Iter<'n, Arc<Node>>; N],
) -> Option<States<'n, N>> {
    // Most are shared, and comparing those by name would fetch each from memory.
    let earlier = |a: &&Arc<Node>, b: &&Arc<Node>| match Arc::ptr_eq(a, b) {
        true => std::cmp::Ordering::Equal,
        false => a.name.cmp(&b.name),
    };
    let first = rests
        .iter_mut()
        .filter_map(|rest| rest.ahead().first())
        .min_by(earlier)?;
    let mut namesakes = [None; N];
    for (rest, namesake) in rests.iter_mut().zip(&mut namesakes) {
        if rest
            .ahead()
            .first()
            .is_some_and(|own| earlier(&own, &first).is_eq())
        {
            *namesake = rest.next();
        }
    }
    Some(namesakes)
}

/// The children of several states of one node, name by name.
pub fn side_by_side<const N: usize>(nodes: States<'_, N>) -> impl Iterator<Item = States<'_, N>> {
    let mut rests = children_of(nodes);
    std::iter::from_fn(move || next_namesakes(&mut rests))
}

/// As `side_by_side`, without the children that all states share. Those cost next to nothing.
pub fn unshared_children<const N: usize>(
    nodes: States<'_, N>,
) -> impl Iterator<Item = States<'_, N>> {
    let mut rests = children_of(nodes);
    let next = move || {
        Iter::skip_shared(&mut rests);
        next_namesakes(&mut rests)
    };
    std::iter::from_fn(next).filter(|states| {
        states
            .iter()
            .any(|it| it.map(Arc::as_ptr) != states[0].map(Arc::as_ptr))
    })
}
