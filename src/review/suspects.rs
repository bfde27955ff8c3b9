//! Narrows down whose rights a change can have reached.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::Change;
use crate::hcm::{Name, NodePath};
use crate::security::names::{self, EVERYONE};
use crate::security::{Item, Kind, Model, NodeKind, Permission, prop};

/// The names of each kind whose rights may differ.
#[derive(Default)]
pub struct Suspects<'m> {
    by_kind: [FxHashSet<&'m str>; 3],
    /// Users who are as they were, but hold a group or userrole that is not. A name may be here twice.
    bystanders: Vec<&'m str>,
}

impl<'m> Suspects<'m> {
    fn of(&mut self, kind: Kind) -> &mut FxHashSet<&'m str> {
        &mut self.by_kind[kind as usize]
    }

    pub fn sorted(&self, kind: Kind) -> Vec<&'m str> {
        let mut names: Vec<_> = self.by_kind[kind as usize].iter().copied().collect();
        names.par_sort_unstable();
        names
    }

    pub fn from_changes(models: [&'m Model; 2], changes: &[Change], domains: &BTreeSet<NodePath>) -> Self {
        let mut suspects = Self::default();
        for change in changes {
            match change.kind {
                NodeKind::Item(kind @ (Kind::User | Kind::Group | Kind::Userrole)) => {
                    let name = names::decode(&change.node.path.name().into());
                    let items = models.map(|model| model.table(kind).named(&name));
                    suspects.of(kind).extend(items.iter().flatten().map(|item| item.name.as_str()));
                }
                // Other dirlevels make brXM see other groups.
                _ if change.node.path.ends_with("/hipposys:groupprovider") => {
                    suspects.of(Kind::Group).extend(models.iter().flat_map(|model| model.groups.names()));
                }
                _ => {}
            }
        }
        for path in domains {
            let [old, new] = models.map(|model| -> FxHashSet<_> {
                let valid = model.domains.at(path).filter(|domain| domain.ignored_because.is_none());
                let all = valid
                    .into_iter()
                    .flat_map(|domain| domain.authroles.iter().map(move |authrole| Permission { domain, authrole }));
                all.flat_map(|found| found.bindings().map(move |binding| (binding, found.role()))).collect()
            });
            old.symmetric_difference(&new).for_each(|(binding, _)| _ = suspects.of(binding.kind).insert(binding.name));
        }
        suspects
    }

    /// Gives the userroles that lead to a suspect one.
    pub fn add_holders_of_suspect_userroles(&mut self, model: &'m Model) -> FxHashSet<&'m str> {
        let changed = self.of(Kind::Userrole).iter().filter_map(|name| model.userroles.position(name));
        let giving: FxHashSet<_> =
            model.implications.sources(changed).ones().map(|it| &*model.userroles[it].name).collect();
        let holders = |items: &'m [Item]| {
            let holds = |item: &&Item| item.names(prop::USERROLES).any(|name| giving.contains(name));
            items.par_iter().filter(holds).map(|item| item.name.as_str())
        };
        if !giving.is_empty() {
            self.bystanders.par_extend(holders(&model.users));
            self.of(Kind::Group).par_extend(holders(&model.groups));
        }
        giving
    }

    /// Those who changed themselves, and the bystanders, each in order.
    pub fn users(&mut self, models: [&'m Model; 2]) -> (Vec<&'m str>, Vec<&'m str>) {
        let everyone = || models.into_iter().flat_map(|model| model.users.names());
        if self.of(Kind::User).contains(EVERYONE) {
            self.of(Kind::User).extend(everyone());
        }
        let mut bystanders = std::mem::take(&mut self.bystanders);
        if bystanders.contains(&EVERYONE) {
            bystanders.extend(everyone());
        }
        // Copied next to each other, the names sort and hash without a cache miss for each.
        let mut keyed: Vec<_> = bystanders.into_par_iter().map(|name| (Name::new(name), name)).collect();
        keyed.par_sort_unstable_by(|a, b| a.0.cmp(&b.0));
        keyed.dedup_by(|a, b| a.0 == b.0);
        let direct = &self.by_kind[Kind::User as usize];
        (
            self.sorted(Kind::User),
            keyed.into_iter().filter(|(name, _)| !direct.contains(&**name)).map(|(_, name)| name).collect(),
        )
    }

    pub fn add_members(&mut self, models: [&'m Model; 2], group: &str, rights_changed: bool) {
        let groups = models.map(|model| model.groups.named(group));
        let [old, new] = groups.map(|group| group.into_iter().flat_map(|group| group.names(prop::MEMBERS)));
        if rights_changed {
            self.bystanders.extend(new.clone());
        }
        if old.clone().ne(new.clone()) {
            let (old, new): (FxHashSet<_>, FxHashSet<_>) = (old.collect(), new.collect());
            self.of(Kind::User).extend(old.symmetric_difference(&new));
        }
    }
}
