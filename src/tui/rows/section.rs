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
                "Each of these standard userroles opens a part of the CMS. They are named \
                 xm.<feature>.user."
            }
            Self::RepositoryAccess => {
                "Each of these standard userroles gives a role, such as editor, in one or more \
                 domains. They are named xm.<feature>.<role>."
            }
            Self::DefaultUsers => {
                "Each of these standard userroles includes everything that a standard group \
                 needs. They are named xm.default-user.<group>."
            }
            Self::ProjectUserroles => {
                "This project or its plugins define these userroles. They are usually named \
                 <prefix>.<feature>.<function>."
            }
            Self::Domains => {
                "A domain is a part of the repository, such as a folder. Its rules say what it \
                 covers. Its authroles, which the CMS calls permissions, say who has which role \
                 there. Access from several domains adds up, and no domain takes access away."
            }
            Self::Roles => {
                "A role is a set of privileges, and can include other roles. People get a role \
                 within a domain, through an authrole."
            }
        }
    }
}
