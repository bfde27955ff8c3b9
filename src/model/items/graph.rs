//! Implications between userroles, or between roles. Nothing here recurses, so a chain may be any length.

use std::collections::VecDeque;
use std::sync::OnceLock;

use fixedbitset::FixedBitSet;

use super::Table;

/// Nodes are positions in a table. Names that are not defined are dropped, as brXM drops them.
#[derive(Debug)]
pub struct Graph {
    implies: Vec<Vec<usize>>,
    implied_by: Vec<Vec<usize>>,
    components: OnceLock<Vec<Vec<usize>>>,
}

impl Graph {
    pub(super) fn new(table: &Table, property: &str) -> Self {
        let implies: Vec<Vec<_>> = table
            .iter()
            .map(|item| {
                item.names(property)
                    .filter_map(|name| table.position(name))
                    .collect()
            })
            .collect();
        Self::of_edges(implies)
    }

    fn of_edges(implies: Vec<Vec<usize>>) -> Self {
        let mut implied_by = vec![Vec::new(); implies.len()];
        for (from, targets) in implies.iter().enumerate() {
            for &to in targets {
                if implied_by[to].last() != Some(&from) {
                    implied_by[to].push(from);
                }
            }
        }
        Self {
            implies,
            implied_by,
            components: OnceLock::new(),
        }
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
    pub fn components(&self) -> &[Vec<usize>] {
        self.components.get_or_init(|| self.find_components())
    }

    fn find_components(&self) -> Vec<Vec<usize>> {
        // Kosaraju's method: what finishes last against the edges leads, along them, to its own component alone.
        let mut seen = FixedBitSet::with_capacity(self.implies.len());
        let finished: Vec<_> = (0..self.implies.len())
            .flat_map(|start| finishing_order(&self.implied_by, start, &mut seen))
            .collect();
        seen.clear();
        let components = finished
            .into_iter()
            .rev()
            .map(|start| finishing_order(&self.implies, start, &mut seen));
        components.filter(|nodes| !nodes.is_empty()).collect()
    }

    /// The components that are cycles, sorted.
    pub fn cycles(&self) -> Vec<Vec<usize>> {
        let is_cycle =
            |nodes: &&Vec<usize>| nodes.len() > 1 || self.implies[nodes[0]].contains(&nodes[0]);
        let mut cycles: Vec<_> = self.components().iter().filter(is_cycle).cloned().collect();
        cycles.iter_mut().for_each(|nodes| nodes.sort_unstable());
        cycles.sort();
        cycles
    }
}

/// The unseen nodes that a depth-first search comes by, each after those below it.
fn finishing_order(edges: &[Vec<usize>], start: usize, seen: &mut FixedBitSet) -> Vec<usize> {
    let mut finished = Vec::new();
    let mut open = Vec::from_iter((!seen.put(start)).then(|| (start, edges[start].iter())));
    while let Some((_, onward)) = open.last_mut() {
        match onward.find(|next| !seen.put(**next)) {
            Some(&next) => open.push((next, edges[next].iter())),
            None => finished.extend(open.pop().map(|(node, _)| node)),
        }
    }
    finished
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

#[cfg(test)]
mod tests {
    use super::Graph;

    #[test]
    fn a_component_holds_those_that_imply_one_another_and_follows_what_it_implies() {
        let mut rng = fastrand::Rng::with_seed(1);
        for size in (1..12).cycle().take(500) {
            let edges = (0..size).map(|_| (0..rng.usize(..3)).map(|_| rng.usize(..size)).collect());
            let graph = Graph::of_edges(edges.collect());
            let components = graph.components();
            assert_eq!(components.concat().len(), size);
            let place = |node: usize| components.iter().position(|it| it.contains(&node)).unwrap();
            for (from, to) in (0..size).flat_map(|from| (0..size).map(move |to| (from, to))) {
                let [there, back] =
                    [(from, to), (to, from)].map(|(a, b)| graph.closure([a]).contains(b));
                assert_eq!(place(from) == place(to), there && back);
                assert!(!there || place(to) <= place(from));
            }
        }
    }
}
