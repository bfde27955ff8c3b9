//! Where a row is: its name, its place in a file, and the rows that lead to it.

use super::data::ScreenData;
use super::row::{List, ListKind, Row};
use super::section::Section;
use crate::edit::NodeRef;
use crate::model::ItemKind;
use crate::session::GatedModel;

/// The name to copy.
pub fn name_of(row: &Row, gated: &GatedModel) -> String {
    match row {
        Row::Section(section) => section.title().to_owned(),
        Row::Item(_, name)
        | Row::Reference(_, _, name)
        | Row::Privilege(_, name)
        | Row::Feature(_, name) => name.to_string(),
        Row::DomainPart(node) | Row::Permission(node) => node.name().to_owned(),
        Row::List(list) => list.owner.name().to_owned(),
        Row::Problem(problem) => problem.first().name.to_string(),
        Row::SystemOverview => "Overview".to_owned(),
        Row::Module(id) => {
            let name = gated.module(*id).map(|module| module.name.to_string());
            name.unwrap_or_default()
        }
        Row::File(_, path) => path.display().to_string(),
        Row::Content(row) => row.path.to_string(),
    }
}

/// The file and line to copy.
pub fn place_of(row: &Row, data: &ScreenData) -> Option<String> {
    let gated = &data.gated;
    let definition_of = |node: &NodeRef| gated.cite(gated.definition_of(node)?);
    match row {
        Row::Section(_) | Row::SystemOverview | Row::Module(_) => None,
        Row::Item(kind, name) => definition_of(&NodeRef::item(*kind, name)),
        Row::Reference(list, kind, name) => match gated.mention_in(&list.owner, *kind, name) {
            Some(mention) => gated.cite(mention),
            None => definition_of(&NodeRef::item(*kind, name)),
        },
        Row::List(list) | Row::Privilege(list, _) | Row::Feature(list, _) => {
            definition_of(&list.owner)
        }
        Row::DomainPart(node) | Row::Permission(node) => definition_of(node),
        Row::Problem(problem) => Some(problem.first().location.to_string()),
        Row::File(_, path) => Some(path.display().to_string()),
        Row::Content(row) => {
            let presenter = data.presenter();
            presenter.source_of_content_node(data.tree()?, &row.path)
        }
    }
}

/// The rows from the top of a screen down to a node, and the kind that this screen lists.
pub fn rows_leading_to(node: &NodeRef, gated: &GatedModel) -> Option<(ItemKind, Vec<Row>)> {
    let (kind, name, list_kind) = match node {
        NodeRef::Item(kind, name) => (*kind, name, None),
        NodeRef::Authrole { domain, .. } => (ItemKind::Domain, domain, Some(ListKind::Authroles)),
        NodeRef::Rule { domain, .. } | NodeRef::Facet { domain, .. } => {
            (ItemKind::Domain, domain, Some(ListKind::Rules))
        }
        NodeRef::Node(path) => return rows_leading_to(&gated.node_at(path)?, gated),
    };
    let item = gated.find_item(kind, name)?;
    let mut rows = Vec::new();
    if let Some(section) = Section::of(gated, kind, item) {
        rows.push(Row::Section(section));
    }
    rows.push(Row::Item(kind, item.name.clone()));
    if let Some(list_kind) = list_kind {
        let owner = NodeRef::item(kind, &item.name);
        rows.push(Row::List(List::new(owner, list_kind)));
        if let NodeRef::Facet { domain, rule, .. } = node {
            rows.push(Row::domain_part(NodeRef::Rule {
                domain: domain.clone(),
                name: rule.clone(),
            }));
        }
        rows.push(Row::domain_part(node.clone()));
    }
    Some((kind, rows))
}
