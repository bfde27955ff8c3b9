//! What granting and revoking a folder both need to know of a domain.

use std::collections::BTreeSet;

use crate::edit::placement::{definitions_within, is_partly_known};
use crate::edit::{PlanError, Result, cannot_plan};
use crate::hcm::{ConfigNode, Name, NodePath};
use crate::model::{Domain, DomainRule, ItemKind, Model, Permission, RuleTarget, Verdict};
use crate::text::count_of;

/// Users, groups and userroles, by kind and name.
pub type NamedPrincipals<'m> = BTreeSet<(ItemKind, &'m str)>;

pub fn find_domain<'m>(model: &'m Model, name: &str) -> Result<&'m Domain> {
    model
        .domain(name)
        .ok_or_else(|| PlanError::new(model.not_found_message(ItemKind::Domain, name)))
}

/// Whether a rule matches all of a folder's subtree, none of it, or perhaps some.
pub fn match_subtree(rule: &DomainRule, folder: &NodePath) -> Verdict {
    rule.matches(&RuleTarget::subtree(folder), None)
}

pub fn covers_subtree(domain: &Domain, folder: &NodePath) -> bool {
    domain
        .rules
        .iter()
        .any(|rule| match_subtree(rule, folder) == Verdict::Yes)
}

/// Whether only the project's own modules define the domain, and all of those ship.
pub fn is_own_and_ships(model: &Model, domain: &Domain) -> bool {
    let node = &domain.item.node;
    !is_partly_known(node)
        && definitions_within(node).iter().all(|definition| {
            let module = model.config.module(definition.origin.module());
            module.is_writable() && module.ships
        })
}

/// The folder as the rules of a domain write it. Those of a federated domain are relative.
pub fn path_in_rules(domain: &Domain, folder: &NodePath) -> Result<NodePath> {
    let Some(root) = &domain.federated_root else {
        return Ok(folder.clone());
    };
    match folder.moved(root, &NodePath::root()) {
        Some(relative) => Ok(relative),
        None => cannot_plan(format!(
            "domain {} is federated, so it can only cover folders below {root}",
            domain.item.name
        )),
    }
}

/// The wanted name, with a number after it if it is taken.
pub fn free_name(wanted: &str, is_taken: impl Fn(&str) -> bool) -> Name {
    let mut name = wanted.to_owned();
    let mut number = 1;
    while is_taken(&name) {
        number += 1;
        name = format!("{wanted}-{number}");
    }
    name.into()
}

/// A name that the node neither has as a child nor has deleted for good.
pub fn free_child_name(parent: &ConfigNode, wanted: &str) -> Name {
    free_name(wanted, |name| {
        parent.child(name).is_some() || parent.child_removed_at(name).is_some()
    })
}

/// Whom the authroles of a domain name.
pub fn holders_of(domain: &Domain) -> NamedPrincipals<'_> {
    let bindings = domain.permissions().flat_map(Permission::bindings);
    bindings
        .map(|binding| (binding.kind, binding.name))
        .collect()
}

/// Users are only counted, since there can be many.
pub fn describe_holders(holders: &NamedPrincipals<'_>) -> String {
    let mut parts = Vec::new();
    let mut user_count = 0;
    for (kind, name) in holders {
        if *kind == ItemKind::User {
            user_count += 1;
        } else {
            parts.push(format!("{kind} {name}"));
        }
    }
    if user_count > 0 {
        parts.push(count_of(user_count, "user"));
    }
    parts.join(", ")
}

/// Whom a domain names beside one group, if anyone.
pub fn describe_other_holders(domain: &Domain, group: &str) -> Option<String> {
    let mut others = holders_of(domain);
    others.retain(|holder| *holder != (ItemKind::Group, group));
    (!others.is_empty()).then(|| describe_holders(&others))
}
