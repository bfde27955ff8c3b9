//! Sources that define only children of one node, as most do. After a change, a merge passes over them quickly.

use std::hash::BuildHasher;

use fixedbitset::FixedBitSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::{Definition, NodePath};

/// Definitions that are all rooted at children of one node, and of which none is a deletion.
#[derive(Debug)]
pub(super) struct Siblings {
    pub parent: NodePath,
    /// One for each definition, at hand without following a pointer.
    marks: SmallVec<[u16; 8]>,
}

fn mark_of(name: &str) -> u16 {
    FxBuildHasher.hash_one(name) as u16
}

impl Siblings {
    pub fn among(definitions: &[Definition]) -> Option<Self> {
        let parent = definitions.first()?.parent.clone()?;
        let is_child = |it: &Definition| it.parent.as_ref() == Some(&parent) && !it.node.delete;
        let marks = || {
            definitions
                .iter()
                .map(|definition| mark_of(&definition.node.name))
                .collect()
        };
        definitions.iter().all(is_child).then(|| Self {
            parent,
            marks: marks(),
        })
    }

    /// The positions of the definitions that have one of the names, and of a few others.
    pub fn passing(&self, sieve: &Sieve) -> impl Iterator<Item = usize> {
        let marks = self
            .marks
            .iter()
            .enumerate()
            .take_while(|_| !sieve.0.is_empty());
        marks
            .filter(|(_, mark)| sieve.0.contains(usize::from(**mark)))
            .map(|(position, _)| position)
    }
}

/// Lets some names pass, and by chance a few more.
#[derive(Default)]
pub(super) struct Sieve(FixedBitSet);

impl Sieve {
    pub fn of<'n>(names: impl Iterator<Item = &'n str>) -> Self {
        Self(names.map(|name| usize::from(mark_of(name))).collect())
    }
}
