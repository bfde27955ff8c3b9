//! Someone's groups and effective userroles, and the other way round, who has a userrole.

use fixedbitset::FixedBitSet;

use crate::model::items::names::EVERYONE;
use crate::model::items::{Item, ItemKind, Subject, prop};
use crate::model::security_model::Model;

/// Those who have a userrole in any way, as positions in the tables of users and groups.
#[derive(Debug)]
pub struct UserroleHolders {
    pub users: FixedBitSet,
    pub groups: FixedBitSet,
}

impl Model {
    /// The groups that list the name or `*`, in order of name. The name need not be a user's.
    pub fn groups_of(&self, user: &str) -> Vec<&Item> {
        let positions = self.membership_index().groups_of(user);
        positions
            .into_iter()
            .map(|position| &self.groups[position])
            .collect()
    }

    /// The groups that list the name itself, in order of name.
    pub fn groups_naming(&self, user: &str) -> Vec<&Item> {
        let positions = self.membership_index().groups_listing(user).iter();
        positions.map(|position| &self.groups[*position]).collect()
    }

    /// What a user has, or what a group or userrole gives by itself.
    pub fn subject<'m>(&'m self, kind: ItemKind, name: &'m str) -> Subject<'m> {
        match kind {
            ItemKind::User => self.subject_with(Some(name), self.groups_of(name)),
            ItemKind::Group => {
                let group = self.groups.named(name);
                let group = group.filter(|group| !self.is_ignored_group(group));
                self.subject_with(None, Vec::from_iter(group))
            }
            ItemKind::Userrole | ItemKind::Role | ItemKind::Domain => Subject {
                userroles: self
                    .userrole_implications
                    .with_implied(self.userroles.position(name)),
                ..Subject::default()
            },
        }
    }

    /// As `subject`, but a group stands for any of its members, who are also in the groups that
    /// list `*`. Questions of access use this.
    pub fn subject_as_member<'m>(&'m self, kind: ItemKind, name: &'m str) -> Subject<'m> {
        let subject = self.subject(kind, name);
        if kind != ItemKind::Group {
            return subject;
        }
        let mut groups = subject.groups;
        for group in self.groups_of(EVERYONE) {
            if group.name != name {
                groups.push(group);
            }
        }
        self.subject_with(None, groups)
    }

    fn subject_with<'m>(&'m self, user: Option<&'m str>, groups: Vec<&'m Item>) -> Subject<'m> {
        let account = user.and_then(|name| self.users.named(name));
        let mut listed = Vec::new();
        for item in account.iter().chain(&groups) {
            for name in item.names(prop::USERROLES) {
                listed.extend(self.userroles.position(name));
            }
        }
        Subject {
            user,
            groups,
            userroles: self.userrole_implications.with_implied(listed),
        }
    }

    pub fn has_userrole(&self, subject: &Subject<'_>, userrole: &str) -> bool {
        self.userroles
            .position(userrole)
            .is_some_and(|position| subject.userroles.contains(position))
    }

    /// In order of name.
    pub fn effective_userroles<'m>(
        &'m self,
        subject: &Subject<'_>,
    ) -> impl Iterator<Item = &'m Item> + use<'m> {
        let positions = subject.userroles.clone().into_ones();
        positions.map(|position| &self.userroles[position])
    }

    /// The userrole and all that imply it, as positions in the table of userroles.
    pub fn userroles_giving(&self, userrole: &str) -> FixedBitSet {
        self.userrole_implications
            .with_implying(self.userroles.position(userrole))
    }

    /// Whether an item lists one of these userroles itself.
    pub fn lists_any_userrole(&self, item: &Item, userroles: &FixedBitSet) -> bool {
        item.names(prop::USERROLES)
            .filter_map(|name| self.userroles.position(name))
            .any(|position| userroles.contains(position))
    }

    pub fn holders_of_userrole(&self, userrole: &str) -> UserroleHolders {
        let index = self.membership_index();
        let mut users = FixedBitSet::with_capacity(self.users.len());
        let mut groups = FixedBitSet::with_capacity(self.groups.len());
        for giving in self.userroles_giving(userrole).ones() {
            users.extend(index.users_by_userrole[giving].iter().copied());
            groups.extend(index.groups_by_userrole[giving].iter().copied());
        }
        for group in groups.ones() {
            for member in self.groups[group].names(prop::MEMBERS) {
                if member == EVERYONE {
                    users.insert_range(..);
                } else if let Some(user) = self.users.position(member) {
                    users.insert(user);
                }
            }
        }
        UserroleHolders { users, groups }
    }
}
