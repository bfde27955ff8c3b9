//! The privileges that roles carry.

use std::collections::BTreeSet;

use super::domain::{Domain, Permission};
use super::facet::Facet;
use super::model::Model;
use super::schema::prop;
use super::subject::Subject;
use crate::hcm::Provenance;

/// What `jcr:` stands for, in the expanded form of a name.
const JCR_NAMESPACE: &str = "{http://www.jcp.org/jcr/1.0}";
pub const READ: &str = "jcr:read";
/// What `jcr:write` stands for.
pub const WRITE: [&str; 4] = [
    "jcr:modifyProperties",
    "jcr:addChildNodes",
    "jcr:removeNode",
    "jcr:removeChildNodes",
];
/// What `jcr:all` stands for besides `jcr:write`.
const REST_OF_ALL: [&str; 8] = [
    READ,
    "jcr:readAccessControl",
    "jcr:modifyAccessControl",
    "jcr:lockManagement",
    "jcr:versionManagement",
    "jcr:nodeTypeManagement",
    "jcr:retentionManagement",
    "jcr:lifecycleManagement",
];

pub type Privileges<'m> = BTreeSet<&'m str>;

pub fn standard() -> impl Iterator<Item = &'static str> {
    ["jcr:all", "jcr:write"]
        .into_iter()
        .chain(WRITE)
        .chain(REST_OF_ALL)
}

/// What an aggregate stands for; any other privilege stands for itself.
pub fn parts(privilege: &str) -> Vec<&str> {
    let expanded = privilege
        .strip_prefix(JCR_NAMESPACE)
        .and_then(|name| standard().find(|it| it[4..] == *name));
    match expanded.unwrap_or(privilege) {
        "jcr:write" => WRITE.to_vec(),
        "jcr:all" => WRITE.into_iter().chain(REST_OF_ALL).collect(),
        other => vec![other],
    }
}

/// With the name of each aggregate whose parts are all there.
pub fn with_aggregates<'m>(privileges: &Privileges<'m>) -> Privileges<'m> {
    let whole = |aggregate: &&str| {
        parts(aggregate)
            .iter()
            .all(|part| privileges.contains(part))
    };
    privileges
        .iter()
        .copied()
        .chain(["jcr:write", "jcr:all"].into_iter().filter(whole))
        .collect()
}

/// With each aggregate in place of its parts.
pub fn condensed<'m>(privileges: &Privileges<'m>) -> Vec<&'m str> {
    let mut all = with_aggregates(privileges);
    if all.contains("jcr:all") {
        all.retain(|privilege| {
            *privilege == "jcr:all" || !standard().any(|standard| standard == *privilege)
        });
    } else if all.contains("jcr:write") {
        all.retain(|privilege| !WRITE.contains(privilege));
    }
    all.into_iter().collect()
}

impl Model {
    /// A role and those that it implies.
    pub fn resolved_roles(&self, role: &str) -> impl Iterator<Item = &super::Item> + use<'_> {
        self.role_implications
            .closure(self.roles.position(role))
            .into_ones()
            .map(|position| &self.roles[position])
    }

    /// The roles, implied ones included, that these permissions give in one domain. None where no rule asks.
    pub fn roles_in<'m>(
        &'m self,
        domain: &Domain,
        held: impl Iterator<Item = Permission<'m>>,
    ) -> Vec<&'m str> {
        if !domain
            .facets_about_the_asker()
            .any(|facet| facet.value == "__role__")
        {
            return Vec::new();
        }
        let here = held.filter(|permission| std::ptr::eq(permission.domain, domain));
        here.flat_map(|permission| self.resolved_roles(permission.role()))
            .map(|role| &*role.name)
            .collect()
    }

    /// The facet on which login fails for the subject, with the domain that has it and gives them read.
    pub fn facet_that_breaks_login<'m>(
        &'m self,
        subject: &Subject<'m>,
    ) -> Option<(&'m Domain, &'m Facet)> {
        if !self.domains.can_break_a_login {
            return None;
        }
        self.permissions_of(subject)
            .into_iter()
            .find_map(|(permission, _)| {
                let facet = permission
                    .domain
                    .counted_rules()
                    .flat_map(|rule| &rule.facets)
                    .find(|it| it.breaks_login())?;
                self.privileges_of(permission.role())
                    .contains(READ)
                    .then_some((permission.domain, facet))
            })
    }

    /// Whether a role's privileges could only be in a module that is not loaded.
    pub fn is_unknown_role(&self, role: &str) -> bool {
        let Some(item) = self.roles.named(role) else {
            return true;
        };
        let is_platforms = |origin: crate::hcm::Origin| {
            self.config.module(origin.module()).provenance == Provenance::Platform
        };
        // The built-in enterprise roles are names alone: what they give is not public.
        item.node.is_partial()
            || (item.node.origin().is_some_and(is_platforms) && self.privileges_of(role).is_empty())
    }

    /// All that a role gives, with aggregates taken apart.
    pub fn privileges_of(&self, role: &str) -> Privileges<'_> {
        self.resolved_roles(role)
            .flat_map(|role| role.names(prop::PRIVILEGES))
            .flat_map(parts)
            .collect()
    }
}
