//! Whether an edit that is planned again does what its preview said, though the files may differ.

use std::collections::BTreeSet;

use crate::diff::{ModelDiff, Right};
use crate::hcm::{NodeChange, Property};
use crate::model::ItemKind;
use crate::session::Proposal;

pub(super) fn has_same_effect(previewed: &Proposal, planned_again: &Proposal) -> bool {
    let (old, new) = (&previewed.plan.diff, &planned_again.plan.diff);
    let modules = |proposal: &Proposal| -> BTreeSet<String> {
        let config = proposal.plan.after.config();
        let files = proposal.plan.files.iter();
        let modules = files.filter_map(|file| config.modules.get(file.module.0));
        modules.map(|module| module.label.to_string()).collect()
    };
    let [old_views, new_views] =
        [old, new].map(|diff| diff.views().chain(&diff.server).collect::<Vec<_>>());
    modules(previewed) == modules(planned_again)
        && previewed.unlocked == planned_again.unlocked
        && previewed.outline.warnings == planned_again.outline.warnings
        && previewed.plan.notes == planned_again.plan.notes
        && old.deploy_warnings == new.deploy_warnings
        && old.migration_steps.added == new.migration_steps.added
        && old.migration_steps.dropped == new.migration_steps.dropped
        && are_pairwise(&old_views, &new_views, |old, new| is_same_diff(old, new))
}

fn are_pairwise<T>(old: &[T], new: &[T], are_same: impl Fn(&T, &T) -> bool) -> bool {
    old.len() == new.len() && old.iter().zip(new).all(|(old, new)| are_same(old, new))
}

fn is_same_diff(old: &ModelDiff, new: &ModelDiff) -> bool {
    old.domain_rules == new.domain_rules
        && are_pairwise(&old.access, &new.access, |old, new| {
            old.principal == new.principal && old.delta == new.delta
        })
        && are_pairwise(&old.changes, &new.changes, |old, new| {
            is_same_node_change(&old.node, &new.node)
        })
        && permissions_mean_the_same(old, new)
}

fn is_same_node_change(old: &NodeChange, new: &NodeChange) -> bool {
    old.path == new.path
        && old.before.is_some() == new.before.is_some()
        && old.after.is_some() == new.after.is_some()
        && value_changes(old) == value_changes(new)
}

/// The values that one property gains and loses. The other names in a list do not count.
#[derive(PartialEq)]
struct ValueChange<'n> {
    property: &'n str,
    added: BTreeSet<&'n str>,
    removed: BTreeSet<&'n str>,
}

fn value_changes(change: &NodeChange) -> Vec<ValueChange<'_>> {
    let mut changes = Vec::new();
    for (property, before, after) in change.changed_properties() {
        let [before, after] = [before, after].map(values_of);
        changes.push(ValueChange {
            property,
            added: &after - &before,
            removed: &before - &after,
        });
    }
    changes
}

fn values_of(property: Option<&Property>) -> BTreeSet<&str> {
    let values = property.and_then(Property::values);
    values
        .into_iter()
        .flat_map(|values| values.texts())
        .collect()
}

/// The same role in the same domain is another permission once the domain covers other nodes, or the role has
/// other privileges.
fn permissions_mean_the_same(old: &ModelDiff, new: &ModelDiff) -> bool {
    let meanwhile = ModelDiff::between(&old.before, &new.before);
    let changed_domains: BTreeSet<_> = meanwhile.domain_rules.iter().map(|it| &it.path).collect();
    let mut changed_roles = BTreeSet::new();
    for change in &meanwhile.access {
        if change.principal.kind == ItemKind::Role {
            changed_roles.insert(&change.principal.name);
        }
    }
    let deltas = new.access.iter().map(|change| &change.delta);
    let mut rights = deltas.flat_map(|delta| delta.gained.iter().chain(&delta.lost));
    !rights.any(|right| {
        matches!(&**right, Right::Permission { role, path, .. }
            if changed_domains.contains(path) || changed_roles.contains(role))
    })
}
