//! What someone holds, and what that comes to at one node.

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::level::{Level, LevelRange};
use crate::hcm::{NodePath, Origin};
use crate::model::Model;
use crate::model::Permission;
use crate::model::Subject;
use crate::model::Verdict;
use crate::model::privilege::{self, Privileges, READ, WRITE};

/// What a role comes to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Power {
    pub reads: bool,
    pub level: Level,
    pub is_unknown: bool,
}

/// An authrole that binds someone. It goes by position, so it can be kept beside its model.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct BoundAuthrole {
    pub domain: u32,
    pub authrole: u32,
    pub power: Power,
    /// Of the name that binds.
    pub origin: Option<Origin>,
}

impl BoundAuthrole {
    pub fn permission(self, model: &Model) -> Permission<'_> {
        let domain = &model.domains[self.domain as usize];
        Permission {
            domain,
            authrole: &domain.authroles[self.authrole as usize],
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Holdings {
    /// In order of domain.
    pub all: Vec<BoundAuthrole>,
    pub domains: FixedBitSet,
}

/// A user or any member of a group, ready for questions about many nodes.
#[derive(Debug, Clone)]
pub struct Holder<'m> {
    pub subject: Subject<'m>,
    pub(super) holdings: Holdings,
}

impl Holder<'_> {
    /// The paths that the rules of its domains name. `model` is the one that it was made from.
    pub fn places<'m>(&self, model: &'m Model) -> impl Iterator<Item = &'m NodePath> {
        let domains = self
            .holdings
            .all
            .chunk_by(|a, b| a.domain == b.domain)
            .map(|it| it[0].permission(model).domain);
        domains
            .flat_map(|domain| domain.counted_rules())
            .flat_map(|rule| &rule.facets)
            .filter_map(|it| it.target.as_ref())
    }
}

/// Makes holders. Each role is worked out once.
pub struct Holders<'m> {
    model: &'m Model,
    powers: Vec<std::sync::OnceLock<Power>>,
}

impl<'m> Holders<'m> {
    pub fn of(model: &'m Model) -> Self {
        Self {
            model,
            powers: model.roles.iter().map(|_| Default::default()).collect(),
        }
    }

    fn power(&self, role: &str) -> Power {
        let work_out = || {
            let privileges = self.model.privileges_of(role);
            Power {
                reads: privileges.contains(READ),
                level: Level::of(&privileges),
                is_unknown: self.model.is_unknown_role(role),
            }
        };
        self.model
            .roles
            .position(role)
            .map_or_else(work_out, |position| {
                *self.powers[position].get_or_init(work_out)
            })
    }

    pub fn holder(&self, subject: Subject<'m>) -> Holder<'m> {
        let holdings = self
            .model
            .permissions_of(&subject)
            .into_iter()
            .map(|(permission, by)| {
                let (domain, authrole) = self.model.domains.position_of(permission);
                BoundAuthrole {
                    domain,
                    authrole,
                    power: self.power(permission.role()),
                    origin: permission.origin_of(by),
                }
            });
        let all: Vec<_> = holdings.collect();
        let mut domains = FixedBitSet::with_capacity(self.model.domains.len());
        domains.extend(all.iter().map(|holding| holding.domain as usize));
        Holder {
            holdings: Holdings { all, domains },
            subject,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct EffectiveAccess {
    /// With every ancestor.
    pub(super) readable: Verdict,
    /// By a rule that matches the node itself.
    pub(super) reads_directly: Verdict,
    /// The holdings that apply, each with how sure that is.
    pub(super) acting: SmallVec<[(BoundAuthrole, Verdict); 2]>,
}

/// Both have the name of each aggregate whose parts are all there.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rights<'m> {
    pub granted: Privileges<'m>,
    pub conditional: Privileges<'m>,
}

impl EffectiveAccess {
    pub fn rating(&self) -> LevelRange {
        let level_if = |enough: Verdict| {
            let seen = if self.reads_directly >= enough {
                Level::Read
            } else {
                Level::SeesFolder
            };
            let acting = self
                .acting
                .iter()
                .filter(|(it, verdict)| *verdict >= enough && it.power.level > Level::Read);
            if self.readable >= enough {
                acting.map(|(it, _)| it.power.level).fold(seen, Level::max)
            } else {
                Level::None
            }
        };
        LevelRange::by(
            level_if,
            self.acting
                .iter()
                .any(|(holding, _)| holding.power.is_unknown),
        )
    }

    pub fn rights<'m>(&self, model: &'m Model) -> Rights<'m> {
        let privileges_if = |enough: Verdict| {
            let acting = self.acting.iter().filter(|(_, verdict)| *verdict >= enough);
            let mut all: Privileges<'m> = acting
                .flat_map(|(it, _)| model.privileges_of(it.permission(model).role()))
                .collect();
            all.insert(READ);
            all.retain(|name| self.readable >= enough || !(*name == READ || WRITE.contains(name)));
            privilege::with_aggregates(&all)
        };
        let granted = privileges_if(Verdict::Yes);
        Rights {
            conditional: &privileges_if(Verdict::Maybe) - &granted,
            granted,
        }
    }
}
