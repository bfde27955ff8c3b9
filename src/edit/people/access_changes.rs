//! Collects the grants that are given and taken away, for any number of users.

use std::collections::{BTreeMap, BTreeSet};

use super::known_people::People;
use super::left_undone::{Direction, LeftUndone, Obstacle};
use crate::edit::grants::Grant;
use crate::edit::migration::can_declare_group;
use crate::edit::{Intent, JobPreview, NodeRef, PropertyEdit};
use crate::hcm::Name;
use crate::model::{ItemKind, NodeKind, prop};

/// A list that holds grants. Groups and authroles list users, and a user lists userroles.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum List {
    Members { group: Name },
    Userroles { user: Name },
    Users { domain: Name, authrole: Name },
}

impl List {
    /// The list that holds a user's grant, and the name that stands for the grant there.
    fn with_entry(user: &Name, grant: &Grant) -> (Self, Name) {
        match grant.clone() {
            Grant::Group(group) => (Self::Members { group }, user.clone()),
            Grant::Userrole(userrole) => (Self::Userroles { user: user.clone() }, userrole),
            Grant::Authrole { domain, name } => {
                let list = Self::Users {
                    domain,
                    authrole: name,
                };
                (list, user.clone())
            }
        }
    }

    fn node(&self) -> NodeRef {
        match self {
            Self::Members { group } => NodeRef::item(ItemKind::Group, group),
            Self::Userroles { user } => NodeRef::item(ItemKind::User, user),
            Self::Users { domain, authrole } => NodeRef::authrole_named(domain, authrole),
        }
    }

    fn property(&self) -> &'static str {
        match self {
            Self::Members { .. } => prop::MEMBERS,
            Self::Userroles { .. } => prop::USERROLES,
            Self::Users { .. } => prop::USERS,
        }
    }
}

/// Each list gets one intent however many users there are, and the intents take two passes in all.
pub struct AccessChanges<'a> {
    people: &'a People<'a>,
    added: BTreeMap<List, BTreeSet<Name>>,
    removed: BTreeMap<List, BTreeSet<Name>>,
    left_undone: LeftUndone,
}

impl<'a> AccessChanges<'a> {
    pub fn new(people: &'a People<'a>) -> Self {
        Self {
            people,
            added: BTreeMap::new(),
            removed: BTreeMap::new(),
            left_undone: LeftUndone::default(),
        }
    }

    /// Returns the grants that are given. The others are reported by `finish`. The user may be one that the same
    /// request creates.
    pub fn give(&mut self, user: &Name, grants: impl IntoIterator<Item = Grant>) -> Vec<Grant> {
        self.change(Direction::Give, user, grants)
    }

    /// Returns the grants that are taken away. The others are reported by `finish`.
    pub fn take_away(
        &mut self,
        user: &Name,
        grants: impl IntoIterator<Item = Grant>,
    ) -> Vec<Grant> {
        self.change(Direction::TakeAway, user, grants)
    }

    /// The intents. What could not be done goes into the preview.
    pub fn finish(self, preview: &mut JobPreview) -> Vec<Intent> {
        self.left_undone.report(self.people, preview);
        let mut intents = Vec::new();
        for (list, names) in self.removed {
            let change = PropertyEdit::Remove(Vec::from_iter(names));
            intents.push(Intent::amend(list.node(), list.property(), change));
        }
        for (list, names) in self.added {
            let change = PropertyEdit::Add(Vec::from_iter(names));
            intents.push(Intent::amend(list.node(), list.property(), change));
        }
        intents
    }

    fn change(
        &mut self,
        direction: Direction,
        user: &Name,
        grants: impl IntoIterator<Item = Grant>,
    ) -> Vec<Grant> {
        let mut done = Vec::new();
        for grant in grants {
            let (list, entry) = List::with_entry(user, &grant);
            if let Some(obstacle) = self.obstacle(direction, &list, &grant) {
                self.left_undone.add(direction, obstacle, user, grant);
                continue;
            }
            let lists = match direction {
                Direction::Give => &mut self.added,
                Direction::TakeAway => &mut self.removed,
            };
            lists.entry(list).or_default().insert(entry);
            done.push(grant);
        }
        done
    }

    /// What the guards have against a user's own account is no obstacle here: they refuse the whole edit for it.
    fn obstacle(&self, direction: Direction, list: &List, grant: &Grant) -> Option<Obstacle> {
        let people = self.people;
        let node = list.node();
        let in_yaml = people.in_yaml(&node);
        let holder = people.find(&node)?;
        let is_addition = direction == Direction::Give;
        if let Grant::Userrole(userrole) = grant {
            if is_addition
                && people
                    .find(&NodeRef::item(ItemKind::Userrole, userrole))
                    .is_none()
            {
                return Some(Obstacle::Undefined);
            }
            return (is_addition && in_yaml.is_none()).then_some(Obstacle::UserOnlyOnServer);
        }
        if holder.is_external() {
            return Some(Obstacle::ExternalGroup);
        }
        if people.yaml.config().imported_at(&holder.path()).is_some() {
            return Some(Obstacle::Imported);
        }
        let why_protected =
            |item| (people.context.why_protected)(node.kind(), item, list.property());
        if node.kind() == NodeKind::Authrole {
            if is_addition && in_yaml.is_none() {
                return Some(Obstacle::OnlyOnServer);
            }
            return why_protected(holder).map(|_| Obstacle::NeedsApplicationAdministrator);
        }
        match in_yaml {
            Some(group) => why_protected(group).map(|_| Obstacle::SystemGroup),
            None if holder.is_system() => Some(Obstacle::SystemGroup),
            None if is_addition && !can_declare_group(holder, &people.yaml.all) => {
                Some(Obstacle::OnlyOnServer)
            }
            None => None,
        }
    }
}
