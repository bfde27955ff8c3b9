//! The two panes of a screen: the list of rows, and the detail of the row under the cursor.

use ratatui::layout::{Constraint, Layout, Rect};

use super::painter::{Border, Painter, inset, line_of};
use super::rows::draw_visible_rows;
use crate::output::{Line, Sheet, Tone};
use crate::tui::rows::{Row, detail_of};
use crate::tui::screens::Screen;
use crate::tui::state::{DetailLayout, State};
use crate::tui::verbs::{can_add, own_account_sheet};

/// Below this width the detail goes under the list.
const NARROWEST_SIDE_BY_SIDE: u16 = 70;
/// The columns that borders, margins and the arrow take beside a name.
const COLUMNS_AROUND_NAME: usize = 6;
/// However low the pane is, each list in a detail shows this many rows.
const SHORTEST_LIST: usize = 5;
const SCROLL_KEYS: &str = "J/K";

pub fn draw(painter: &mut Painter<'_>, area: Rect, state: &mut State) {
    if let Some(needs) = state.screen_lock().map(str::to_owned) {
        draw_locked_screen(painter, area, state, &needs);
        return;
    }
    let [list_area, detail_area] = pane_layout(area, state).areas(area);
    draw_list(painter, list_area, state);
    draw_detail(painter, detail_area, state);
}

fn pane_layout(area: Rect, state: &State) -> Layout {
    // A finding is a sentence, where the other screens list names.
    let lists_sentences = state.screen == Screen::Problems;
    let narrowest = NARROWEST_SIDE_BY_SIDE * if lists_sentences { 2 } else { 1 };
    if area.width < narrowest {
        return Layout::vertical([Constraint::Percentage(45), Constraint::Fill(1)]);
    }
    let three_fifths = area.width / 5 * 3;
    let list_width = if lists_sentences {
        three_fifths
    } else {
        let usual = (area.width / 5 * 2).clamp(39, 60);
        let for_names = state.outline().widest_name + COLUMNS_AROUND_NAME;
        usual.max(for_names.min(three_fifths.into()) as u16)
    };
    Layout::horizontal([Constraint::Length(list_width), Constraint::Fill(1)])
}

fn draw_locked_screen(painter: &mut Painter<'_>, area: Rect, state: &mut State, needs: &str) {
    let mut sheet = Sheet::default();
    sheet.text(Tone::Warn.of(format!("This screen needs {needs}.")));
    if let Some(account) = own_account_sheet(state) {
        sheet.heading(format!("You are {}", account.title));
        sheet.append(account);
    }
    let width = usize::from(area.width).saturating_sub(4);
    let lines = sheet.layout(width, state.abilities.ascii_only);
    let title = format!("{} (locked)", state.screen.title());
    let border = Border::titled(&title);
    painter.scrolled_lines(area, border, &lines, &mut state.detail_top, SCROLL_KEYS);
}

fn draw_list(painter: &mut Painter<'_>, area: Rect, state: &mut State) {
    let height = usize::from(area.height).saturating_sub(2);
    state.page_height = height;
    state.outline_mut().scroll_into_view(height);

    let outline = state.outline();
    let title = state
        .screen
        .caption(&state.data, outline.counts, outline.filter.value());
    let mut border = Border::titled(&title);
    if !outline.marks.is_empty() {
        border.bottom_right = Tone::Warn.of(format!("{} marked", outline.marks.len()));
    } else if outline.rows.len() > height {
        let position = format!("{}/{}", outline.cursor + 1, outline.rows.len());
        border.bottom_right = Tone::Faint.of(position);
    }
    let inside = painter.border(area, border);

    if outline.rows.is_empty() {
        let reason = if outline.is_filtered() {
            "Nothing matches. Esc clears."
        } else {
            state.screen.text_when_empty(&state.data)
        };
        painter.line(inset(line_of(inside, 0)), &Tone::Faint.of(reason));
        return;
    }
    draw_visible_rows(painter, inset(inside), outline, &state.data);
    painter.highlight(line_of(inside, outline.cursor.saturating_sub(outline.top)));
}

fn draw_detail(painter: &mut Painter<'_>, area: Rect, state: &mut State) {
    let width = usize::from(area.width).saturating_sub(4);
    let height = usize::from(area.height).saturating_sub(2);
    let mut kept = state.detail.take();
    if kept
        .take_if(|kept| kept.row.as_ref() != state.current_row())
        .is_some()
    {
        state.detail_top = 0;
    }
    let kept = kept.filter(|kept| kept.width == width && kept.height == height);
    let detail = kept.unwrap_or_else(|| lay_out_detail(state, width, height));
    let border = Border::titled(&detail.title);
    painter.scrolled_lines(
        area,
        border,
        &detail.lines,
        &mut state.detail_top,
        SCROLL_KEYS,
    );
    state.detail = Some(detail);
}

/// The lists in a detail start short, so that a low pane shows several of them. They grow until
/// the pane is full or nothing is left out.
fn lay_out_detail(state: &State, width: usize, height: usize) -> DetailLayout {
    let mut presenter = state.presenter();
    // On a reference the key adds to the list that holds it, and not to the item that is shown.
    let shows_own_lists = matches!(
        state.current_row(),
        Some(Row::Item(..) | Row::List(_) | Row::DomainPart(_) | Row::Section(_))
    );
    if shows_own_lists && can_add(state) {
        presenter = presenter.offering_to_add();
    }
    let mut layout = DetailLayout {
        row: state.current_row().cloned(),
        width,
        height,
        title: String::new(),
        lines: Vec::new(),
    };
    let Some(row) = state.current_row() else {
        return layout;
    };
    let mut list_length = SHORTEST_LIST;
    loop {
        let sheet = detail_of(
            row,
            &state.data,
            &state.session,
            presenter.for_summary(list_length),
        );
        let sheet = sheet.unwrap_or_default();
        let lines: Vec<Line> = sheet.layout(width, state.abilities.ascii_only);
        let is_last = lines.len() >= height || lines == layout.lines;
        layout.title = sheet.title;
        layout.lines = lines;
        if is_last {
            return layout;
        }
        list_length *= 2;
    }
}
