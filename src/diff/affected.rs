//! Finds the principals whose rights a change can affect, so that only they are compared.
//!
//! The answer may include someone whose rights stay the same, but must not leave out a user or group.

use rustc_hash::FxHashSet;

use crate::hcm::NodeChange;
use crate::model::names::EVERYONE;
use crate::model::{Domain, ItemKind, Model, Principal, prop};

/// The kinds of item that have rights.
const PRINCIPAL_KINDS: [ItemKind; 4] = [
    ItemKind::User,
    ItemKind::Group,
    ItemKind::Userrole,
    ItemKind::Role,
];

/// The principals of two models whose rights may differ.
pub(super) struct Affected<'m> {
    models: [&'m Model; 2],
    principals: FxHashSet<(ItemKind, &'m str)>,
}

impl<'m> Affected<'m> {
    pub fn everyone(before: &'m Model, after: &'m Model) -> Vec<Principal> {
        let mut affected = Self::nobody(before, after);
        for kind in PRINCIPAL_KINDS {
            affected.add_all(kind);
        }
        for model in affected.models {
            for domain in model.domains.iter() {
                affected.add_named_in(domain);
            }
        }
        affected.add_members_of_groups();
        affected.into_sorted()
    }

    /// Starts from the items that changed, and follows userroles and groups to those who have them.
    pub fn by_changes(
        before: &'m Model,
        after: &'m Model,
        changes: &[NodeChange],
    ) -> Vec<Principal> {
        let mut affected = Self::nobody(before, after);
        let mut has_changed_role = false;
        for model in affected.models {
            let mut changed_domains = FxHashSet::default();
            for change in changes {
                match model.item_containing(&change.path) {
                    Some((ItemKind::Domain, domain)) => {
                        changed_domains.insert(domain.path());
                    }
                    Some((ItemKind::Role, _)) => has_changed_role = true,
                    Some((
                        kind @ (ItemKind::User | ItemKind::Group | ItemKind::Userrole),
                        item,
                    )) => {
                        affected.principals.insert((kind, &item.name));
                    }
                    // A folder, a provider's settings or a namespace can change what anyone has.
                    None if model.config.node(&change.path).is_some() => {
                        return Self::everyone(before, after);
                    }
                    None => {}
                }
            }
            for path in &changed_domains {
                if let Some(domain) = model.domains.at(path) {
                    affected.add_named_in(domain);
                }
            }
        }
        if has_changed_role {
            affected.add_all(ItemKind::Role);
        }
        affected.add_holders_of_userroles();
        affected.add_members_of_groups();
        if affected.principals.contains(&(ItemKind::User, EVERYONE)) {
            affected.add_all(ItemKind::User);
            // What every user has can make brXM find a domain that it would miss by a group's name.
            affected.add_all(ItemKind::Group);
        }
        affected.into_sorted()
    }

    fn nobody(before: &'m Model, after: &'m Model) -> Self {
        Self {
            models: [before, after],
            principals: FxHashSet::default(),
        }
    }

    fn names(&self, kind: ItemKind) -> FxHashSet<&'m str> {
        let of_kind = self.principals.iter().filter(|(other, _)| *other == kind);
        of_kind.map(|(_, name)| *name).collect()
    }

    fn add_all(&mut self, kind: ItemKind) {
        for model in self.models {
            let names = model.table(kind).names();
            self.principals.extend(names.map(|name| (kind, name)));
        }
    }

    fn add_named_in(&mut self, domain: &'m Domain) {
        for permission in domain.permissions() {
            for binding in permission.bindings() {
                self.principals.insert((binding.kind, binding.name));
            }
        }
    }

    /// Adds the users and groups that list an affected userrole, or one that implies it.
    fn add_holders_of_userroles(&mut self) {
        let mut userroles = self.names(ItemKind::Userrole);
        if userroles.is_empty() {
            return;
        }
        for model in self.models {
            let positions = userroles
                .iter()
                .filter_map(|name| model.userroles.position(name));
            for position in model.userrole_implications.with_implying(positions).ones() {
                userroles.insert(&model.userroles[position].name);
            }
        }
        for model in self.models {
            for kind in [ItemKind::User, ItemKind::Group] {
                for holder in model.table(kind).iter() {
                    let mut listed = holder.names(prop::USERROLES);
                    if listed.any(|name| userroles.contains(name)) {
                        self.principals.insert((kind, &holder.name));
                    }
                }
            }
        }
    }

    fn add_members_of_groups(&mut self) {
        for name in self.names(ItemKind::Group) {
            for model in self.models {
                if let Some(group) = model.groups.named(name) {
                    let members = group.names(prop::MEMBERS);
                    self.principals
                        .extend(members.map(|member| (ItemKind::User, member)));
                }
            }
        }
    }

    fn into_sorted(self) -> Vec<Principal> {
        let mut principals: Vec<_> = self
            .principals
            .into_iter()
            .map(|(kind, name)| Principal::new(kind, name))
            .collect();
        principals.sort_unstable();
        principals
    }
}
