//! The screens that list items: Users, Groups, Userroles and Permissions.

use std::collections::BTreeSet;

use super::filter::{Filter, TopRows};
use crate::model::{Item, ItemKind, prop};
use crate::session::GatedModel;
use crate::tui::rows::{Row, Section};

pub(super) fn top_rows(gated: &GatedModel, kinds: &[ItemKind], filter: &Filter) -> TopRows {
    let mut top = TopRows::default();
    let mut sections = BTreeSet::new();
    for &kind in kinds {
        for item in gated.items(kind).iter() {
            top.counts.total += 1;
            if !item_passes(item, filter) {
                continue;
            }
            top.counts.passing += 1;
            match Section::of(gated, kind, item) {
                Some(section) => _ = sections.insert(section),
                None => top.rows.push(Row::Item(kind, item.name.clone())),
            }
        }
    }
    // This section shows even while it is empty, as the place for the project's first userrole.
    if filter.is_empty() && kinds.contains(&ItemKind::Userrole) {
        sections.insert(Section::ProjectUserroles);
    }
    top.rows.extend(sections.into_iter().map(Row::Section));
    top
}

pub(super) fn row_passes(gated: &GatedModel, row: &Row, filter: &Filter) -> bool {
    let named = row.named_item();
    let item = named.and_then(|(kind, name)| gated.find_item(kind, name));
    item.is_some_and(|item| item_passes(item, filter))
}

/// A user is also found by their real name and their email.
fn item_passes(item: &Item, filter: &Filter) -> bool {
    if filter.is_empty() {
        return true;
    }
    let mut text = item.name.to_string();
    for property in [prop::FIRST_NAME, prop::LAST_NAME, prop::EMAIL] {
        text.push(' ');
        text.push_str(item.node.text(property).unwrap_or_default());
    }
    filter.passes(&text)
}
