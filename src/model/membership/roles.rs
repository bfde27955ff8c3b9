//! What a role gives, with the roles that it implies.

use crate::hcm::Provenance;
use crate::model::domains::{ASKERS_ROLE, Domain, Permission};
use crate::model::items::privilege::{self, Privileges};
use crate::model::items::{Item, prop};
use crate::model::security_model::Model;

impl Model {
    /// A role and those that it implies.
    pub fn resolved_roles(&self, role: &str) -> impl Iterator<Item = &Item> + use<'_> {
        let positions = self
            .role_implications
            .with_implied(self.roles.position(role));
        positions.into_ones().map(|position| &self.roles[position])
    }

    /// All that a role gives, with each aggregate replaced by its parts.
    pub fn privileges_of(&self, role: &str) -> Privileges<'_> {
        self.resolved_roles(role)
            .flat_map(|role| role.names(prop::PRIVILEGES))
            .flat_map(privilege::parts)
            .collect()
    }

    /// Whether a role's privileges could only be in a module that is not loaded.
    pub fn is_unknown_role(&self, role: &str) -> bool {
        let Some(item) = self.roles.named(role) else {
            return true;
        };
        let is_built_in = item.node.origin().is_some_and(|origin| {
            self.config.module(origin.module()).provenance == Provenance::Platform
        });
        // The built-in enterprise roles are only names, because what they give is not public.
        item.node.is_partial() || (is_built_in && self.privileges_of(role).is_empty())
    }

    /// What `__role__` stands for in a domain, for someone with these permissions: their roles
    /// there, including implied ones. It is left empty if no rule of the domain uses `__role__`.
    pub fn roles_for_role_facet<'m>(
        &'m self,
        domain: &Domain,
        permissions: impl Iterator<Item = Permission<'m>>,
    ) -> Vec<&'m str> {
        let mut facets = domain.facets_about_the_asker();
        if !facets.any(|facet| facet.value == ASKERS_ROLE) {
            return Vec::new();
        }
        let mut roles = Vec::new();
        for permission in permissions {
            if std::ptr::eq(permission.domain, domain) {
                let resolved = self.resolved_roles(permission.role());
                roles.extend(resolved.map(|role| role.name.as_str()));
            }
        }
        roles
    }
}
