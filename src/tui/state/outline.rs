//! The open rows of one screen as a flat list, with the cursor, the filter and the marks.

use std::cell::OnceCell;
use std::ops::Range;

use rustc_hash::FxHashSet;
use tui_input::Input;
use unicode_width::UnicodeWidthStr;

use crate::hcm::NodePath;
use crate::output::Line;
use crate::tui::key::Motion;
use crate::tui::rows::{ContentRow, Label, Row, ScreenData, label_of};
use crate::tui::screens::{Filter, RowCounts, Screen};

/// A row at its place in the outline.
pub struct OutlineRow {
    pub row: Row,
    pub depth: usize,
    pub is_open: bool,
    label: OnceCell<Box<Label>>,
}

impl OutlineRow {
    fn closed(row: Row, depth: usize) -> Self {
        Self {
            row,
            depth,
            is_open: false,
            label: OnceCell::new(),
        }
    }

    /// Made when the row first comes into view.
    pub fn label(&self, data: &ScreenData) -> &Label {
        self.label
            .get_or_init(|| Box::new(label_of(&self.row, data)))
    }
}

/// Which rows to open when the outline is made again.
#[derive(Default)]
struct OpenRows {
    /// For each row that was open, the rows from the top down to it.
    lineages: FxHashSet<Vec<Row>>,
    /// The rows that start open and that the user has folded since.
    folded_by_user: FxHashSet<Row>,
}

impl OpenRows {
    fn should_open(&self, lineage: &[Row]) -> bool {
        if let [top_row] = lineage
            && top_row.starts_open()
        {
            return !self.folded_by_user.contains(top_row);
        }
        self.lineages.contains(lineage)
    }
}

/// The deepest row that was found on the way down a lineage.
struct Found {
    index: usize,
    is_last_of_lineage: bool,
}

pub struct Outline {
    screen: Screen,
    pub rows: Vec<OutlineRow>,
    pub cursor: usize,
    /// The first row in view.
    pub top: usize,
    pub filter: Input,
    pub is_typing_filter: bool,
    pub marks: FxHashSet<Row>,
    pub counts: RowCounts,
    /// What the screen says above its rows.
    pub notes: Vec<Line>,
    pub has_wrong_filter: bool,
    /// The width of the longest indented name so far. It never shrinks, so the panes keep still.
    pub widest_name: usize,
    is_out_of_date: bool,
}

impl Outline {
    pub(super) fn new(screen: Screen) -> Self {
        Self {
            screen,
            rows: Vec::new(),
            cursor: 0,
            top: 0,
            filter: Input::default(),
            is_typing_filter: false,
            notes: Vec::new(),
            has_wrong_filter: false,
            marks: FxHashSet::default(),
            counts: RowCounts::default(),
            widest_name: 0,
            is_out_of_date: true,
        }
    }

    pub fn current_row(&self) -> Option<&Row> {
        self.rows.get(self.cursor).map(|current| &current.row)
    }

    pub fn is_current_row_open(&self) -> bool {
        let current = self.rows.get(self.cursor);
        current.is_some_and(|current| current.is_open)
    }

    pub fn is_filtered(&self) -> bool {
        !self.filter.value().is_empty()
    }

    pub fn has_several_matches(&self) -> bool {
        self.is_filtered() && self.counts.passing > 1
    }

    fn current_filter(&self) -> Filter {
        Filter::new(self.filter.value(), self.is_typing_filter)
    }

    /// The rows are made again when the screen is next shown.
    pub fn invalidate(&mut self) {
        self.is_out_of_date = true;
    }

    pub fn clear_filter(&mut self) {
        self.filter.reset();
        self.invalidate();
    }

    fn parent_of(&self, index: usize) -> Option<usize> {
        let parent_depth = self.rows.get(index)?.depth.checked_sub(1)?;
        let mut above = self.rows[..index].iter();
        above.rposition(|row| row.depth == parent_depth)
    }

    /// The rows below a parent at any depth. Without a parent, all rows.
    fn descendants_of(&self, parent: Option<usize>) -> Range<usize> {
        let Some(parent) = parent else {
            return 0..self.rows.len();
        };
        let depth = self.rows[parent].depth;
        let after = self.rows[parent + 1..].iter();
        let count = after.take_while(|row| row.depth > depth).count();
        parent + 1..parent + 1 + count
    }

