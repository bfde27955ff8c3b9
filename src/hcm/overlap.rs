//! Tells which sources meet another in the merge. One that meets none has no fault but those that reading it shows,
//! so a check of the whole project need not keep it in memory.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Definition, Node, NodeDefinition};

/// Where a source has a say.
#[derive(Default)]
pub struct Footprint {
    /// The hashed path of each node that it defines.
    paths: Vec<u64>,
    meets_merged: bool,
}

impl Footprint {
    /// `merged` is the tree of the sources that are merged already.
    pub fn new(definitions: &[Definition], merged: &Node) -> Self {
        let mut footprint = Self::default();
        for definition in definitions {
            let place = definition
                .segments()
                .fold((0, Some(merged)), |place, name| {
                    footprint.enter(place, name)
                });
            footprint.define(place, &definition.node);
        }
        footprint.paths.shrink_to_fit();
        footprint
    }

    fn enter<'n>(
        &mut self,
        (path, parent): (u64, Option<&'n Node>),
        name: &str,
    ) -> (u64, Option<&'n Node>) {
        // Below a removal a definition is skipped, and in a federated folder its order is checked.
        self.meets_merged |= parent.is_some_and(|parent| {
            parent
                .rare
                .as_ref()
                .is_some_and(|rare| !rare.idle.is_empty())
                || parent.gone_child(name).is_some()
                || parent.primary_type() == Some("hipposys:federateddomainfolder")
        });
        (
            FxBuildHasher.hash_one((path, name)),
            parent
                .and_then(|parent| parent.child(name))
                .map(|child| &**child),
        )
    }

    fn define(&mut self, place: (u64, Option<&Node>), definition: &NodeDefinition) {
        self.paths.push(place.0);
        self.meets_merged |= place.1.is_some();
        for child in &definition.children {
            let inner = self.enter(place, &child.name);
            self.define(inner, child);
        }
    }
}

/// For each source, whether it has to be merged.
pub fn meet_others(footprints: &[Footprint]) -> Vec<bool> {
    // Sorted, they take less room than in a table.
    let mut all = footprints
        .iter()
        .map(|footprint| &footprint.paths[..])
        .collect::<Vec<_>>()
        .concat();
    all.sort_unstable();
    let shared: FxHashSet<_> = all
        .windows(2)
        .filter(|pair| pair[0] == pair[1])
        .map(|pair| pair[0])
        .collect();
    footprints
        .iter()
        .map(|it| it.meets_merged || it.paths.iter().any(|path| shared.contains(path)))
        .collect()
}
