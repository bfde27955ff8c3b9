//! The headings under which the Userroles and Permissions screens list their items.

use crate::model::{Item, ItemKind};
use crate::session::GatedModel;

/// In the order in which they are shown.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Section {
    FeatureToggles,
    RepositoryAccess,
    DefaultUsers,
    ProjectUserroles,
    Domains,
    Roles,
}

impl Section {
    /// Users and groups are listed without headings.
    pub fn of(gated: &GatedModel, kind: ItemKind, item: &Item) -> Option<Self> {
        match kind {
            ItemKind::User | ItemKind::Group => None,
            ItemKind::Userrole => Some(Self::of_userrole(gated, item)),
            ItemKind::Domain => Some(Self::Domains),
            ItemKind::Role => Some(Self::Roles),
        }
    }

    fn of_userrole(gated: &GatedModel, userrole: &Item) -> Self {
        if !userrole.name.starts_with("xm.") || gated.is_created_by_project(userrole) {
            Self::ProjectUserroles
        } else if userrole.name.starts_with("xm.default-user.") {
            Self::DefaultUsers
        } else if userrole.name.ends_with(".user") {
            Self::FeatureToggles
        } else {
            Self::RepositoryAccess
        }
    }

    pub fn kind(self) -> ItemKind {
        match self {
            Self::FeatureToggles
            | Self::RepositoryAccess
            | Self::DefaultUsers
            | Self::ProjectUserroles => ItemKind::Userrole,
            Self::Domains => ItemKind::Domain,
            Self::Roles => ItemKind::Role,
        }
    }

    pub fn items(self, gated: &GatedModel) -> impl Iterator<Item = &Item> {
        let items = gated.items(self.kind()).iter();
        items.filter(move |item| Self::of(gated, self.kind(), item) == Some(self))
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::FeatureToggles => "Feature toggles",
            Self::RepositoryAccess => "Repository access",
            Self::DefaultUsers => "Default users",
            Self::ProjectUserroles => "Project's own",
            Self::Domains => "Domains",
            Self::Roles => "Roles",
        }
    }

    pub fn explanation(self) -> &'static str {
        match self {
            Self::FeatureToggles => {
                "Standard userroles named xm.<feature>.user. Each opens a part of the CMS."
            }
            Self::RepositoryAccess => {
                "Standard userroles named xm.<feature>.<role>. A domain binds each to a role on \
                 some nodes."
            }
            Self::DefaultUsers => {
                "Standard userroles named xm.default-user.<group>. Each implies all that a \
                 standard group needs."
            }
            Self::ProjectUserroles => {
                "The userroles that this project or its plugins define, by convention as \
                 <prefix>.<feature>.<function>."
            }
            Self::Domains => {
                "A domain's rules say which nodes it covers, and its authroles who holds which \
                 role there. Grants add up, and nothing denies."
            }
            Self::Roles => {
                "A role is a set of privileges, and may imply other roles. An authrole gives one \
                 within its domain."
            }
        }
    }
}
