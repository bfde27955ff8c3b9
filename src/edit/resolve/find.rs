//! Finds the item that a `NodeRef` names, or says what there is instead.

use crate::edit::NodeRef;
use crate::model::{Domain, DomainRule, Item, ItemKind, Model, NodeKind};

/// As `find_item`, but without the search for a similar name, which goes through all items of the kind.
pub fn look_up<'m>(model: &'m Model, node: &NodeRef) -> Option<&'m Item> {
    match node {
        NodeRef::Item(kind, name) => model.item(*kind, name),
        NodeRef::Authrole { domain, name } => model.domain(domain)?.authrole(name),
        NodeRef::Rule { .. } | NodeRef::Facet { .. } | NodeRef::Node(_) => {
            find_item(model, node).ok()
        }
    }
}

pub fn find_item<'m>(model: &'m Model, node: &NodeRef) -> Result<&'m Item, String> {
    match node {
        NodeRef::Item(kind, name) => model
            .item(*kind, name)
            .ok_or_else(|| model.not_found_message(*kind, name)),
        NodeRef::Authrole { domain, name } => {
            let authroles = &find_domain(model, domain)?.authroles;
            let parent = format!("domain {domain}");
            find_child(
                authroles,
                |authrole| authrole,
                &parent,
                NodeKind::Authrole,
                name,
            )
        }
        NodeRef::Rule { domain, name } => Ok(&find_rule(model, domain, name)?.item),
        NodeRef::Facet { domain, rule, name } => {
            let facets = &find_rule(model, domain, rule)?.facets;
            let parent = format!("rule {rule}");
            let facet = find_child(facets, |facet| &facet.item, &parent, NodeKind::Facet, name)?;
            Ok(&facet.item)
        }
        NodeRef::Node(path) => Err(format!("there is no node {path}")),
    }
}

fn find_domain<'m>(model: &'m Model, name: &str) -> Result<&'m Domain, String> {
    model
        .domain(name)
        .ok_or_else(|| model.not_found_message(ItemKind::Domain, name))
}

fn find_rule<'m>(model: &'m Model, domain: &str, name: &str) -> Result<&'m DomainRule, String> {
    let rules = &find_domain(model, domain)?.rules;
    let parent = format!("domain {domain}");
    find_child(rules, |rule| &rule.item, &parent, NodeKind::Rule, name)
}

fn find_child<'m, T>(
    children: &'m [T],
    item_of: fn(&T) -> &Item,
    parent: &str,
    kind: NodeKind,
    name: &str,
) -> Result<&'m T, String> {
    let mut other_names = Vec::new();
    for child in children {
        let child_name = item_of(child).name.as_str();
        if child_name == name {
            return Ok(child);
        }
        other_names.push(child_name);
    }
    let missing = format!("{parent} has no {} {name}", kind.name());
    if other_names.is_empty() {
        return Err(missing);
    }
    Err(format!("{missing}. It has {}", other_names.join(", ")))
}
