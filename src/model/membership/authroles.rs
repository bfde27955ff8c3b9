//! Which authroles bind someone.
//!
//! brXM does this in two steps. A query first selects the domains in which an authrole lists the
//! escaped form of one of the user's names. Only in those domains does it then compare the names
//! themselves. So a name that escaping changes, such as `a@b.com`, can be listed and not bind.

use crate::model::domains::{Binding, Domain, Permission};
use crate::model::items::names::{EVERYONE, escaped_twin};
use crate::model::items::{ItemKind, Subject};
use crate::model::security_model::Model;

impl Model {
    /// Each authrole that binds the subject, once, with the most direct name by which it does. In
    /// order of domain.
    pub fn permissions_of<'m>(
        &'m self,
        subject: &Subject<'m>,
    ) -> Vec<(Permission<'m>, Binding<'m>)> {
        let mut listing = self.authroles_listing(subject);
        listing.retain(|(permission, binding)| self.binds(subject, permission.domain, *binding));
        listing
    }

    /// The authroles that list one of the subject's names and yet give it nothing.
    pub fn unbound_permissions_of<'m>(
        &'m self,
        subject: &Subject<'m>,
    ) -> Vec<(Permission<'m>, Binding<'m>)> {
        let mut listing = self.authroles_listing(subject);
        listing.retain(|(permission, binding)| !self.binds(subject, permission.domain, *binding));
        listing
    }

    fn authroles_listing<'m>(
        &'m self,
        subject: &Subject<'m>,
    ) -> Vec<(Permission<'m>, Binding<'m>)> {
        let mut found = Vec::new();
        for binding in self.names_of(subject) {
            for position in self.domains.positions_naming(binding.kind, binding.name) {
                found.push((*position, binding));
            }
        }
        // The sort is stable, so the most direct name of each authrole is the one that stays.
        found.sort_by_key(|(position, _)| *position);
        found.dedup_by_key(|(position, _)| *position);
        found
            .into_iter()
            .map(|(position, binding)| (self.domains.permission_at(position), binding))
            .collect()
    }

    /// The user's name, then those of the groups, then those of the userroles.
    fn names_of<'m>(&'m self, subject: &Subject<'m>) -> impl Iterator<Item = Binding<'m>> {
        let user = subject.user.map(|name| Binding {
            kind: ItemKind::User,
            name,
        });
        let groups = subject.groups.iter().map(|group| Binding {
            kind: ItemKind::Group,
            name: &group.name,
        });
        let userroles = self.effective_userroles(subject).map(|userrole| Binding {
            kind: ItemKind::Userrole,
            name: &userrole.name,
        });
        user.into_iter().chain(groups).chain(userroles)
    }

    fn binds(&self, subject: &Subject<'_>, domain: &Domain, listed: Binding<'_>) -> bool {
        escaped_twin(listed.name).is_none() || self.preselects_domain(subject, domain)
    }

    /// Whether brXM's query selects the domain, by a name of the subject or one that all users have.
    pub fn preselects_domain(&self, subject: &Subject<'_>, domain: &Domain) -> bool {
        let selects = |name: Binding<'_>| self.domains.is_preselected_by(domain, name);
        if self.names_of(subject).any(selects) {
            return true;
        }
        let everyone = self.subject(ItemKind::User, EVERYONE);
        self.names_of(&everyone).any(selects)
    }

    /// Whether the authrole gives nothing to a name that it lists. The escaped twin of another
    /// listed name is not meant to give anything.
    pub fn is_listed_without_effect(
        &self,
        permission: Permission<'_>,
        listed: Binding<'_>,
    ) -> bool {
        let domain = permission.domain;
        if escaped_twin(listed.name).is_none()
            || domain.ignored_because.is_some()
            || self.preselects_domain(&self.subject(listed.kind, listed.name), domain)
        {
            return false;
        }
        let mut others = domain.permissions().flat_map(Permission::bindings);
        !others.any(|other| escaped_twin(other.name).as_deref() == Some(listed.name))
    }
}
