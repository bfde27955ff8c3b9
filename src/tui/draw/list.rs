//! The pane that lists the rows of a screen, with its notes and the heading of its table.

use ratatui::layout::{Constraint, Layout, Rect};

use super::painter::{Border, Painter, inset, line_of};
use super::rows::{ARROW_WIDTH, draw_visible_rows, height_of_row};
use super::user_columns::UserColumns;
use crate::output::{Line, Tone};
use crate::session::View;
use crate::tui::key::key;
use crate::tui::rows::pending_summary_of;
use crate::tui::screens::Screen;
use crate::tui::state::{OutlineRow, State};
use crate::tui::verbs::verb_for;

/// The columns that the border and the margins take.
const FRAME_WIDTH: u16 = 4;
const FRAME_HEIGHT: usize = 2;

/// The lines above the rows.
fn head_of_list(painter: &Painter<'_>, state: &State, width: usize) -> Vec<Line> {
    let outline = state.outline();
    let mut lines = Vec::new();
    for note in &outline.notes {
        lines.extend(painter.wrap(note.clone(), width));
    }
    if state.screen == Screen::Users && !outline.rows.is_empty() {
        let columns = UserColumns::new(&state.data, outline, width.saturating_sub(ARROW_WIDTH));
        let indent = Line::default().padded(ARROW_WIDTH);
        lines.push(indent.followed_by(columns.heading(painter)));
    }
    lines
}

/// The height of a pane that shows these rows, or else of the whole area.
pub fn height_for(painter: &Painter<'_>, area: Rect, state: &State, rows: &[OutlineRow]) -> u16 {
    let width = area.width.saturating_sub(FRAME_WIDTH).into();
    let mut rows_height = 0;
    for row in rows.iter().take(area.height.into()) {
        rows_height += height_of_row(painter, width, state.outline(), row, &state.data);
    }
    let height = FRAME_HEIGHT + head_of_list(painter, state, width).len() + rows_height.max(1);
    height.min(area.height.into()) as u16
}

pub fn draw(painter: &mut Painter<'_>, area: Rect, state: &mut State) {
    let width = area.width.saturating_sub(FRAME_WIDTH).into();
    let inner_height = usize::from(area.height).saturating_sub(FRAME_HEIGHT);
    let mut head = head_of_list(painter, state, width);
    head.truncate(inner_height.saturating_sub(1));
    let height = inner_height - head.len();

    let outline = state.outline();
    let height_of = |row: &OutlineRow| height_of_row(painter, width, outline, row, &state.data);
    let top = outline.top_showing_cursor(height, height_of);
    let mut free_lines = height;
    let mut whole_rows_in_view = 0;
    for row in &outline.rows[top..] {
        let Some(rest) = free_lines.checked_sub(height_of(row)) else {
            break;
        };
        free_lines = rest;
        whole_rows_in_view += 1;
    }
    state.page_height = whole_rows_in_view.max(1);
    state.outline_mut().top = top;

    let outline = state.outline();
    let title = state
        .screen
        .caption(&state.data, outline.counts, outline.filter.value());
    let mut border = Border::titled(&title);
    if !outline.marks.is_empty() {
        border.bottom_right = Tone::Warn.of(format!("* {} marked", outline.marks.len()));
    } else if outline.rows.len() > whole_rows_in_view {
        let position = format!("{}/{}", outline.cursor + 1, outline.rows.len());
        border.bottom_right = Tone::Faint.of(position);
    }
    // A narrow footer has no room for the key that is most wanted after filtering.
    if outline.marks.is_empty()
        && !outline.is_typing_filter
        && let Some(hint) = verb_for(key('*')).and_then(|verb| verb.footer_hint(state))
    {
        let position = std::mem::take(&mut border.bottom_right);
        let hint = Tone::Accent.of("*").and(Tone::Plain, format!(" {hint}  "));
        border.bottom_right = hint.followed_by(position).trimmed();
    }
    let rows_in_view = &outline.rows[top..top + whole_rows_in_view];
    let room = width.saturating_sub(border.bottom_right.width() + 3);
    border.bottom_left = pending_legend(state, rows_in_view, room);
    let inside = painter.border(area, border);
    let [head_area, rows_area] =
        Layout::vertical([Constraint::Length(head.len() as u16), Constraint::Fill(1)])
            .areas(inset(inside));
    painter.lines(head_area, &head);

    if outline.rows.is_empty() {
        painter.line(line_of(rows_area, 0), &Tone::Faint.of(why_empty(state)));
        return;
    }
    let cursor_area = draw_visible_rows(painter, rows_area, outline, &state.data);
    painter.highlight(Rect {
        x: inside.x,
        width: inside.width,
        ..cursor_area
    });
}

fn why_empty(state: &State) -> &'static str {
    let outline = state.outline();
    if outline.has_wrong_filter && outline.is_typing_filter {
        "Correct the filter, or press esc to clear it."
    } else if outline.has_wrong_filter {
        "Press / to correct the filter, or esc to clear it."
    } else if outline.is_filtered() {
        "Nothing matches. Press esc to show all."
    } else {
        state.screen.text_when_empty(&state.data)
    }
}

/// Says what the next release changes about the selected row, if that fits, or else what the marks
/// in view mean.
fn pending_legend(state: &State, rows_in_view: &[OutlineRow], room: usize) -> Line {
    let current = state.current_row();
    if let Some(summary) = current.and_then(|row| pending_summary_of(row, state.gated())) {
        let legend = Tone::Warn.of(format!("Pending: {summary}"));
        if legend.width() <= room {
            return legend;
        }
    }
    let mut labels = rows_in_view.iter().map(|row| row.label(&state.data));
    if !labels.any(|label| label.is_pending) {
        Line::default()
    } else if state.screen == Screen::Users && state.gated().view() == View::ServerNow {
        Tone::Faint.of("Press ! for what the next release changes")
    } else {
        let whole = Tone::Faint.of("\"to be\": at the next release, when the project is deployed");
        if whole.width() <= room {
            return whole;
        }
        Tone::Faint.of("\"to be\": at the next release")
    }
}
