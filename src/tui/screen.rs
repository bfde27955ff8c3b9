//! The screens in the bar.

use crate::security::{Kind, SystemPanel};
use crate::session::{GatedModel, panel_of};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Screen {
    Users,
    Groups,
    Userroles,
    Permissions,
    Problems,
    System,
}

impl Screen {
    pub const ALL: [Self; 6] =
        [Self::Users, Self::Groups, Self::Userroles, Self::Permissions, Self::Problems, Self::System];

    pub fn title(self) -> &'static str {
        ["Users", "Groups", "Userroles", "Permissions", "Problems", "System"][self as usize]
    }

    pub fn of(kind: Kind) -> Self {
        Self::ALL[panel_of(kind) as usize]
    }

    /// What `n` makes here.
    pub fn kinds(self) -> &'static [Kind] {
        match self {
            Self::Users => &[Kind::User],
            Self::Groups => &[Kind::Group],
            Self::Userroles => &[Kind::Userrole],
            Self::Permissions => &[Kind::Domain, Kind::Role],
            Self::Problems | Self::System => &[],
        }
    }

    /// What it would take to open it. Problems speaks of every kind, so it needs them all.
    pub fn lock(self, gated: &GatedModel) -> Option<&str> {
        match self {
            Self::System => gated.lock_on(SystemPanel::Information),
            Self::Problems => Kind::ALL.into_iter().find_map(|kind| gated.lock_on_kind(kind)),
            _ => gated.lock_on_kind(self.kinds()[0]),
        }
    }

    pub fn shifted(self, by: isize) -> Self {
        Self::ALL[(self as isize + by).rem_euclid(Self::ALL.len() as isize) as usize]
    }
}
