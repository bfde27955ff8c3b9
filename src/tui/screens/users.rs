//! The Users screen, whose top rows are a table that can be sorted and filtered by terms.

use super::filter::{Filter, RowCounts, TopRows};
use crate::model::ItemKind;
use crate::output::{Tone, UserOrder};
use crate::text::{capitalised, sentence};
use crate::tui::rows::{Row, ScreenData};

pub(super) fn top_rows(data: &ScreenData, filter: &Filter) -> TopRows {
    let users = data.gated.items(ItemKind::User);
    let mut top = TopRows::default();
    top.counts.total = users.len();

    // Half a term is no mistake yet, so the list shows what the other terms find.
    let unfinished = data.gated.unfinished_term(&filter.typed);
    let terms = match unfinished {
        Some(unfinished) if filter.is_being_typed => unfinished.terms_before,
        _ => &filter.typed,
    };
    let found = match data.users.finder.find(terms) {
        Ok(found) => found,
        Err(error) => {
            top.notes
                .push(Tone::Bad.of(as_sentence(&error.to_string())));
            top.has_wrong_filter = true;
            return top;
        }
    };
    for &position in data.users.sorted_positions() {
        if found.positions.contains(position) {
            let name = users[position].name.clone();
            top.rows.push(Row::Item(ItemKind::User, name));
        }
    }
    top.counts.passing = top.rows.len();
    top.notes = found.notes.iter().map(|note| Tone::Warn.of(note)).collect();
    if top.rows.is_empty() {
        let advice = terms
            .split_whitespace()
            .find_map(|word| term_for(data, word));
        top.notes.extend(advice.map(|advice| Tone::Warn.of(advice)));
    }
    top
}

/// A plain word finds only users, though the table also shows the names of groups.
fn term_for(data: &ScreenData, word: &str) -> Option<String> {
    let exists = |kind| data.gated.sees(kind) && data.gated.find_item(kind, word).is_some();
    if exists(ItemKind::Group) {
        Some(format!(
            "{word} is a group. To find its members, type in:{word}"
        ))
    } else if exists(ItemKind::Userrole) {
        Some(format!(
            "{word} is a userrole. To find who has it, type has:{word}"
        ))
    } else {
        None
    }
}

/// A message that starts with a term keeps the term as it was typed.
fn as_sentence(message: &str) -> String {
    let first_word = message.split(' ').next().unwrap_or_default();
    if first_word.contains(':') {
        sentence(message)
    } else {
        sentence(&capitalised(message))
    }
}

pub(super) fn caption(data: &ScreenData, counts: RowCounts, typed_filter: &str) -> String {
    let caption = counts.caption("Users", typed_filter);
    let order = data.users.order;
    if order == UserOrder::default() {
        return caption;
    }
    format!("{caption} · sorted by {}", order.in_words())
}
