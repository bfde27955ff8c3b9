//! What a principal can gain or lose.

use std::fmt;
use std::sync::Arc;

use crate::hcm::{Name, NodePath};
use crate::model::Principal;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Right {
    ActiveAccount,
    Userrole(Name),
    /// A role in the domain at `path`, whichever authrole gives it.
    Permission {
        domain: Name,
        role: Name,
        path: NodePath,
    },
    /// Only a role gains or loses a privilege.
    Privilege(Name),
    /// A part of the CMS. It is listed only when it demands other userroles than before, because
    /// otherwise the userroles say the same.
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

/// The rights that someone gains and loses. Both lists are sorted.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Delta {
    pub gained: Vec<Arc<Right>>,
    pub lost: Vec<Arc<Right>>,
}

impl Delta {
    pub(super) fn is_empty(&self) -> bool {
        self.gained.is_empty() && self.lost.is_empty()
    }

    /// Whether this has every gain and every loss of the other.
    pub(super) fn covers(&self, other: &Self) -> bool {
        is_subset(&other.gained, &self.gained) && is_subset(&other.lost, &self.lost)
    }
}

fn is_subset(some: &[Arc<Right>], sorted: &[Arc<Right>]) -> bool {
    some.iter().all(|right| sorted.binary_search(right).is_ok())
}

/// What one user, group, userrole or role gains and loses.
#[derive(Debug, Clone)]
pub struct AccessChange {
    /// A user need not be defined in either model: a member of a group may exist only on the server.
    pub principal: Principal,
    /// Users, groups and userroles with equal deltas share one `Arc`, so they can be grouped by it.
    pub delta: Arc<Delta>,
}