    /// The rows from the top of the screen down to the one under the cursor.
    pub fn rows_to_cursor(&self) -> Vec<Row> {
        let mut lineage = Vec::new();
        let mut next = Some(self.cursor).filter(|cursor| *cursor < self.rows.len());
        while let Some(index) = next {
            lineage.push(self.rows[index].row.clone());
            next = self.parent_of(index);
        }
        lineage.reverse();
        lineage
    }

    /// Makes the rows again if they are out of date. What was open stays so, and the cursor stays
    /// on its row.
    pub(super) fn refresh(&mut self, data: &ScreenData) {
        if !std::mem::take(&mut self.is_out_of_date) {
            return;
        }
        let rows_to_cursor = self.rows_to_cursor();
        let rows_above_cursor = self.cursor.saturating_sub(self.top);
        let open_rows = self.open_rows();

        let top = self.screen.top_rows(data, &self.current_filter());
        self.counts = top.counts;
        self.notes = top.notes;
        self.has_wrong_filter = top.has_wrong_filter;
        self.rows.clear();
        self.append(top.rows, &mut Vec::new(), &open_rows, data);
        self.marks.retain(|marked| match marked.node() {
            Some(node) => data.gated.find_node(&node).is_some(),
            None => true,
        });

        if rows_to_cursor.is_empty() {
            self.go_to_first_row_where(|row| !(row.is_open && row.row.is_heading()));
            return;
        }
        let is_on_same_row = self.restore_cursor(&rows_to_cursor);
        self.top = self.cursor.saturating_sub(rows_above_cursor);
        // A filter shows content away from its folder, which may be closed once the filter is gone.
        if !is_on_same_row
            && !self.is_filtered()
            && let Some(Row::Content(row)) = rows_to_cursor.last()
        {
            self.reveal_content(&row.path, data);
        }
    }

    fn open_rows(&self) -> OpenRows {
        let mut open_rows = OpenRows::default();
        let mut lineage = Vec::new();
        for row in &self.rows {
            if row.is_open {
                lineage.truncate(row.depth);
                lineage.push(row.row.clone());
                open_rows.lineages.insert(lineage.clone());
            } else if row.row.starts_open() && !self.is_filtered() {
                // With a filter every section opens, or it would hide the matches.
                open_rows.folded_by_user.insert(row.row.clone());
            }
        }
        open_rows
    }

    /// Appends the children of the last row of `lineage`, each with what is open below it.
    fn append(
        &mut self,
        children: Vec<Row>,
        lineage: &mut Vec<Row>,
        open_rows: &OpenRows,
        data: &ScreenData,
    ) {
        for child in children {
            let mut row = self.measured(child, lineage.len());
            lineage.push(row.row.clone());
            row.is_open = open_rows.should_open(lineage);
            let grandchildren = row.is_open.then(|| self.children_of(&row.row, data));
            self.rows.push(row);
            if let Some(grandchildren) = grandchildren {
                self.append(grandchildren, lineage, open_rows, data);
            }
            lineage.pop();
        }
    }

    /// Makes a closed row, and notes the width of its name.
    fn measured(&mut self, row: Row, depth: usize) -> OutlineRow {
        if let Some((_, name)) = row.named_item() {
            self.widest_name = self.widest_name.max(2 * depth + name.width());
        }
        OutlineRow::closed(row, depth)
    }

    fn children_of(&self, row: &Row, data: &ScreenData) -> Vec<Row> {
        Screen::children_of(row, data, &self.current_filter())
    }

    /// Says whether the row is still there. If not, a neighbour takes its place.
    fn restore_cursor(&mut self, lineage: &[Row]) -> bool {
        let Some(found) = self.find(lineage, |_, _| {}) else {
            self.cursor = self.cursor.min(self.rows.len().saturating_sub(1));
            return false;
        };
        self.cursor = if found.is_last_of_lineage {
            found.index
        } else {
            let last_descendant = self.descendants_of(Some(found.index)).end - 1;
            self.cursor.clamp(found.index, last_descendant)
        };
        found.is_last_of_lineage
    }

