//! Rights, and a number for each.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::lens::Bits;
use crate::hcm::{Name, NodePath};
use crate::model::{Model, Permission};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
            Self::Userrole(name) | Self::Privilege(name) | Self::Feature(name) => {
                write!(out, "{name}")
            }
            Self::Permission { domain, role, .. } => write!(out, "{role} on {domain}"),
        }
    }
}

/// Both lists are sorted.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Delta {
    pub gained: Vec<Arc<Right>>,
    pub lost: Vec<Arc<Right>>,
}

impl Delta {
    pub(super) fn covers(&self, other: &Self) -> bool {
        let within = |all: &[Arc<Right>], some: &[Arc<Right>]| {
            some.iter().all(|it| all.binary_search(it).is_ok())
        };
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
///
/// Those of the later model go by their positions there: first its userroles, then its authroles.
pub(super) struct Numbering<'m> {
    later: &'m Model,
    /// The rights that only the earlier model has. Their numbers come last.
    gone: Vec<Numbered<'m>>,
    gone_userroles: FxHashMap<&'m str, usize>,
    /// By domain and role. Empty if the two models share their domains.
    earlier_permissions: FxHashMap<(&'m str, &'m str), usize>,
    made: Mutex<Made>,
}

#[derive(Default)]
struct Made {
    /// By number.
    rights: Vec<Option<Arc<Right>>>,
    deltas: FxHashMap<Bits, Arc<Delta>>,
}

pub(super) const ACTIVE_BIT: usize = 0;
const FIRST_USERROLE: usize = 1;

impl<'m> Numbering<'m> {
    pub(super) fn new([earlier, later]: [&'m Model; 2]) -> Self {
        let (gone, gone_userroles, earlier_permissions, made) = Default::default();
        let mut numbering = Self {
            later,
            gone,
            gone_userroles,
            earlier_permissions,
            made,
        };
        if !earlier.userroles.has_names_of(&later.userroles) {
            for name in earlier
                .userroles
                .names()
                .filter(|name| later.userroles.position(name).is_none())
            {
                numbering.gone_userroles.insert(name, numbering.count());
                numbering.gone.push(Numbered::Userrole(name));
            }
        }
        if !Arc::ptr_eq(&earlier.domains, &later.domains) {
            for found in later
                .domains
                .permissions()
                .chain(earlier.domains.permissions())
            {
                let (kept, next) = (numbering.later_permission(found), numbering.count());
                numbering
                    .earlier_permissions
                    .entry((&*found.domain.path, found.role()))
                    .or_insert_with(|| {
                        numbering
                            .gone
                            .extend(kept.is_none().then_some(Numbered::Permission(found)));
                        kept.unwrap_or(next)
                    });
            }
        }
        numbering
    }

    fn first_permission(&self) -> usize {
        FIRST_USERROLE + self.later.userroles.len()
    }

    fn first_gone(&self) -> usize {
        self.first_permission() + self.later.domains.authrole_count()
    }

    pub(super) fn count(&self) -> usize {
        self.first_gone() + self.gone.len()
    }

    /// Of a userrole that either model has.
    pub(super) fn userrole(&self, name: &str) -> usize {
        self.later
            .userroles
            .position(name)
            .map_or_else(|| self.gone_userroles[name], |at| FIRST_USERROLE + at)
    }

    pub(super) fn userrole_at(&self, model: &Model, position: usize) -> usize {
        match model.userroles.has_names_of(&self.later.userroles) {
            true => FIRST_USERROLE + position,
            false => self.userrole(&model.userroles[position].name),
        }
    }

    fn later_permission(&self, found: Permission<'_>) -> Option<usize> {
        self.later
            .domains
            .number_of_role(found)
            .map(|number| self.first_permission() + number)
    }

    pub(super) fn permission(&self, found: Permission<'_>) -> usize {
        self.later_permission(found)
            .unwrap_or_else(|| self.earlier_permissions[&(&*found.domain.path, found.role())])
    }

    fn numbered(&self, number: usize) -> Numbered<'m> {
        match number {
            ACTIVE_BIT => Numbered::ActiveAccount,
            _ if number < self.first_permission() => {
                Numbered::Userrole(&self.later.userroles[number - FIRST_USERROLE].name)
            }
            _ if number < self.first_gone() => Numbered::Permission(
                self.later
                    .domains
                    .numbered(number - self.first_permission()),
            ),
            _ => self.gone[number - self.first_gone()],
        }
    }

    /// The very same one for the same bits.
    pub(super) fn delta(&self, bits: Bits) -> Arc<Delta> {
        let Made { rights, deltas } =
            &mut *self.made.lock().unwrap_or_else(PoisonError::into_inner);
        rights.resize(self.count(), None);
        let mut sorted = |bits: &[u32]| {
            let new = |number: usize| Arc::new(self.numbered(number).right());
            let mut all: Vec<_> = bits
                .iter()
                .map(|bit| *bit as usize)
                .map(|at| Arc::clone(rights[at].get_or_insert_with(|| new(at))))
                .collect();
            all.sort();
            all
        };
        let new = |(gained, lost): &Bits| {
            Arc::new(Delta {
                gained: sorted(gained),
                lost: sorted(lost),
            })
        };
        Arc::clone(deltas.entry(bits).or_insert_with_key(new))
    }
}
