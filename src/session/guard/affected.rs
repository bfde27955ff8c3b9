//! Whose writes on the configuration an edit can have changed.
//!
//! Asking the evaluator about everyone would be slow. Most domains are confined to content, and
//! most principals have the same authroles in the others before and after an edit.

use std::collections::{BTreeSet, HashSet};

use super::sample_nodes::is_writing_role;
use crate::diff::ModelDiff;
use crate::hcm::{CONFIGURATION, Name, NodePath, values_missing_from};
use crate::model::{Domain, FacetKind, ItemKind, Model, NodeKind, Permission, Principal, prop};

pub(super) fn edits_a_role(diff: &ModelDiff) -> bool {
    let mut changes = diff.changes.iter();
    changes.any(|change| change.kind == NodeKind::Item(ItemKind::Role))
}

/// Whether a rule of the domain is not confined to a path beside the configuration.
fn may_reach_configuration(domain: &Domain) -> bool {
    let configuration = NodePath::new(CONFIGURATION);
    domain.effective_rules().any(|rule| {
        rule.required_paths()
            .all(|path| path.is_within(&configuration) || configuration.is_within(path))
    })
}

/// All that decides what a principal can write in the configuration.
#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct Authroles {
    /// The path of each domain that may reach the configuration, with a role in it.
    roles: BTreeSet<(NodePath, Name)>,
    /// The principal's own name and groups, where a rule of those domains tests them.
    names: BTreeSet<Name>,
    has_writing_role: bool,
}

impl Authroles {
    pub(super) fn of(model: &Model, Principal { kind, name }: &Principal) -> Self {
        let subject = model.subject_as_member(*kind, name);
        let held = model.permissions_of(&subject).into_iter();
        let mut permissions: Vec<_> = held.map(|(permission, _)| permission).collect();
        if model.item(*kind, name).is_none() {
            permissions.extend(model.domains.permissions_listing(*kind, name));
        }
        permissions.retain(|permission| may_reach_configuration(permission.domain));

        let mut authroles = Self::default();
        for permission in permissions {
            let role = permission.role();
            authroles
                .roles
                .insert((permission.domain.path.clone(), role.into()));
            authroles.has_writing_role |= is_writing_role(model, role);
            for facet in permission.domain.rules.iter().flat_map(|rule| &rule.facets) {
                if facet.value == "__group__" {
                    authroles
                        .names
                        .extend(subject.groups.iter().map(|group| group.name.clone()));
                } else if facet.value == "__user__" && facet.kind == FacetKind::NodeName {
                    authroles.names.insert(name.clone());
                }
            }
        }
        authroles
    }

    fn are_edited_in(&self, diff: &ModelDiff) -> bool {
        let mut roles = self.roles.iter();
        roles.any(|(domain, _)| diff.changed_domains.contains(domain))
    }
}

/// Of those whose authroles are the same, both before and after the edit, one stands for all.
pub(super) fn affected_principals(diff: &ModelDiff) -> Vec<Principal> {
    let edits_a_role = edits_a_role(diff);
    let mut seen = HashSet::new();
    let mut affected = Vec::new();
    for principal in candidates(diff, edits_a_role) {
        let models = [&diff.before, &diff.after];
        let [before, after] = models.map(|model| Authroles::of(model, &principal));
        let [existed, exists] =
            models.map(|model| model.item(principal.kind, &principal.name).is_some());
        let may_differ =
            edits_a_role || existed != exists || before != after || after.are_edited_in(diff);
        let may_write = before.has_writing_role || after.has_writing_role;
        if may_differ && may_write && seen.insert((principal.kind, existed, exists, before, after))
        {
            affected.push(principal);
        }
    }
    affected
}

/// A changed domain or role can reach anyone. Any other edit reaches those whose rights changed.
fn candidates(diff: &ModelDiff, edits_a_role: bool) -> BTreeSet<Principal> {
    let mut principals = BTreeSet::new();
    for change in &diff.access {
        if change.principal.kind != ItemKind::Role {
            principals.insert(change.principal.clone());
        }
    }
    // A new member of a group has no new right if only a rule about `__group__` tells the group apart.
    for change in &diff.changes {
        if change.kind == NodeKind::Item(ItemKind::Group) {
            let [old, new] = [&change.node.before, &change.node.after].map(|node| {
                node.as_ref()
                    .map(|node| node.values(prop::MEMBERS))
                    .unwrap_or_default()
            });
            let moved = values_missing_from(old, new)
                .into_iter()
                .chain(values_missing_from(new, old));
            principals.extend(moved.map(|member| Principal::new(ItemKind::User, &member.text)));
        }
    }
    for model in [&diff.before, &diff.after] {
        let mut changed = diff
            .changed_domains
            .iter()
            .filter_map(|path| model.domains.at(path));
        if edits_a_role || changed.any(may_reach_configuration) {
            add_everyone(model, &mut principals);
        }
    }
    principals
}

/// Every principal, also those that are only named in a list.
fn add_everyone(model: &Model, principals: &mut BTreeSet<Principal>) {
    for kind in [ItemKind::User, ItemKind::Group, ItemKind::Userrole] {
        let names = model.table(kind).names();
        principals.extend(names.map(|name| Principal::new(kind, name)));
    }
    for group in model.groups.iter() {
        let members = group.names(prop::MEMBERS);
        principals.extend(members.map(|name| Principal::new(ItemKind::User, name)));
    }
    for binding in model.domains.permissions().flat_map(Permission::bindings) {
        principals.insert(Principal::new(binding.kind, binding.name));
    }
}
