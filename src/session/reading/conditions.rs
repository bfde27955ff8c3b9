//! `diff --fail-on`: whether a change meets a condition, and for whom.

use std::collections::{BTreeMap, BTreeSet};

use super::revisions::RevisionDiff;
use super::scripts::scripts_about_security;
use crate::diff::{Direction, ModelDiff};
use crate::model::{ItemKind, Principal};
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
    /// The places of the updater scripts that may meet it. They count, since nobody can tell.
    pub scripts: Vec<String>,
}

impl TestedCondition {
    pub fn is_met(&self) -> bool {
        !self.met_by.is_empty() || !self.scripts.is_empty()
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
                DiffCondition::AdminGain => administrative_gains_of_anyone(view),
                DiffCondition::Loss => view.holders_who(Direction::Loss),
            };
            for (principal, what) in found {
                met_by.entry(principal).or_default().extend(what);
            }
        }
        TestedCondition {
            condition,
            met_by,
            scripts: scripts_about_security(&self.diff),
        }
    }
}

/// A new userrole that nobody is given is no gain.
fn administrative_gains_of_anyone(view: &ModelDiff) -> BTreeMap<Principal, BTreeSet<String>> {
    let mut gains = administrative_gains(view);
    let is_new_userrole = |Principal { kind, name }: &Principal| {
        *kind == ItemKind::Userrole && view.before.item(*kind, name).is_none()
    };
    if gains.keys().all(is_new_userrole) && view.holders_who(Direction::Gain).is_empty() {
        gains.clear();
    }
    gains
}
