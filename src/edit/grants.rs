//! What is given to a user by name: memberships, userroles and authroles.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::PlanContext;
use crate::hcm::{Name, PropertyValue, ServerOrigin};
use crate::model::{ItemKind, Model, prop};

/// One thing that is given to a user by name. A membership through `*` is none.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grant {
    Group(Name),
    Userrole(Name),
    Authrole { domain: Name, name: Name },
}

impl Grant {
    pub const KINDS_IN_SHEET: [&'static str; 3] = ["group", "userrole", "authrole"];

    /// The column `kind` of the review sheet.
    pub fn kind_in_sheet(&self) -> &'static str {
        match self {
            Self::Group(_) => "group",
            Self::Userrole(_) => "userrole",
            Self::Authrole { .. } => "authrole",
        }
    }

    /// The column `grant` of the review sheet.
    pub fn name_in_sheet(&self) -> String {
        match self {
            Self::Group(name) | Self::Userrole(name) => name.to_string(),
            Self::Authrole { domain, name } => format!("{domain}/{name}"),
        }
    }

    /// The kind of item whose screen shows it.
    pub fn screen(&self) -> ItemKind {
        match self {
            Self::Group(_) => ItemKind::Group,
            Self::Userrole(_) => ItemKind::Userrole,
            Self::Authrole { .. } => ItemKind::Domain,
        }
    }

    /// By name, or only by kind if the viewer may not see it.
    pub fn in_words(&self, context: &PlanContext<'_>) -> String {
        let may_see = context.may_see;
        match self {
            Self::Group(name) if may_see(ItemKind::Group) => format!("group {name}"),
            Self::Group(_) => "a group".to_owned(),
            Self::Userrole(name) if may_see(ItemKind::Userrole) => format!("userrole {name}"),
            Self::Userrole(_) => "a userrole".to_owned(),
            Self::Authrole { domain, name } if may_see(ItemKind::Domain) => {
                format!("authrole {name} of domain {domain}")
            }
            Self::Authrole { .. } => "an authrole".to_owned(),
        }
    }
}

/// The grants of all users of one model. It takes one pass to make, and then each user is a lookup.
pub struct GrantIndex<'m> {
    by_user: FxHashMap<&'m str, Vec<(Grant, &'m PropertyValue)>>,
}

impl<'m> GrantIndex<'m> {
    pub fn of(model: &'m Model) -> Self {
        let mut by_user = FxHashMap::<_, Vec<_>>::default();
        let mut add = |user: &'m str, grant: Grant, value: &'m PropertyValue| {
            // An empty name in a list gives nothing.
            if !value.text.is_empty() {
                by_user.entry(user).or_default().push((grant, value));
            }
        };
        for group in &model.groups {
            for member in group.values(prop::MEMBERS) {
                add(&member.text, Grant::Group(group.name.clone()), member);
            }
        }
        for user in &model.users {
            for userrole in user.values(prop::USERROLES) {
                add(&user.name, Grant::Userrole(userrole.text.clone()), userrole);
            }
        }
        for permission in model.domains.permissions() {
            for user in permission.authrole.values(prop::USERS) {
                let grant = Grant::Authrole {
                    domain: permission.domain.item.name.clone(),
                    name: permission.authrole.name.clone(),
                };
                add(&user.text, grant, user);
            }
        }
        Self { by_user }
    }

    /// The name need not be that of a user of this model.
    pub fn grants_of(&self, user: &str) -> BTreeSet<Grant> {
        self.listings(user)
            .map(|(grant, _)| grant.clone())
            .collect()
    }

    /// Without those that the YAML has taken away, and that a server has only because no migration was written.
    pub fn intended_grants_of(&self, user: &str) -> BTreeSet<Grant> {
        let mut grants = BTreeSet::new();
        for (grant, value) in self.listings(user) {
            if ServerOrigin::of(value.origin.source) != Some(ServerOrigin::Dropped) {
                grants.insert(grant.clone());
            }
        }
        grants
    }

    fn listings(&self, user: &str) -> impl Iterator<Item = &(Grant, &'m PropertyValue)> {
        self.by_user.get(user).into_iter().flatten()
    }
}
