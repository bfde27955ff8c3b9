//! Implications between userroles, or between roles. Nothing here recurses, so a chain may be any length.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use petgraph::graph::{DiGraph, NodeIndex};

use super::Table;

/// Nodes are positions in a table. Names that are not defined are dropped, as brXM drops them.
#[derive(Debug)]
pub struct Graph {
    implies: Vec<Vec<usize>>,
    implied_by: Vec<Vec<usize>>,
}

impl Graph {
    pub(super) fn new(table: &Table, property: &str) -> Self {
        let implies: Vec<Vec<_>> =
            table.iter().map(|item| item.names(property).filter_map(|name| table.position(name)).collect()).collect();
        let mut implied_by = vec![Vec::new(); table.len()];
        for (from, targets) in implies.iter().enumerate() {
            for &to in targets {
                if implied_by[to].last() != Some(&from) {
                    implied_by[to].push(from);
                }
            }
        }
        Self { implies, implied_by }
    }

    pub fn implied_by(&self, node: usize) -> &[usize] {
        &self.implied_by[node]
    }

    /// The starts and all that they imply.
    pub fn closure(&self, starts: impl IntoIterator<Item = usize>) -> FixedBitSet {
        reach(&self.implies, starts)
    }

    /// The targets and all that imply one.
    pub fn sources(&self, targets: impl IntoIterator<Item = usize>) -> FixedBitSet {
        reach(&self.implied_by, targets)
    }

    /// For each node that implies the target, its next step on a shortest way there.
    pub fn steps_towards(&self, target: usize) -> Vec<Option<usize>> {
        let mut next = vec![None; self.implies.len()];
        next[target] = Some(target);
        let mut queue = VecDeque::from([target]);
        while let Some(node) = queue.pop_front() {
            for &source in &self.implied_by[node] {
                if next[source].is_none() {
                    next[source] = Some(node);
                    queue.push_back(source);
                }
            }
        }
        next
    }

    pub fn implies(&self, node: usize) -> &[usize] {
        &self.implies[node]
    }

    /// Every node, in sets that all imply one another. A set comes after those that it implies.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let edges = self.implies.iter().enumerate().flat_map(|(from, to)| to.iter().map(move |to| (from, *to)));
        let mut graph = DiGraph::<(), (), usize>::from_edges(edges);
        (graph.node_count()..self.implies.len()).for_each(|_| _ = graph.add_node(()));
        let components = petgraph::algo::kosaraju_scc(&graph).into_iter();
        components.map(|nodes| nodes.into_iter().map(NodeIndex::index).collect()).collect()
    }

    /// The components that are cycles, sorted.
    pub fn cycles(&self) -> Vec<Vec<usize>> {
        let mut cycles = self.components();
        cycles.retain(|nodes| nodes.len() > 1 || self.implies[nodes[0]].contains(&nodes[0]));
        cycles.iter_mut().for_each(|nodes| nodes.sort_unstable());
        cycles.sort();
        cycles
    }
}

fn reach(edges: &[Vec<usize>], starts: impl IntoIterator<Item = usize>) -> FixedBitSet {
    let mut seen = FixedBitSet::with_capacity(edges.len());
    let mut pending: Vec<_> = starts.into_iter().collect();
    while let Some(node) = pending.pop() {
        if !seen.put(node) {
            pending.extend(&edges[node]);
        }
    }
    seen
}
