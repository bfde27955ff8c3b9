//! Questions about what an item has, and who has it.

use std::collections::BTreeSet;

use super::gated_model::GatedModel;
use crate::model::{Item, ItemKind, Permission, Subject, prop};

/// A part of the CMS, and whether one user gets it.
pub struct FeatureAccess {
    pub name: String,
    pub is_open: bool,
}

impl GatedModel {
    /// A subject holds the user's groups whether they are locked or not, so it stays in this file.
    fn subject_of(&self, kind: ItemKind, name: &str) -> Option<Subject<'_>> {
        let item = self.find_item(kind, name)?;
        Some(self.model.subject(kind, &item.name))
    }

    pub fn groups_of(&self, user: &str) -> Vec<&Item> {
        if !self.sees(ItemKind::Group) || self.find_item(ItemKind::User, user).is_none() {
            return Vec::new();
        }
        self.model.groups_of(user)
    }

    /// The userroles that an item lists, and then those that the groups of a user list.
    pub fn granted_userroles(&self, kind: ItemKind, name: &str) -> Vec<&str> {
        let Some(item) = self.find_item(kind, name) else {
            return Vec::new();
        };
        if !self.sees(ItemKind::Userrole) {
            return Vec::new();
        }
        let mut userroles = item.distinct_names(prop::USERROLES);
        if kind == ItemKind::User {
            let mut through_groups = BTreeSet::new();
            for group in self.model.groups_of(name) {
                through_groups.extend(group.names(prop::USERROLES));
            }
            through_groups.retain(|userrole| userroles.binary_search(userrole).is_err());
            userroles.extend(through_groups);
        }
        userroles
    }

    /// The first group of a user that lists a userrole, or a stand-in if groups are locked.
    pub fn group_that_grants(&self, user: &str, userrole: &str) -> Option<&str> {
        self.find_item(ItemKind::User, user)?;
        let mut groups = self.model.groups_of(user).into_iter();
        let group = groups.find(|group| group.lists(prop::USERROLES, userrole))?;
        Some(self.name_of(ItemKind::Group, &group.name))
    }

    /// How many userroles an item has, with the implied ones. A userrole does not count itself.
    pub fn effective_userrole_count(&self, kind: ItemKind, name: &str) -> usize {
        match self.subject_of(kind, name) {
            Some(subject) if self.sees(ItemKind::Userrole) => {
                subject.userroles.count_ones(..) - usize::from(kind == ItemKind::Userrole)
            }
            _ => 0,
        }
    }

    /// The userroles that list this one.
    pub fn userroles_implying(&self, userrole: &str) -> Vec<&Item> {
        let userroles = self.items(ItemKind::Userrole);
        let Some(position) = userroles.position(userrole) else {
            return Vec::new();
        };
        let sources = self.model.userrole_implications.implied_by(position);
        sources.iter().map(|source| &userroles[*source]).collect()
    }

    /// The groups and then the users that have a userrole in any way.
    pub fn holders_of(&self, userrole: &str) -> Vec<(ItemKind, &Item)> {
        let mut visible = Vec::new();
        if !self.sees(ItemKind::Userrole) {
            return visible;
        }
        let holders = self.model.holders_of_userrole(userrole);
        for (kind, positions) in [
            (ItemKind::Group, holders.groups),
            (ItemKind::User, holders.users),
        ] {
            if self.sees(kind) {
                let table = self.items(kind);
                visible.extend(positions.ones().map(|position| (kind, &table[position])));
            }
        }
        visible
    }

    /// The authroles that bind a user, a group or the holders of a userrole.
    pub fn permissions_of(&self, kind: ItemKind, name: &str) -> Vec<Permission<'_>> {
        match self.subject_of(kind, name) {
            Some(subject) if self.sees(ItemKind::Domain) => {
                let held = self.model.permissions_of(&subject);
                held.into_iter().map(|(permission, _)| permission).collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn features_of(&self, user: &str) -> Vec<FeatureAccess> {
        let Some(subject) = self.subject_of(ItemKind::User, user) else {
            return Vec::new();
        };
        let mut features = Vec::new();
        for feature in self.model.features() {
            features.push(FeatureAccess {
                is_open: feature.is_open_to(&self.model, &subject),
                name: feature.name,
            });
        }
        features
    }
}
