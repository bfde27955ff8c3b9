//! Lays out rows with aligned columns, and names in columns.

use super::line::{Line, Tone};
use super::wrap::NARROWEST_COLUMN;

/// The space between two columns, and one step of indentation.
pub(super) const GAP: usize = 2;
/// One long name must not push the columns of every other row off the screen.
const WIDEST_ALIGNED_CELL: usize = 60;
const WIDEST_BLOCK_OF_NAMES: usize = 120;

/// Fills as many columns as fit, each from top to bottom.
pub(super) fn lay_out_names(names: &[Line], width: usize) -> Vec<Line> {
    let column_width = names.iter().map(Line::width).max().unwrap_or(0) + GAP;
    let columns = (width.min(WIDEST_BLOCK_OF_NAMES) / column_width).max(1);
    let height = names.len().div_ceil(columns);
    let mut lines = Vec::new();
    for row in 0..height {
        let mut line = Line::spaces(GAP);
        for name in names.iter().skip(row).step_by(height) {
            line = line.followed_by(name.clone().padded(column_width));
        }
        lines.extend(line.trimmed().wrapped(width, 2 * GAP));
    }
    lines
}

/// The last cell is kept apart, since it alone may wrap, shrink or move to a line of its own.
struct TableRow {
    leading: Vec<Line>,
    last: Line,
}

impl TableRow {
    fn new(mut cells: Vec<Line>) -> Self {
        while cells.last().is_some_and(Line::is_empty) {
            cells.pop();
        }
        let last = cells.pop().unwrap_or_default();
        Self {
            leading: cells,
            last,
        }
    }
}

struct TableLayout {
    indent: usize,
    width: usize,
    column_widths: Vec<usize>,
    /// The file that the last row with an unaligned place cited.
    file_above: String,
    lines: Vec<Line>,
}

pub(super) fn lay_out_table(rows: Vec<Vec<Line>>, indent: usize, width: usize) -> Vec<Line> {
    let rows: Vec<_> = rows.into_iter().map(TableRow::new).collect();
    let mut layout = TableLayout {
        indent,
        width,
        column_widths: column_widths(&rows, width),
        file_above: String::new(),
        lines: Vec::new(),
    };
    let places_align = rows.iter().all(|row| layout.has_room_for_place(row));
    for row in rows {
        layout.add(row, places_align);
    }
    layout.lines
}

fn column_widths(rows: &[TableRow], width: usize) -> Vec<usize> {
    let widest = WIDEST_ALIGNED_CELL.min(width / 3 * 2);
    let mut widths = Vec::new();
    for row in rows {
        widths.resize(widths.len().max(row.leading.len()), 0);
        for (cell, column_width) in row.leading.iter().zip(&mut widths) {
            *column_width = cell.width().min(widest).max(*column_width);
        }
    }
    widths
}

impl TableLayout {
    fn aligned(&self, cells: &[Line]) -> Line {
        let mut line = Line::spaces(self.indent);
        for (cell, width) in cells.iter().zip(&self.column_widths) {
            line = line
                .followed_by(cell.clone().padded(*width))
                .followed_by(Line::spaces(GAP));
        }
        line
    }

    fn has_room_for_place(&self, row: &TableRow) -> bool {
        if !row.last.is_shrinkable_place {
            return true;
        }
        let room = self
            .width
            .saturating_sub(self.aligned(&row.leading).width());
        row.last.end_of_path(room).is_some()
    }

    fn add(&mut self, row: TableRow, places_align: bool) {
        let aligned = self.aligned(&row.leading);
        let last_column = aligned.width();
        let room = self.width.saturating_sub(last_column);
        let is_place = row.last.is_shrinkable_place;
        let can_wrap = room >= NARROWEST_COLUMN || row.leading.is_empty();
        if is_place && places_align {
            let place = row.last.end_of_path(room).unwrap_or(row.last);
            self.lines.push(aligned.followed_by(place));
        } else if !is_place && (row.last.width() <= room || can_wrap) {
            self.lines.extend(
                aligned
                    .followed_by(row.last)
                    .wrapped(self.width, last_column),
            );
        } else {
            self.add_unaligned(row, last_column);
        }
    }

    /// Puts the last cell at the right margin, or under the others if it does not fit there.
    fn add_unaligned(&mut self, row: TableRow, last_column: usize) {
        let mut leading = Line::spaces(self.indent);
        for cell in row.leading {
            leading = leading.followed_by(cell).followed_by(Line::spaces(GAP));
        }
        let is_place = row.last.is_shrinkable_place;
        let last = if is_place {
            self.shrink_place(row.last, self.width.saturating_sub(leading.width()))
        } else {
            row.last
        };
        let right_aligned = self.width.saturating_sub(last.width());
        if !last.is_empty() && leading.width() + last.width() <= self.width {
            self.lines
                .push(leading.padded(right_aligned).followed_by(last));
            return;
        }
        self.lines
            .extend(leading.trimmed().wrapped(self.width, self.indent + GAP));
        if !last.is_empty() {
            let wanted = if is_place {
                right_aligned
            } else {
                right_aligned.min(last_column)
            };
            let least = self.indent + 2 * GAP;
            let own_line = Line::spaces(wanted.max(least)).followed_by(last);
            self.lines.extend(own_line.wrapped(self.width, least));
        }
    }

    fn shrink_place(&mut self, place: Line, room: usize) -> Line {
        let text = place.plain();
        let (file, line_number) = text.split_at(text.rfind(':').unwrap_or(text.len()));
        let beside_the_cells = place.end_of_path(room);
        if self.file_above != file {
            self.file_above = file.to_owned();
            let room_on_own_line = self.width.saturating_sub(self.indent + 2 * GAP);
            let shorter = beside_the_cells.or_else(|| place.end_of_path(room_on_own_line));
            shorter.unwrap_or(place)
        } else if line_number.is_empty() {
            beside_the_cells.unwrap_or_default()
        } else {
            // The file was just named, so the line is enough.
            Tone::Faint.of(line_number)
        }
    }
}
