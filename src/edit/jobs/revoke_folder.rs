//! Takes a folder out of a domain, and says what other domains still give there.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::domains::{
    NamedPrincipals, covers_subtree, describe_holders, describe_other_holders, find_domain,
    free_child_name, holders_of, is_own_and_ships, match_subtree, path_in_rules,
};
use crate::edit::{FacetSpec, Intent, JobPreview, NodeRef, Result, cannot_plan};
use crate::hcm::NodePath;
use crate::model::{Domain, DomainRule, Facet, FacetKind, ItemKind, Model, Verdict};

/// A rule that lies inside the folder goes, and one that reaches into it gets an excluding facet.
pub fn intents(
    model: &Model,
    folder: &NodePath,
    domain: Option<&str>,
    group: Option<&str>,
    preview: &mut JobPreview,
) -> Result<Vec<Intent>> {
    let domain = match (domain, group) {
        (Some(domain), _) => find_domain(model, domain)?,
        (None, Some(group)) => only_domain_of(model, group, folder)?,
        (None, None) => return cannot_plan("name a domain or a group"),
    };
    let name = &domain.item.name;
    let mut intents = Vec::new();
    let mut deleted_rules = 0;
    for rule in &domain.rules {
        if match_subtree(rule, folder) == Verdict::No {
            continue;
        }
        if lies_inside(rule, folder) {
            intents.push(Intent::Delete(NodeRef::rule(name, &rule.item.name)));
            deleted_rules += 1;
        } else {
            intents.push(exclude_folder(domain, rule, folder)?);
            preview.folders = vec![folder.clone()];
        }
    }

    if domain.item.node.is_partial() {
        preview.notes.push(format!(
            "Warning: a dependency that is not loaded may give domain {name} more rules."
        ));
    }
    if intents.is_empty() {
        preview
            .notes
            .push(format!("No rule of domain {name} covers {folder}."));
        return Ok(intents);
    }
    if deleted_rules == domain.rules.len() && is_own_and_ships(model, domain) {
        intents = vec![Intent::Delete(NodeRef::item(ItemKind::Domain, name))];
        preview.notes.push(format!(
            "Domain {name} is deleted too, because it covers no other folder."
        ));
    }
    preview.add_row("Domain", [name]);
    if let Some(others) = group.and_then(|group| describe_other_holders(domain, group)) {
        preview.notes.push(format!(
            "Warning: the domain also names {others}, who lose the folder too."
        ));
    }
    preview
        .notes
        .extend(notes_on_remaining_grants(model, domain, folder));
    Ok(intents)
}

fn names_a_place(facet: &Facet) -> bool {
    matches!(facet.kind, FacetKind::Path | FacetKind::Uuid)
}

fn requires_a_place(facet: &Facet) -> bool {
    names_a_place(facet) && facet.equals
}

fn lies_inside(rule: &DomainRule, folder: &NodePath) -> bool {
    let required = rule.facets.iter().filter(|facet| requires_a_place(facet));
    required
        .filter_map(|facet| facet.referenced_path.as_ref())
        .any(|target| target.is_within(folder))
}

fn exclude_folder(domain: &Domain, rule: &DomainRule, folder: &NodePath) -> Result<Intent> {
    let facet = FacetSpec {
        equals: false,
        ..FacetSpec::below(&path_in_rules(domain, folder)?)
    };
    let name = free_child_name(&rule.item.node, &facet.suggested_name());
    let node = NodeRef::facet(&domain.item.name, &rule.item.name, &name);
    Ok(Intent::create(node, facet.values()))
}

/// Whether a domain grants some of a folder because of where that is. The platform's rules that
/// also go by state or type, as for drafts, do not count.
fn grants_by_place(model: &Model, domain: &Domain, folder: &NodePath) -> bool {
    covers_subtree(domain, folder)
        || domain.rules.iter().any(|rule| {
            let counts =
                model.is_created_by_project(&rule.item) || rule.facets.iter().all(names_a_place);
            counts
                && rule.facets.iter().any(requires_a_place)
                && match_subtree(rule, folder) != Verdict::No
        })
}

fn only_domain_of<'m>(model: &'m Model, group: &'m str, folder: &NodePath) -> Result<&'m Domain> {
    if model.groups.named(group).is_none() {
        return cannot_plan(model.not_found_message(ItemKind::Group, group));
    }
    let mut domains = Vec::new();
    for (permission, _) in model.permissions_of(&model.subject(ItemKind::Group, group)) {
        if grants_by_place(model, permission.domain, folder) {
            domains.push(permission.domain);
        }
    }
    domains.dedup_by_key(|domain| &domain.path);
    match domains[..] {
        [only] => Ok(only),
        [] => cannot_plan(format!("no domain gives group {group} a role on {folder}")),
        _ => {
            let names = domains.iter().map(|domain| &domain.item.name).join(", ");
            cannot_plan(format!(
                "several domains give group {group} a role on {folder}: {names}. Choose one with --domain"
            ))
        }
    }
}

/// What another domain gives on the folder.
struct RemainingGrant<'m> {
    domain: &'m Domain,
    holders_by_role: BTreeMap<&'m str, NamedPrincipals<'m>>,
}

/// What other domains give on the folder to those who have a role in the revoked one.
fn notes_on_remaining_grants(model: &Model, revoked: &Domain, folder: &NodePath) -> Vec<String> {
    let mut grants = BTreeMap::new();
    for domain in model.domains.iter() {
        if domain.path != revoked.path && grants_by_place(model, domain, folder) {
            grants.insert(
                &domain.path,
                RemainingGrant {
                    domain,
                    holders_by_role: BTreeMap::new(),
                },
            );
        }
    }

    let mut candidates = holders_of(revoked);
    candidates.extend(model.groups.names().map(|name| (ItemKind::Group, name)));
    for (kind, name) in candidates {
        let held = model.permissions_of(&model.subject(kind, name));
        if !held
            .iter()
            .any(|(permission, _)| permission.domain.path == revoked.path)
        {
            continue;
        }
        for (permission, _) in held {
            if let Some(grant) = grants.get_mut(&permission.domain.path) {
                let holders = grant.holders_by_role.entry(permission.role()).or_default();
                holders.insert((kind, name));
            }
        }
    }

    grants.retain(|_, grant| !grant.holders_by_role.is_empty());
    if grants.is_empty() {
        return vec!["No other domain gives them a role there.".to_owned()];
    }
    grants.values().map(|grant| grant.note(folder)).collect()
}

impl RemainingGrant<'_> {
    fn note(&self, folder: &NodePath) -> String {
        let extent = if covers_subtree(self.domain, folder) {
            "there"
        } else {
            "on part of the folder"
        };
        let roles = self
            .holders_by_role
            .iter()
            .map(|(role, holders)| format!("{role} to {}", describe_holders(holders)))
            .join("; ");
        format!(
            "Still granted {extent} by domain {}: {roles}.",
            self.domain.item.name
        )
    }
}
