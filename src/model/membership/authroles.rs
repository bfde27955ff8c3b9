//! Which authroles bind someone. brXM first picks a user's domains by their escaped names, and so may miss one.

use rustc_hash::FxHashSet;

use super::domain::{Binding, Domain, Permission};
use super::lists::Lists;
use super::model::Model;
use super::names::{EVERYONE, escaped_twin};
use super::schema::{Kind, prop};
use super::subject::Subject;

/// An authrole, with the name by which it reaches someone.
pub type Held<'m> = (Permission<'m>, Binding<'m>);

impl Model {
    /// The most direct first.
    fn names_of<'m>(&'m self, subject: &Subject<'m>) -> impl Iterator<Item = Binding<'m>> {
        let user = subject.user.map(|name| Binding {
            kind: Kind::User,
            name,
        });
        let groups = subject.groups.iter().map(|group| Binding {
            kind: Kind::Group,
            name: &group.name,
        });
        let userroles = self.effective_userroles(subject).map(|it| Binding {
            kind: Kind::Userrole,
            name: &it.name,
        });
        user.into_iter().chain(groups).chain(userroles)
    }

    pub(super) fn authroles_by_userrole(&self) -> &Lists {
        self.authroles_by_userrole.get_or_init(|| {
            let mut lists = Lists::default();
            for name in self.userroles.names() {
                lists.push(
                    self.domains
                        .numbers_naming(Kind::Userrole, name)
                        .iter()
                        .copied(),
                );
            }
            lists
        })
    }

    /// As `Domains::naming`, for the userrole at a position.
    pub fn naming_userrole(
        &self,
        position: usize,
    ) -> impl ExactSizeIterator<Item = Permission<'_>> {
        self.authroles_by_userrole()
            .at(position)
            .map(|number| self.domains.numbered(number))
    }

    fn authroles_naming<'m>(&'m self, subject: &Subject<'m>) -> Vec<Held<'m>> {
        let mut named = Vec::new();
        for by in self
            .names_of(subject)
            .take_while(|by| by.kind != Kind::Userrole)
        {
            named.extend(
                self.domains
                    .numbers_naming(by.kind, by.name)
                    .iter()
                    .map(|number| (*number, by)),
            );
        }
        let by_userrole = self.authroles_by_userrole();
        for position in subject.userroles.ones() {
            let by = || Binding {
                kind: Kind::Userrole,
                name: &self.userroles[position].name,
            };
            named.extend(by_userrole.at(position).map(|number| (number, by())));
        }
        named.sort_by_key(|(number, _)| *number);
        named.dedup_by_key(|(number, _)| *number);
        named
            .into_iter()
            .map(|(number, by)| (self.domains.numbered(number), by))
            .collect()
    }

    /// Whether one of the subject's names, or one that every user has, makes brXM look at the domain.
    pub fn picks(&self, subject: &Subject<'_>, domain: &Domain) -> bool {
        let picks = |by: Binding<'_>| self.domains.is_picked_by(domain, by);
        self.names_of(subject).any(picks)
            || self
                .names_of(&self.subject(Kind::User, EVERYONE))
                .any(picks)
    }

    fn binds(&self, subject: &Subject<'_>, (permission, by): &Held<'_>) -> bool {
        escaped_twin(by.name).is_none() || self.picks(subject, permission.domain)
    }

    /// Whether the authrole gives nothing to the one that it lists. An escaped twin does its job by being there.
    pub fn is_listed_in_vain(&self, permission: Permission<'_>, by: Binding<'_>) -> bool {
        let is_twin = || {
            let mut listed = permission
                .domain
                .permissions()
                .flat_map(Permission::bindings);
            listed.any(|other| escaped_twin(other.name).is_some_and(|twin| twin == by.name))
        };
        escaped_twin(by.name).is_some()
            && permission.domain.ignored_because.is_none()
            && !self.picks(&self.subject(by.kind, by.name), permission.domain)
            && !is_twin()
    }

    /// Each authrole that binds the subject, once, with the most direct reason. In order of domain.
    pub fn permissions_of<'m>(&'m self, subject: &Subject<'m>) -> Vec<Held<'m>> {
        let mut held = self.authroles_naming(subject);
        held.retain(|held| self.binds(subject, held));
        held
    }

    /// The users, groups and userroles that have a name which binds only with the help of another.
    pub fn holders_of_loose_names(&self) -> FxHashSet<Binding<'_>> {
        let mut holders: FxHashSet<_> = self.domains.loose_names().collect();
        let at = |kind: Kind| {
            move |position: usize| Binding {
                kind,
                name: &self.table(kind)[position].name,
            }
        };
        for userrole in Vec::from_iter(
            holders
                .iter()
                .copied()
                .filter(|it| it.kind == Kind::Userrole),
        ) {
            let holding = self.holders(userrole.name);
            holders.extend(
                self.userroles_giving(userrole.name)
                    .ones()
                    .map(at(Kind::Userrole)),
            );
            holders.extend(
                holding
                    .groups
                    .ones()
                    .map(at(Kind::Group))
                    .chain(holding.users.ones().map(at(Kind::User))),
            );
        }
        let groups = holders
            .iter()
            .filter(|it| it.kind == Kind::Group)
            .filter_map(|it| self.groups.named(it.name));
        let members: Vec<_> = groups
            .flat_map(|group| group.names(prop::MEMBERS))
            .collect();
        let everyone = members
            .contains(&EVERYONE)
            .then(|| self.users.names())
            .into_iter()
            .flatten();
        holders.extend(members.into_iter().chain(everyone).map(|name| Binding {
            kind: Kind::User,
            name,
        }));
        holders
    }

    /// The authroles that name the subject and yet give it nothing.
    pub fn unbound_permissions_of<'m>(&'m self, subject: &Subject<'m>) -> Vec<Held<'m>> {
        let mut held = self.authroles_naming(subject);
        held.retain(|held| !self.binds(subject, held));
        held
    }
}
