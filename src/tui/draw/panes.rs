//! The two panes of a screen: the list of rows, and the detail of the row under the cursor.

use ratatui::layout::{Constraint, Layout, Rect};

use super::list;
use super::painter::{Border, Painter};
use crate::output::{Line, Sheet, Tone};
use crate::tui::rows::{Row, detail_of};
use crate::tui::screens::Screen;
use crate::tui::state::{DetailLayout, State};
use crate::tui::verbs::{can_add, own_account_sheet};

/// Below this width the detail goes under the list.
const NARROWEST_SIDE_BY_SIDE: u16 = 70;
const NARROWEST_TABLE: u16 = 80;
const NARROWEST_DETAIL: u16 = 60;
/// The columns that borders, margins and the arrow take beside a name.
const COLUMNS_AROUND_NAME: usize = 6;
/// Fits "100 members" and the space before it.
const COLUMNS_FOR_MEMBERS: usize = 13;
/// Fits "to be deactivated" and the space before it.
const COLUMNS_FOR_PENDING_LABEL: usize = 19;
/// A lower detail says little that the table of users does not.
const LOWEST_DETAIL: u16 = 8;
/// From this height on, the table of users always leaves room for the detail.
const LOWEST_WITH_TABLE_AND_DETAIL: u16 = 30;
/// However low the pane is, each list in a detail shows this many rows.
const SHORTEST_LIST: usize = 5;
const SCROLL_KEYS: &str = "shift-J/K";

pub fn draw(painter: &mut Painter<'_>, area: Rect, state: &mut State) {
    if let Some(needs) = state.screen_lock().map(str::to_owned) {
        draw_locked_screen(painter, area, state, &needs);
        return;
    }
    let layout = match width_beside_detail(area, state) {
        Some(width) => Layout::horizontal([Constraint::Length(width), Constraint::Fill(1)]),
        None => {
            let height = height_above_detail(painter, area, state);
            Layout::vertical([Constraint::Length(height), Constraint::Fill(1)])
        }
    };
    let [list_area, detail_area] = layout.areas(area);
    list::draw(painter, list_area, state);
    if !detail_area.is_empty() {
        draw_detail(painter, detail_area, state);
    }
}

/// `None` if the list needs the whole width.
fn width_beside_detail(area: Rect, state: &State) -> Option<u16> {
    let three_fifths = area.width / 5 * 3;
    if state.screen == Screen::Users {
        let fits = area.width >= NARROWEST_TABLE + NARROWEST_DETAIL;
        return fits.then_some(three_fifths.max(NARROWEST_TABLE));
    }
    // A finding is a sentence, where the other screens list names.
    if state.screen == Screen::Problems {
        return (area.width >= 2 * NARROWEST_SIDE_BY_SIDE).then_some(three_fifths);
    }
    let mut for_names = state.outline().widest_name + COLUMNS_AROUND_NAME;
    if state.screen == Screen::Groups && state.gated().knows_server() {
        for_names += COLUMNS_FOR_PENDING_LABEL;
    } else if state.screen == Screen::Groups {
        for_names += COLUMNS_FOR_MEMBERS;
    }
    if area.width < NARROWEST_SIDE_BY_SIDE || for_names > three_fifths.into() {
        return None;
    }
    let usual = (area.width / 5 * 2).clamp(39, 60);
    Some(usual.max(for_names as u16))
}

/// The list takes no more than its rows need, so that the detail gets the rest.
fn height_above_detail(painter: &Painter<'_>, area: Rect, state: &State) -> u16 {
    let outline = state.outline();
    let for_all_rows = list::height_for(painter, area, state, &outline.rows);
    let is_plain_table =
        state.screen == Screen::Users && outline.rows.len() == outline.counts.passing;
    if outline.rows.is_empty() {
        area.height
    } else if !is_plain_table {
        let current = &outline.rows[outline.cursor..=outline.cursor];
        let for_current_row = list::height_for(painter, area, state, current);
        // The detail of a problem says what to do, so it matters more than further rows.
        let tenths = if state.screen == Screen::Problems {
            5
        } else {
            6
        };
        for_all_rows
            .min(area.height * tenths / 10)
            .max(for_current_row)
    } else if area.height >= LOWEST_WITH_TABLE_AND_DETAIL {
        for_all_rows.min(area.height / 5 * 3)
    } else if for_all_rows + LOWEST_DETAIL <= area.height {
        for_all_rows
    } else {
        area.height
    }
}

fn draw_locked_screen(painter: &mut Painter<'_>, area: Rect, state: &mut State, needs: &str) {
    let mut sheet = Sheet::default();
    sheet.text(Tone::Warn.of(format!("This screen needs {needs}, which you do not have.")));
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
