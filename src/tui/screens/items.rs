//! The screens that list items: Groups, Userroles and Permissions.

use std::collections::BTreeSet;

use super::filter::{Filter, TopRows};
use crate::model::ItemKind;
use crate::output::Tone;
use crate::session::GatedModel;
use crate::tui::rows::{Row, Section};

pub(super) fn top_rows(gated: &GatedModel, kinds: &[ItemKind], filter: &Filter) -> TopRows {
    let mut top = TopRows::default();
    let mut sections = BTreeSet::new();
    for &kind in kinds {
        for item in gated.items(kind).iter() {
            top.counts.total += 1;
            if !filter.passes(&item.name) {
                continue;
            }
            top.counts.passing += 1;
            match Section::of(gated, kind, item) {
                Some(section) => _ = sections.insert(section),
                None => top.rows.push(Row::Item(kind, item.name.clone())),
            }
        }
        for note in gated.notes_on_items_not_in_view(kind, |item| filter.passes(&item.name)) {
            top.notes.push(Tone::Warn.of(note));
        }
    }
    // This section shows even while it is empty, as the place for the project's first userrole.
    if filter.is_empty() && kinds.contains(&ItemKind::Userrole) {
        sections.insert(Section::ProjectUserroles);
    }
    top.rows.extend(sections.into_iter().map(Row::Section));
    top
}

pub(super) fn row_passes(row: &Row, filter: &Filter) -> bool {
    row.named_item()
        .is_some_and(|(_, name)| filter.passes(name))
}
