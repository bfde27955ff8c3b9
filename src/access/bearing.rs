//! The domains that bear on one node, and which of them someone holds.

use std::cmp::Ordering;
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::fit::DomainMatch;
use super::standing::{BoundAuthrole, Holdings};
use crate::hcm::NodePath;
use crate::model::Verdict;

const FEW_DOMAINS: usize = 32;

/// A domain that may bear on a node, for anyone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct MatchedDomain {
    pub domain: u32,
    pub fit: DomainMatch,
    pub turns_on_asker: bool,
}

impl MatchedDomain {
    /// Whether it gives nothing here but the way to a node below.
    pub fn only_passes(&self) -> bool {
        !self.turns_on_asker
            && self.fit.direct == Verdict::No
            && self.fit.acting(Verdict::Maybe) == Verdict::No
    }
}

/// Those of one node, in order of domain.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Bearings {
    /// Near the root these are nearly all domains, and any one of them is as good as the others.
    pub passing: Vec<MatchedDomain>,
    pub others: Vec<MatchedDomain>,
}

/// The bearings at the nodes that many domains bear on. Those lie high up, so nearly every trail comes by them.
#[derive(Debug, Default)]
pub(super) struct Landmarks(Mutex<FxHashMap<NodePath, Bearings>>);

impl Landmarks {
    pub fn recall(&self, path: &NodePath) -> Option<Bearings> {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .get(path)
            .cloned()
    }

    pub fn note_if_many(&self, path: &NodePath, bearings: &Bearings) {
        if bearings.passing.len() + bearings.others.len() > FEW_DOMAINS {
            self.0
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(path.clone(), bearings.clone());
        }
    }
}

/// Each bearing with the holdings in its domain, if any. Either list may be long, so each leaps to the other's next.
pub(super) fn held_of<'b, 'h>(
    mut bearings: &'b [MatchedDomain],
    held: &'h Holdings,
) -> impl Iterator<Item = (&'h [BoundAuthrole], &'b MatchedDomain)> {
    let mut holdings = &held.all[..];
    std::iter::from_fn(move || {
        loop {
            // Of a few, most are not held, and a bit tells that sooner than a search.
            while bearings.len() <= FEW_DOMAINS
                && !held.domains.contains(bearings.first()?.domain as usize)
            {
                bearings = &bearings[1..];
            }
            let (held, bearing) = (holdings.first()?.domain, bearings.first()?);
            match held.cmp(&bearing.domain) {
                Ordering::Less => {
                    holdings =
                        &holdings[holdings.partition_point(|it| it.domain < bearing.domain)..]
                }
                Ordering::Greater => {
                    bearings = &bearings[bearings.partition_point(|it| it.domain < held)..]
                }
                Ordering::Equal => {
                    let in_one;
                    (in_one, holdings) = holdings
                        .split_at(holdings.iter().take_while(|it| it.domain == held).count());
                    bearings = &bearings[1..];
                    return Some((in_one, bearing));
                }
            }
        }
    })
}