    /// Follows a lineage as far as it leads. `enter` is called for each row before a child is sought.
    fn find(&mut self, lineage: &[Row], enter: impl Fn(&mut Self, usize)) -> Option<Found> {
        let mut found: Option<Found> = None;
        for (depth, wanted) in lineage.iter().enumerate() {
            let parent = found.as_ref().map(|parent| parent.index);
            if let Some(parent) = parent {
                enter(self, parent);
            }
            let is_wanted = |row: &OutlineRow| row.depth == depth && row.row == *wanted;
            let mut candidates = self.descendants_of(parent);
            let Some(index) = candidates.find(|index| is_wanted(&self.rows[*index])) else {
                break;
            };
            found = Some(Found {
                index,
                is_last_of_lineage: depth + 1 == lineage.len(),
            });
        }
        found
    }

    /// Puts the cursor at the end of a lineage. It unfolds what is in the way, and clears the
    /// filter if that hides the row.
    pub(super) fn reveal(&mut self, lineage: &[Row], data: &ScreenData) {
        self.refresh(data);
        let found = self.find(lineage, |outline, parent| outline.unfold(parent, data));
        let is_shown = found.as_ref().is_some_and(|found| found.is_last_of_lineage);
        if !is_shown && !lineage.is_empty() && self.is_filtered() {
            self.clear_filter();
            self.reveal(lineage, data);
        } else if let Some(found) = found {
            self.cursor = found.index;
        }
    }

    pub(super) fn reveal_content(&mut self, path: &NodePath, data: &ScreenData) {
        let lineage = ContentRow::rows_leading_to(path).into_iter();
        let lineage: Vec<_> = lineage.map(Row::Content).collect();
        self.reveal(&lineage, data);
    }

    pub(super) fn unfold(&mut self, index: usize, data: &ScreenData) {
        let Some(parent) = self.rows.get(index).filter(|row| !row.is_open) else {
            return;
        };
        let depth = parent.depth + 1;
        let children = self.children_of(&parent.row, data).into_iter();
        let children: Vec<_> = children.map(|child| self.measured(child, depth)).collect();
        self.rows[index].is_open = !children.is_empty();
        self.rows.splice(index + 1..index + 1, children);
    }

    pub fn fold_current_row(&mut self) {
        if self.is_current_row_open() {
            self.rows[self.cursor].is_open = false;
            self.rows.drain(self.descendants_of(Some(self.cursor)));
        }
    }

    pub fn move_cursor(&mut self, motion: Motion, page_height: usize) {
        self.cursor = motion.apply(self.cursor, self.rows.len(), page_height);
    }

    pub fn go_to_parent(&mut self) {
        self.cursor = self.parent_of(self.cursor).unwrap_or(self.cursor);
    }

    pub fn go_to_first_item(&mut self) {
        self.go_to_first_row_where(|row| !row.row.is_heading());
    }

    fn go_to_first_row_where(&mut self, is_wanted: impl Fn(&OutlineRow) -> bool) {
        self.cursor = self.rows.iter().position(is_wanted).unwrap_or(0);
        self.top = 0;
    }

    pub fn toggle_mark(&mut self) {
        if let Some(row) = self.current_row().cloned()
            && !self.marks.remove(&row)
        {
            self.marks.insert(row);
        }
    }

    /// Marks the row under the cursor and its siblings.
    pub fn mark_siblings(&mut self) {
        let Some(current) = self.rows.get(self.cursor) else {
            return;
        };
        for row in &self.rows[self.descendants_of(self.parent_of(self.cursor))] {
            if row.depth == current.depth {
                self.marks.insert(row.row.clone());
            }
        }
    }

    /// The row that should be first in view. A step over the edge scrolls as little as it must, and
    /// a jump puts the cursor in the middle.
    pub fn top_showing_cursor(
        &self,
        height: usize,
        height_of: impl Fn(&OutlineRow) -> usize,
    ) -> usize {
        let Some(last) = self.rows.len().checked_sub(1) else {
            return 0;
        };
        let top_ending_at = |bottom: usize, room: usize| {
            let mut top = bottom;
            let mut used = height_of(&self.rows[bottom]);
            while top > 0 {
                used += height_of(&self.rows[top - 1]);
                if used > room {
                    break;
                }
                top -= 1;
            }
            top
        };
        let cursor = self.cursor.min(last);
        let has_jumped =
            cursor + 1 < self.top || top_ending_at(cursor.saturating_sub(1), height) > self.top;
        let top = if has_jumped {
            top_ending_at(cursor, height / 2 + 1)
        } else {
            self.top.clamp(top_ending_at(cursor, height), cursor)
        };
        top.min(top_ending_at(last, height))
    }
}
