//! The Content screen, which shows who can do what in which folder.

use super::filter::{Filter, RowCounts, TopRows};
use crate::model::Principal;
use crate::tui::rows::{ContentRow, Row, ScreenData};

/// Nobody pages through more. The caption has the true number.
const MOST_MATCHES: usize = 2000;

/// With a filter, the matches of any depth are the top rows.
pub(super) fn top_rows(data: &ScreenData, filter: &Filter) -> TopRows {
    let mut top = TopRows::default();
    let Some(content) = &data.content else {
        return top;
    };
    if filter.is_empty() {
        let folders = ContentRow::top_rows(&content.tree);
        top.rows.extend(folders.into_iter().map(Row::Content));
        return top;
    }
    top.counts.total = content.paths.len();
    for indexed in &content.paths {
        let display_name = &indexed.lowercase_display_name;
        let name_passes = || {
            filter
                .words
                .iter()
                .all(|word| display_name.contains(word.as_str()))
        };
        if !path_passes(&indexed.lowercase, filter) && (display_name.is_empty() || !name_passes()) {
            continue;
        }
        top.counts.passing += 1;
        if top.rows.len() < MOST_MATCHES {
            let row = ContentRow::filter_match(indexed.path.clone());
            top.rows.push(Row::Content(row));
        }
    }
    top
}

/// Every word must be in the path, and one must end in the last name. Otherwise everything inside
/// a matching folder would match too.
fn path_passes(lowercase_path: &str, filter: &Filter) -> bool {
    let mut matches_last_name = false;
    for word in &filter.words {
        let word = word.trim_end_matches('/');
        let Some(start) = lowercase_path.rfind(word) else {
            return false;
        };
        matches_last_name |= !lowercase_path[start + word.len()..].contains('/');
    }
    matches_last_name
}

pub(super) fn caption(data: &ScreenData, counts: RowCounts, typed_filter: &str) -> String {
    if typed_filter.is_empty() {
        return match &data.principal {
            Some(Principal { kind, name }) => format!("Viewing as {kind} {name}"),
            None => "Content".to_owned(),
        };
    }
    let mut caption = if counts.passing > MOST_MATCHES {
        format!(
            "/{typed_filter} (first {MOST_MATCHES} of {})",
            counts.passing
        )
    } else {
        format!("/{typed_filter} ({})", counts.passing)
    };
    if let Some(principal) = &data.principal {
        caption += &format!(" as {}", principal.name);
    }
    caption
}
