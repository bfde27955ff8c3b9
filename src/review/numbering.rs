//! Rights, and sets of them as bits.

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use fixedbitset::{Block, FixedBitSet};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::hcm::{Name, NodePath};
use crate::security::{Model, Permission};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Right {
    ActiveAccount,
    Userrole(Name),
    Permission {
        domain: Name,
        role: Name,
        path: NodePath,
    },
    /// Held by a role.
    Privilege(Name),
    /// A part of the CMS, where its gate changed.
    Feature(Name),
}

impl fmt::Display for Right {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ActiveAccount => write!(out, "an active account"),
            Self::Userrole(name) | Self::Privilege(name) | Self::Feature(name) => write!(out, "{name}"),
            Self::Permission { domain, role, .. } => write!(out, "{role} on {domain}"),
        }
    }
}

/// Both lists are sorted.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Delta {
    pub gained: Vec<Arc<Right>>,
    pub lost: Vec<Arc<Right>>,
}

impl Delta {
    pub(super) fn covers(&self, other: &Self) -> bool {
        let within = |all: &[Arc<Right>], some: &[Arc<Right>]| some.iter().all(|it| all.binary_search(it).is_ok());
        within(&self.gained, &other.gained) && within(&self.lost, &other.lost)
    }
}

/// A right as a model has it.
#[derive(Clone, Copy)]
enum Numbered<'m> {
    ActiveAccount,
    Userrole(&'m str),
    Permission(Permission<'m>),
}

impl Numbered<'_> {
    fn right(self) -> Right {
        match self {
            Self::ActiveAccount => Right::ActiveAccount,
            Self::Userrole(name) => Right::Userrole(name.into()),
            Self::Permission(found @ Permission { domain, .. }) => Right::Permission {
                domain: domain.item.name.clone(),
                role: found.role().into(),
                path: domain.path.clone(),
            },
        }
    }
}

/// Numbers every right of either model, so that a principal's rights are one set of bits.
pub(super) struct Numbering<'m> {
    rights: Vec<(Numbered<'m>, OnceLock<Arc<Right>>)>,
    pub(super) userroles: FxHashMap<&'m str, usize>,
    pub(super) permissions: FxHashMap<(&'m str, &'m str), usize>,
    deltas: Mutex<FxHashMap<Bits, Arc<Delta>>>,
}

pub(super) const ACTIVE_BIT: usize = 0;

impl<'m> Numbering<'m> {
    pub(super) fn new([one, other]: [&'m Model; 2]) -> Self {
        let mut rights = vec![(Numbered::ActiveAccount, OnceLock::new())];
        let mut number = |right| {
            rights.push((right, OnceLock::new()));
            rights.len() - 1
        };
        let (mut userroles, mut permissions) = (FxHashMap::default(), FxHashMap::default());
        userroles.reserve(one.userroles.len());
        let other_userroles = other.userroles.names().take_while(|_| !Arc::ptr_eq(&one.userroles, &other.userroles));
        for name in one.userroles.names().chain(other_userroles) {
            userroles.entry(name).or_insert_with(|| number(Numbered::Userrole(name)));
        }
        let other_permissions = other.domains.permissions().take_while(|_| !Arc::ptr_eq(&one.domains, &other.domains));
        for found in one.domains.permissions().chain(other_permissions) {
            permissions
                .entry((&*found.domain.path, found.role()))
                .or_insert_with(|| number(Numbered::Permission(found)));
        }
        Self { rights, userroles, permissions, deltas: Mutex::default() }
    }

    fn right(&self, number: u32) -> Arc<Right> {
        let (numbered, right) = &self.rights[number as usize];
        Arc::clone(right.get_or_init(|| Arc::new(numbered.right())))
    }

    pub(super) fn empty(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.rights.len())
    }

    /// The very same one for the same bits.
    pub(super) fn delta(&self, bits: Bits) -> Arc<Delta> {
        let rights = |bits: &[u32]| {
            let mut rights: Vec<_> = bits.iter().map(|bit| self.right(*bit)).collect();
            rights.sort_unstable();
            rights
        };
        let mut deltas = self.deltas.lock().unwrap_or_else(PoisonError::into_inner);
        let new = |(gained, lost): &Bits| Arc::new(Delta { gained: rights(gained), lost: rights(lost) });
        Arc::clone(deltas.entry(bits).or_insert_with_key(new))
    }
}

/// The numbers of what is gained and of what is lost.
pub(super) type Bits = (SmallVec<[u32; 4]>, SmallVec<[u32; 4]>);

pub(super) const WORD: usize = Block::BITS as usize;

pub(super) fn compare(before: &FixedBitSet, after: &FixedBitSet) -> Option<Bits> {
    compare_words(0.., before.as_slice(), after.as_slice())
}

/// `words` says which word of a whole set each block is.
pub(super) fn compare_words(words: impl Iterator<Item = usize>, before: &[Block], after: &[Block]) -> Option<Bits> {
    let mut bits = Bits::default();
    for (word, (old, new)) in words.zip(before.iter().zip(after)) {
        for (mut only, found) in [(new & !old, &mut bits.0), (old & !new, &mut bits.1)] {
            while only != 0 {
                found.push((word * WORD) as u32 + only.trailing_zeros());
                only &= only - 1;
            }
        }
    }
    (before != after).then_some(bits)
}
