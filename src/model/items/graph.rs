//! Implications between userroles, or between roles. Nothing here recurses, so a chain may have any
//! length.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use super::table::Table;

/// Its nodes are positions in a table. Names that are not defined are dropped, as brXM drops them.
#[derive(Debug)]
pub struct ImplicationGraph {
    implies: Vec<Vec<usize>>,
    implied_by: Vec<Vec<usize>>,
}

impl ImplicationGraph {
    /// `property` is the one in which an item lists those that it implies.
    pub(in crate::model) fn new(table: &Table, property: &str) -> Self {
        let mut implies = Vec::with_capacity(table.len());
        for item in table {
            let implied = item.names(property).filter_map(|name| table.position(name));
            implies.push(implied.collect());
        }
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
        }
    }

    /// The nodes that imply this one directly.
    pub fn implied_by(&self, node: usize) -> &[usize] {
        &self.implied_by[node]
    }

    /// These nodes and all that they imply.
    pub fn with_implied(&self, nodes: impl IntoIterator<Item = usize>) -> FixedBitSet {
        reachable(&self.implies, nodes)
    }

    /// These nodes and all that imply one of them.
    pub fn with_implying(&self, nodes: impl IntoIterator<Item = usize>) -> FixedBitSet {
        reachable(&self.implied_by, nodes)
    }

    /// For each node that implies the target, the next node on a shortest chain to it.
    pub fn next_towards(&self, target: usize) -> Vec<Option<usize>> {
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

    /// The sets of nodes that imply one another in a circle. Each is sorted, and so is the list.
    pub fn cycles(&self) -> Vec<Vec<usize>> {
        let mut cycles = Vec::new();
        for mut nodes in self.components() {
            if nodes.len() > 1 || self.implies[nodes[0]].contains(&nodes[0]) {
                nodes.sort_unstable();
                cycles.push(nodes);
            }
        }
        cycles.sort();
        cycles
    }

    /// The strongly connected components, by Kosaraju's algorithm. Each follows those it implies.
    fn components(&self) -> Vec<Vec<usize>> {
        let mut seen = FixedBitSet::with_capacity(self.implies.len());
        let mut order = Vec::new();
        for start in 0..self.implies.len() {
            order.extend(postorder(&self.implied_by, start, &mut seen));
        }
        seen.clear();
        let mut components = Vec::new();
        for start in order.into_iter().rev() {
            if !seen.contains(start) {
                components.push(postorder(&self.implies, start, &mut seen));
            }
        }
        components
    }
}

/// The unseen nodes that a depth-first search visits, each after those that it leads to.
fn postorder(edges: &[Vec<usize>], start: usize, seen: &mut FixedBitSet) -> Vec<usize> {
    let mut finished = Vec::new();
    if seen.put(start) {
        return finished;
    }
    let mut stack = vec![(start, edges[start].iter())];
    while let Some((node, successors)) = stack.last_mut() {
        if let Some(&next) = successors.find(|next| !seen.put(**next)) {
            stack.push((next, edges[next].iter()));
        } else {
            finished.push(*node);
            stack.pop();
        }
    }
    finished
}

fn reachable(edges: &[Vec<usize>], starts: impl IntoIterator<Item = usize>) -> FixedBitSet {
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
    use super::ImplicationGraph;

    #[test]
    fn a_component_holds_those_that_imply_one_another_and_follows_what_it_implies() {
        let mut rng = fastrand::Rng::with_seed(1);
        for size in (1..12).cycle().take(500) {
            let edges = (0..size).map(|_| (0..rng.usize(..3)).map(|_| rng.usize(..size)).collect());
            let graph = ImplicationGraph::of_edges(edges.collect());
            let components = graph.components();
            assert_eq!(components.concat().len(), size);
            let place = |node: usize| components.iter().position(|it| it.contains(&node)).unwrap();
            for (from, to) in (0..size).flat_map(|from| (0..size).map(move |to| (from, to))) {
                let [there, back] =
                    [(from, to), (to, from)].map(|(a, b)| graph.with_implied([a]).contains(b));
                assert_eq!(place(from) == place(to), there && back);
                assert!(!there || place(to) <= place(from));
            }
        }
    }
}
