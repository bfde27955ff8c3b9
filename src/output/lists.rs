//! Groups lists, and cuts them to the length that the medium has room for.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::presenter::Presenter;
use super::sheet::{Line, Sheet, Tone};

/// The start of a list.
#[derive(Debug, PartialEq, Eq)]
struct CutList<T> {
    shown: Vec<T>,
    /// Never one, since a single item takes no more room than saying that it is left out.
    left_out: usize,
}

fn cut<T>(items: impl IntoIterator<Item = T>, limit: usize) -> CutList<T> {
    let mut items = items.into_iter().fuse();
    let mut shown: Vec<_> = items.by_ref().take(limit.saturating_add(1)).collect();
    let mut left_out = items.count();
    if left_out > 0 {
        shown.pop();
        left_out += 1;
    }
    CutList { shown, left_out }
}

/// The groups come in the order in which their keys first appear.
pub(super) fn group_by_key<T, K: Eq + Hash>(
    items: impl IntoIterator<Item = T>,
    key_of: impl Fn(&T) -> K,
) -> Vec<Vec<T>> {
    let mut positions = FxHashMap::default();
    let mut groups: Vec<Vec<T>> = Vec::new();
    for item in items {
        let position = *positions.entry(key_of(&item)).or_insert(groups.len());
        if position == groups.len() {
            groups.push(Vec::new());
        }
        groups[position].push(item);
    }
    groups
}

/// Ends a list with "and 3 more", if anything is left out.
pub(super) fn add_count_of_rest(sheet: &mut Sheet, left_out: usize) {
    if left_out > 0 {
        sheet.item(Tone::Faint.of(format!("and {left_out} more")));
    }
}

impl Presenter<'_> {
    /// Stands for an empty list that an edit can add to.
    pub fn empty_list_line(self) -> Line {
        if self.offers_to_add {
            Tone::Faint.of("none; press a to add")
        } else {
            Tone::Faint.of("none")
        }
    }

    /// Says how many items are left out, and in a summary which key shows them.
    pub(super) fn rest_line(self, left_out: usize) -> Line {
        let key = if self.is_summary {
            " (v shows all)"
        } else {
            ""
        };
        Tone::Faint.of(format!("and {left_out} more{key}"))
    }

    /// Adds a row for each item, or "none".
    pub(super) fn add_rows<T, const N: usize>(
        self,
        sheet: &mut Sheet,
        items: impl IntoIterator<Item = T>,
        cells_of: impl Fn(T) -> [Line; N],
    ) {
        let CutList { shown, left_out } = cut(items, self.list_limit);
        if shown.is_empty() {
            sheet.item(Tone::Faint.of("none"));
            return;
        }
        for item in shown {
            sheet.row(cells_of(item));
        }
        if left_out > 0 {
            sheet.item(self.rest_line(left_out));
        }
    }

    /// As `add_rows`, for a list that an edit can add to.
    pub(super) fn add_editable_rows<T, const N: usize>(
        self,
        sheet: &mut Sheet,
        items: impl IntoIterator<Item = T>,
        cells_of: impl Fn(T) -> [Line; N],
    ) {
        let mut items = items.into_iter().peekable();
        if items.peek().is_some() {
            self.add_rows(sheet, items, cells_of);
        } else {
            sheet.item(self.empty_list_line());
        }
    }

    /// Adds names in as many columns as fit.
    pub(super) fn add_columns(
        self,
        sheet: &mut Sheet,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) {
        let CutList { shown, left_out } = cut(names, self.list_limit.saturating_mul(2));
        let mut cells: Vec<_> = shown.into_iter().map(Line::from).collect();
        if cells.is_empty() {
            cells.push(Tone::Faint.of("none"));
        } else if left_out > 0 {
            cells.push(self.rest_line(left_out));
        }
        sheet.columns(cells);
    }

    /// Names in running text: "a, b and 3 more", or "none".
    pub(super) fn comma_list(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
        let CutList { shown, left_out } = cut(names, self.list_limit);
        let shown: Vec<&str> = shown.iter().map(AsRef::as_ref).collect();
        if shown.is_empty() {
            "none".to_owned()
        } else if left_out == 0 {
            shown.join(", ")
        } else {
            format!("{} and {left_out} more", shown.join(", "))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{CutList, cut};

    #[test]
    fn a_list_is_never_cut_by_a_single_item() {
        let list = |shown, left_out| CutList { shown, left_out };
        assert_eq!(cut(0..2, 2), list(vec![0, 1], 0));
        assert_eq!(cut(0..3, 2), list(vec![0, 1, 2], 0));
        assert_eq!(cut(0..4, 2), list(vec![0, 1], 2));
    }
}
