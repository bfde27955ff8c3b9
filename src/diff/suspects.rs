//! Narrows down whose rights a change can have reached.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::Change;
use crate::hcm::{NodePath, only_in};
use crate::model::names::{self, EVERYONE};
use crate::model::{Binding, Item, Kind, Model, NodeKind, Permission, Table, prop};

/// The names of each kind whose rights may differ.
#[derive(Default)]
pub struct Suspects<'m> {
    by_kind: [FxHashSet<&'m str>; 3],
    /// Users who hold a group or userrole that is not as it was, by position in the earlier model.
    bystanders: FixedBitSet,
}

impl<'m> Suspects<'m> {
    fn of(&mut self, kind: Kind) -> &mut FxHashSet<&'m str> {
        &mut self.by_kind[kind as usize]
    }

    pub fn add(&mut self, Binding { kind, name }: Binding<'m>) {
        self.of(kind).insert(name);
    }

    pub fn sorted(&self, kind: Kind) -> Vec<&'m str> {
        let mut names: Vec<_> = self.by_kind[kind as usize].iter().copied().collect();
        names.sort_unstable();
        names
    }

    pub fn from_changes(
        models: [&'m Model; 2],
        changes: &[Change],
        domains: &BTreeSet<NodePath>,
    ) -> Self {
        let mut suspects = Self {
            bystanders: FixedBitSet::with_capacity(models[0].users.len()),
            ..Self::default()
        };
        for change in changes {
            match change.kind {
                NodeKind::Item(kind @ (Kind::User | Kind::Group | Kind::Userrole)) => {
                    let name = names::decode(&change.node.path.name().into());
                    let items = models.map(|model| model.table(kind).named(&name));
                    suspects
                        .of(kind)
                        .extend(items.iter().flatten().map(|item| item.name.as_str()));
                }
                // Other dirlevels make brXM see other groups.
                _ if change.node.path.ends_with("/hipposys:groupprovider") => {
                    suspects
                        .of(Kind::Group)
                        .extend(models.iter().flat_map(|model| model.groups.names()));
                }
                _ => {}
            }
        }
        for path in domains {
            let [old, new] = models.map(|model| -> FxHashSet<_> {
                let valid = model
                    .domains
                    .at(path)
                    .filter(|domain| domain.ignored_because.is_none());
                let all = valid.into_iter().flat_map(|domain| {
                    domain
                        .authroles
                        .iter()
                        .map(move |authrole| Permission { domain, authrole })
                });
                all.flat_map(|found| found.bindings().map(move |binding| (binding, found.role())))
                    .collect()
            });
            old.symmetric_difference(&new)
                .for_each(|(binding, _)| suspects.add(*binding));
        }
        suspects
    }

    /// Gives the groups that hold one and are no suspects themselves.
    pub fn add_holders_of_suspect_userroles(&mut self, models: [&'m Model; 2]) -> Vec<&'m str> {
        let mut giving = FxHashSet::default();
        for model in models {
            let changed = self
                .of(Kind::Userrole)
                .iter()
                .filter_map(|name| model.userroles.position(name));
            giving.extend(
                model
                    .implications
                    .sources(changed)
                    .ones()
                    .map(|it| &*model.userroles[it].name),
            );
        }
        let [before, after] = models;
        let mut new = FxHashSet::default();
        for name in &giving {
            match before.userroles.position(name) {
                Some(position) => self.bystanders.extend(before.users_listing(position)),
                None => _ = new.insert(*name),
            }
        }
        let holders = |kind: Kind, userroles: &FxHashSet<&str>| {
            let holds = |item: &Item| {
                item.names(prop::USERROLES)
                    .any(|name| userroles.contains(name))
            };
            let searched = if userroles.is_empty() {
                Table::empty()
            } else {
                after.table(kind)
            };
            searched.flat_map(|item| holds(item).then_some(item.name.as_str()))
        };
        self.of(Kind::User).extend(holders(Kind::User, &new));
        holders(Kind::Group, &giving)
            .into_iter()
            .filter(|name| !self.of(Kind::Group).contains(name))
            .collect()
    }

    pub fn add_members(&mut self, models: [&'m Model; 2], group: &str, rights_changed: bool) {
        let groups = models.map(|model| {
            model
                .groups
                .named(group)
                .filter(|group| !model.is_ignored_group(group))
        });
        let [old, new] = groups.map(|group| {
            group
                .map(|group| group.values(prop::MEMBERS))
                .unwrap_or_default()
        });
        for moved in only_in(old, new).into_iter().chain(only_in(new, old)) {
            self.of(Kind::User).insert(&moved.text);
            if moved.text == EVERYONE {
                self.of(Kind::User)
                    .extend(models.into_iter().flat_map(|model| model.users.names()));
            }
        }
        let before = models[0];
        let Some(position) = before.groups.position(group).filter(|_| rights_changed) else {
            return;
        };
        self.bystanders.extend(before.members_at(position));
        if before.members_at(position).len() < old.len() {
            self.of(Kind::User).extend(
                old.texts()
                    .filter(|name| before.users.position(name).is_none()),
            );
            if old.texts().any(|name| name == EVERYONE) {
                self.bystanders.insert_range(..);
            }
        }
    }

    /// Those who are as they were, so not the suspects by name.
    pub fn into_bystanders(mut self, before: &Model) -> Vec<usize> {
        for position in self.by_kind[Kind::User as usize]
            .iter()
            .filter_map(|name| before.users.position(name))
        {
            self.bystanders.remove(position);
        }
        self.bystanders.into_ones().collect()
    }
}
