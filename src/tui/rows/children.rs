//! What a row unfolds to. Children are made only when their row is opened.

use std::sync::Arc;

use itertools::Itertools;

use super::data::ScreenData;
use super::pending::names_not_in_view;
use super::row::{List, ListKind, Problem, Row};
use crate::edit::NodeRef;
use crate::hcm::Name;
use crate::model::{Item, ItemKind, Permission, prop};
use crate::session::{DomainPart, GatedModel};

pub fn children_of(row: &Row, data: &ScreenData) -> Vec<Row> {
    let gated = &data.gated;
    match row {
        Row::Section(section) => {
            let item_row = |item: &Item| Row::Item(section.kind(), item.name.clone());
            section.items(gated).map(item_row).collect()
        }
        Row::Item(kind, name) => {
            let list_row =
                |list: &ListKind| Row::List(List::new(NodeRef::item(*kind, name), *list));
            ListKind::all_of(*kind).iter().map(list_row).collect()
        }
        Row::DomainPart(node) => children_of_domain_part(gated, node),
        Row::List(list) => rows_in_list(gated, list),
        Row::Reference(list, _, userrole) if list.kind.lists_held_userroles() => {
            implied_userroles(gated, &list.owner, userrole)
        }
        Row::Problem(problem) if problem.is_folded() => {
            let single = problem.findings.iter().map(|finding| Problem {
                findings: [Arc::clone(finding)].into(),
            });
            single.map(Row::Problem).collect()
        }
        Row::Module(module) => {
            let paths = gated.source_paths(*module).into_iter();
            paths.map(|path| Row::File(*module, path.into())).collect()
        }
        Row::Content(row) => {
            let children = data.tree().map(|tree| row.children(tree));
            children.into_iter().flatten().map(Row::Content).collect()
        }
        Row::Reference(..)
        | Row::Privilege(..)
        | Row::Feature(..)
        | Row::Permission(_)
        | Row::Problem(_)
        | Row::SystemOverview
        | Row::File(..) => Vec::new(),
    }
}

fn references(list: &Arc<List>, kind: ItemKind, names: Vec<&str>) -> Vec<Row> {
    let reference = |name: &str| Row::Reference(Arc::clone(list), kind, name.into());
    names.into_iter().map(reference).collect()
}

fn names_of(items: Vec<&Item>) -> Vec<&str> {
    items.into_iter().map(|item| &*item.name).collect()
}

fn implied_userroles(gated: &GatedModel, holder: &NodeRef, userrole: &str) -> Vec<Row> {
    let Some(userrole) = gated.find_item(ItemKind::Userrole, userrole) else {
        return Vec::new();
    };
    let list = List::new(holder.clone(), ListKind::ImpliedUserroles);
    let implied = userrole.distinct_names(prop::USERROLES);
    references(&list, ItemKind::Userrole, implied)
}

fn children_of_domain_part(gated: &GatedModel, node: &NodeRef) -> Vec<Row> {
    let mut rows = Vec::new();
    match gated.domain_part(node) {
        Some(DomainPart::Authrole(permission)) => {
            let list = List::new(node.clone(), ListKind::Bindings);
            for binding in permission.bindings().unique() {
                if gated.sees(binding.kind) {
                    let name = binding.name.into();
                    rows.push(Row::Reference(Arc::clone(&list), binding.kind, name));
                }
            }
        }
        Some(DomainPart::Rule(domain, rule)) => {
            for facet in &rule.facets {
                rows.push(Row::domain_part(NodeRef::Facet {
                    domain: domain.item.name.clone(),
                    rule: rule.item.name.clone(),
                    name: facet.item.name.clone(),
                }));
            }
        }
        Some(DomainPart::Facet(..)) | None => {}
    }
    rows
}

/// What the next release adds or removes comes last, if this view lacks it.
pub(super) fn rows_in_list(gated: &GatedModel, list: &Arc<List>) -> Vec<Row> {
    let mut rows = rows_in_view(gated, list);
    for (kind, name) in names_not_in_view(gated, list) {
        rows.push(Row::Reference(Arc::clone(list), kind, name.into()));
    }
    rows
}

fn rows_in_view(gated: &GatedModel, list: &Arc<List>) -> Vec<Row> {
    let required_kind = list.kind.required_kind();
    if required_kind.is_some_and(|kind| !gated.sees(kind)) {
        return Vec::new();
    }
    let Some((kind, name)) = list.owning_item() else {
        return Vec::new();
    };
    let Some(item) = gated.find_item(kind, name) else {
        return Vec::new();
    };
    match list.kind {
        ListKind::Groups => references(list, ItemKind::Group, names_of(gated.groups_of(name))),
        ListKind::Members => references(list, ItemKind::User, item.distinct_names(prop::MEMBERS)),
        ListKind::Roles => references(list, ItemKind::Role, item.distinct_names(prop::ROLES)),
        ListKind::Userroles => references(
            list,
            ItemKind::Userrole,
            gated.granted_userroles(kind, name),
        ),
        ListKind::ImpliedBy => references(
            list,
            ItemKind::Userrole,
            names_of(gated.userroles_implying(name)),
        ),
        ListKind::Holders => {
            let holders = gated.holders_of(name).into_iter();
            holders
                .map(|(kind, holder)| Row::Reference(Arc::clone(list), kind, holder.name.clone()))
                .collect()
        }
        ListKind::Privileges => {
            let privileges = item.distinct_names(prop::PRIVILEGES).into_iter();
            privileges
                .map(|privilege| Row::Privilege(Arc::clone(list), privilege.into()))
                .collect()
        }
        ListKind::Features => {
            let features = gated.features_of(name).into_iter();
            features
                .map(|feature| Row::Feature(Arc::clone(list), feature.name.as_str().into()))
                .collect()
        }
        ListKind::Permissions | ListKind::CommonPermissions => {
            permission_rows(list, kind, gated.permissions_of(kind, name))
        }
        ListKind::Rules => rules_of(gated, name),
        ListKind::Authroles => authroles_of(gated, name),
        // These two have no heading: their rows lie right below a userrole or an authrole.
        ListKind::ImpliedUserroles | ListKind::Bindings => Vec::new(),
    }
}

/// What every user has says nothing about one user, so it is shown only on request.
fn permission_rows(list: &List, owner_kind: ItemKind, held: Vec<Permission<'_>>) -> Vec<Row> {
    let mut own = Vec::new();
    let mut common = Vec::new();
    for permission in held {
        let row = Row::Permission(Arc::new(NodeRef::authrole_of(permission)));
        if owner_kind == ItemKind::User && permission.is_common_to_all_users() {
            common.push(row);
        } else {
            own.push(row);
        }
    }
    if list.kind == ListKind::CommonPermissions {
        return common;
    }
    if !common.is_empty() {
        let common_list = List::new(list.owner.clone(), ListKind::CommonPermissions);
        own.push(Row::List(common_list));
    }
    own
}

fn rules_of(gated: &GatedModel, domain_name: &Name) -> Vec<Row> {
    let Some(domain) = gated.domain(domain_name) else {
        return Vec::new();
    };
    let rules = domain.rules.iter().map(|rule| NodeRef::Rule {
        domain: domain_name.clone(),
        name: rule.item.name.clone(),
    });
    rules.map(Row::domain_part).collect()
}

fn authroles_of(gated: &GatedModel, domain_name: &Name) -> Vec<Row> {
    let Some(domain) = gated.domain(domain_name) else {
        return Vec::new();
    };
    let authroles = domain.authroles.iter();
    authroles
        .map(|authrole| Row::domain_part(NodeRef::authrole_of(Permission { domain, authrole })))
        .collect()
}
