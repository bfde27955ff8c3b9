//! The evaluator's answer for one holder at one node, as privileges and as a level.

use smallvec::SmallVec;

use super::holder::BoundAuthrole;
use super::level::{Level, LevelRange};
use crate::model::privilege::{self, Privileges, READ, WRITE};
use crate::model::{Model, Verdict};

/// What one holder can do at one node.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct EffectiveAccess {
    /// Whether the node can be read, which needs all its ancestors to be readable.
    pub(super) is_readable: Verdict,
    /// Whether a domain that gives `jcr:read` matches the node itself, whatever its ancestors.
    pub(super) has_direct_read: Verdict,
    pub(super) applied: SmallVec<[AppliedAuthrole; 2]>,
}

/// An authrole of the holder whose domain applies to the node, or may do so.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct AppliedAuthrole {
    pub authrole: BoundAuthrole,
    pub certainty: Verdict,
}

/// The privileges at a node. Each set also has the name of an aggregate whose parts are all there.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct EffectivePrivileges<'m> {
    pub granted: Privileges<'m>,
    /// These depend on something that is not known.
    pub conditional: Privileges<'m>,
}

impl EffectiveAccess {
    pub fn levels(&self) -> LevelRange {
        let mut possible = self.authroles(Verdict::Maybe);
        LevelRange {
            sure: self.level(Verdict::Yes),
            possible: self.level(Verdict::Maybe),
            has_unknown_role: possible.any(|authrole| authrole.role.is_unknown),
        }
    }

    pub fn privileges<'m>(&self, model: &'m Model) -> EffectivePrivileges<'m> {
        let granted = self.privileges_with(Verdict::Yes, model);
        let possible = self.privileges_with(Verdict::Maybe, model);
        EffectivePrivileges {
            conditional: &possible - &granted,
            granted,
        }
    }

    /// Whether an authrole gives this privilege here. A role that is not known may give any.
    pub(super) fn has(&self, privilege: &str, model: &Model) -> Verdict {
        if privilege == READ {
            return self.is_readable;
        }
        Verdict::any(self.applied.iter().map(|applied| {
            if applied.authrole.gives(privilege, model) {
                applied.certainty
            } else if applied.authrole.role.is_unknown {
                Verdict::Maybe
            } else {
                Verdict::No
            }
        }))
    }

    /// The authroles that apply with at least this certainty.
    pub(super) fn authroles(&self, certainty: Verdict) -> impl Iterator<Item = BoundAuthrole> {
        self.applied
            .iter()
            .filter(move |applied| applied.certainty >= certainty)
            .map(|applied| applied.authrole)
    }

    /// The highest level that is reached with at least this certainty.
    fn level(&self, certainty: Verdict) -> Level {
        if self.is_readable < certainty {
            return Level::None;
        }
        let mut level = if self.has_direct_read >= certainty {
            Level::Read
        } else {
            Level::SeesFolder
        };
        for authrole in self.authroles(certainty) {
            // Reading is not inherited from a document, and was decided above.
            if authrole.role.level > Level::Read {
                level = level.max(authrole.role.level);
            }
        }
        level
    }

    /// The privileges that are held with at least this certainty.
    fn privileges_with<'m>(&self, certainty: Verdict, model: &'m Model) -> Privileges<'m> {
        let mut privileges = Privileges::new();
        for authrole in self.authroles(certainty) {
            privileges.extend(model.privileges_of(authrole.permission(model).role()));
        }
        if self.is_readable >= certainty {
            privileges.insert(READ);
        } else {
            // brXM allows no write to a node that cannot be read.
            privileges.retain(|name| *name != READ && !WRITE.contains(name));
        }
        privilege::with_aggregates(&privileges)
    }
}
