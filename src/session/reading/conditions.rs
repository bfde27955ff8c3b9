//! `diff --fail-on`: whether a change meets a condition, and for whom.

use std::collections::{BTreeMap, BTreeSet};

use super::revisions::RevisionDiff;
use crate::diff::Direction;
use crate::model::Principal;
use crate::session::guard::administrative_gains;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum DiffCondition {
    Gain,
    AdminGain,
    Loss,
}

pub struct TestedCondition {
    pub condition: DiffCondition,
    /// Those who meet it, each with what they gain or lose, in words.
    pub met_by: BTreeMap<Principal, BTreeSet<String>>,
}

impl TestedCondition {
    pub fn is_met(&self) -> bool {
        !self.met_by.is_empty()
    }
}

impl RevisionDiff {
    /// It looks at all that `diff` shows. Only a viewer who sees everything gets a `RevisionDiff`.
    pub fn test(&self, condition: DiffCondition) -> TestedCondition {
        let views: Vec<_> = match &self.diff.server {
            Some(server) => vec![server],
            None => self.diff.views().collect(),
        };
        let mut met_by: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for view in views {
            let found = match condition {
                DiffCondition::Gain => view.holders_who(Direction::Gain),
                DiffCondition::AdminGain => administrative_gains(view),
                DiffCondition::Loss => view.holders_who(Direction::Loss),
            };
            for (principal, what) in found {
                met_by.entry(principal).or_default().extend(what);
            }
        }
        TestedCondition { condition, met_by }
    }
}
