//! The tree and the detail pane.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::widgets::StatefulWidget;
use tui_tree_widget::{Tree, TreeItem, TreeState};

use super::paint::{Painter, inset, row_of};
use crate::output::{Line, Sheet, Tone};
use crate::tui::action::{Action, Availability};
use crate::tui::keys::{availability, myself};
use crate::tui::rows::{self, Entry};
use crate::tui::state::{Detail, State};

/// Below this width the detail goes under the tree.
const SIDE_BY_SIDE: u16 = 70;
/// Borders, margins and the arrow.
const AROUND_A_NAME: usize = 6;
/// Deeper rows line up with this level, so that a long chain stays readable.
const DEEPEST: usize = 10;
/// Up to this height, moving by one row must stay within 2 KB.
const ROOMY: usize = 40;
/// The detail's share of that, and roughly what it takes to place and colour one span.
const DETAIL_BYTES: usize = 1400;
const STYLING_BYTES: usize = 5;

pub fn draw(painter: &mut Painter<'_>, area: Rect, state: &mut State) {
    if let Some(needs) = state.lock().map(str::to_owned) {
        return locked(painter, area, state, &needs);
    }
    let usual = (area.width / 5 * 2).clamp(39, 60);
    let needed =
        (state.outline().widest + AROUND_A_NAME).min(usize::from(area.width / 5 * 3)) as u16;
    // A finding is a sentence, where the other screens list names.
    let (tree_width, narrowest) = match state.tree().shows_findings() {
        true => (area.width / 5 * 3, 2 * SIDE_BY_SIDE),
        false => (usual.max(needed), SIDE_BY_SIDE),
    };
    let [tree_area, detail_area] = match area.width >= narrowest {
        true => {
            Layout::horizontal([Constraint::Length(tree_width), Constraint::Fill(1)]).areas(area)
        }
        false => Layout::vertical([Constraint::Percentage(45), Constraint::Fill(1)]).areas(area),
    };
    tree(painter, tree_area, state);
    let width = usize::from(detail_area.width).saturating_sub(4);
    if !state
        .detail
        .as_ref()
        .is_some_and(|detail| detail.width == width && detail.entry.as_ref() == state.current())
    {
        let is_other_row = state
            .detail
            .as_ref()
            .is_some_and(|detail| detail.entry.as_ref() != state.current());
        state.detail_top = if is_other_row { 0 } else { state.detail_top };
        state.detail = Some(detail(state, width, area.height.into()));
    }
    if let Some(detail) = &state.detail {
        scrolled(
            painter,
            detail_area,
            &detail.title,
            &detail.lines,
            &mut state.detail_top,
            ("J/K", Line::default()),
        );
    }
}

/// Lists are kept short, since every key sends them. On a large screen they grow for as long as all fits.
fn detail(state: &State, width: usize, height: usize) -> Detail {
    // On a reference the key adds to the list that holds it, and not to those of the item that is shown.
    let shows_own_lists = matches!(
        state.current(),
        Some(Entry::Item(..) | Entry::Branch(_) | Entry::Part(_) | Entry::Section(_))
    );
    let presenter =
        match shows_own_lists && matches!(availability(state, Action::Add), Availability::Yes) {
            true => state.presenter().offering_to_add(),
            false => state.presenter(),
        };
    let with_limit = |limit| {
        let sheet = state
            .current()
            .and_then(|entry| rows::detail_of(presenter.briefly(limit), &state.session, entry));
        let sheet = sheet.unwrap_or_default();
        let lines = sheet.layout(width, state.abilities.ascii_only);
        Detail {
            entry: state.current().cloned(),
            width,
            title: sheet.title,
            lines,
        }
    };
    // A branch shows one list, and any other row several.
    let sections = if matches!(state.current(), Some(Entry::Branch(_))) {
        3
    } else {
        7
    };
    let shortest = (height / sections).max(5);
    let mut longer = [height, 3 * shortest, 2 * shortest]
        .into_iter()
        .filter(|_| height > ROOMY)
        .map(with_limit);
    let is_light = |detail: &Detail| {
        let spans = detail
            .lines
            .iter()
            .take(height.saturating_sub(2))
            .flat_map(Line::spans);
        height > ROOMY
            || spans
                .map(|span| span.text.trim().len() + STYLING_BYTES)
                .sum::<usize>()
                <= DETAIL_BYTES
    };
    let roomy = longer.find(|detail| detail.lines.len() + 2 <= height);
    roomy
        .or_else(|| [shortest, 3].into_iter().map(with_limit).find(is_light))
        .unwrap_or_else(|| with_limit(2))
}

/// A frame with lines in it, and how far down they are scrolled.
pub fn scrolled(
    painter: &mut Painter<'_>,
    area: Rect,
    title: &str,
    lines: &[Line],
    top: &mut usize,
    (keys, note): (&str, Line),
) {
    let height = usize::from(area.height).saturating_sub(2);
    *top = (*top).min(lines.len().saturating_sub(height));
    let position = match lines.len().saturating_sub(*top + height) {
        0 if *top == 0 => Line::default(),
        0 => Tone::Faint.of("end"),
        _ => Tone::Faint.of(format!("{keys} more")),
    };
    let inner = painter.frame(area, title, [note, position]);
    painter.lines(inset(inner), &lines[*top..]);
}

fn locked(painter: &mut Painter<'_>, area: Rect, state: &mut State, needs: &str) {
    let mut sheet = Sheet::default();
    sheet.text(Tone::Warn.of(format!("This screen needs {needs}.")));
    if let Some(own) = myself(state) {
        sheet.heading(format!("You are {}", own.title)).append(own);
    }
    let lines = sheet.layout(
        usize::from(area.width).saturating_sub(4),
        state.abilities.ascii_only,
    );
    scrolled(
        painter,
        area,
        &format!("{} (locked)", state.tree().title()),
        &lines,
        &mut state.detail_top,
        ("J/K", Line::default()),
    );
}

fn tree(painter: &mut Painter<'_>, area: Rect, state: &mut State) {
    let height = usize::from(area.height).saturating_sub(2);
    state.page = height;
    state.outline_mut().0.scroll_into_view(height);
    let (outline, material) = (state.outline(), state.material());
    let filter = outline.filter.value();
    let title = outline.tree.caption(material, outline.counts, filter);
    let position = match outline.marks.len() {
        0 if outline.rows.len() > height => {
            Tone::Faint.of(format!("{}/{}", outline.cursor + 1, outline.rows.len()))
        }
        0 => Line::default(),
        marks => Tone::Warn.of(format!("{marks} marked")),
    };
    let inner = painter.frame(area, &title, [Line::default(), position]);
    if outline.rows.is_empty() {
        let why = if filter.is_empty() {
            outline.tree.when_empty(material)
        } else {
            "Nothing matches. Esc clears."
        };
        return painter.line(inset(row_of(inner, 0)), &Tone::Faint.of(why));
    }
    window(painter, inset(inner), state);
    painter.highlight(row_of(inner, outline.cursor.saturating_sub(outline.top)));
}

/// Hands the widget only the rows in view, under their ancestors, which are drawn above the pane and cut off.
fn window(painter: &mut Painter<'_>, area: Rect, state: &State) {
    let (outline, presenter) = (state.outline(), state.presenter());
    let Some(rows) = outline.rows.get(
        outline.top
            ..outline
                .rows
                .len()
                .min(outline.top + usize::from(area.height)),
    ) else {
        return;
    };
    let depth_of = |index: usize| {
        rows.get(index)
            .map_or(0, |row| (row.depth as usize).min(DEEPEST))
    };
    let hidden = depth_of(0);
    let mut widget = TreeState::default();
    let mut flat: Vec<_> = (0..hidden)
        .map(|depth| (depth, Line::from(" "), true))
        .collect();
    for (index, row) in rows.iter().enumerate() {
        let label = row
            .label
            .get_or_init(|| Box::new(rows::label_of(presenter, &row.entry)));
        let text = if outline.marks.contains(&row.entry) {
            Tone::Warn.of("* ").then(label.text.clone())
        } else {
            label.text.clone()
        };
        let width = usize::from(area.width).saturating_sub(2 * depth_of(index) + 2);
        // The size of a section is not that of what the filter leaves of it.
        let is_outdated =
            matches!(row.entry, Entry::Section(_)) && !outline.filter.value().is_empty();
        let aside = if is_outdated {
            Line::default()
        } else {
            label.aside.clone()
        };
        let text = if label.needs_aside {
            text.abridged(width.saturating_sub(aside.width() + 2))
        } else {
            text
        };
        flat.push((
            depth_of(index),
            painter.spread(text, aside, width),
            label.can_unfold,
        ));
    }
    let is_open = |index: usize| {
        index
            .checked_sub(hidden)
            .is_none_or(|index| rows[index].is_open && depth_of(index) < DEEPEST)
    };
    let mut trail = Vec::new();
    for (index, (depth, ..)) in flat.iter().enumerate() {
        trail.truncate(*depth);
        trail.push(index);
        if is_open(index) {
            widget.open(trail.clone());
        }
    }
    // From the bottom up, so that each row finds its children made.
    let mut levels: Vec<Vec<TreeItem<'_, usize>>> = vec![Vec::new(); DEEPEST + 2];
    for (index, (depth, line, can_unfold)) in flat.iter().enumerate().rev() {
        let mut children = std::mem::take(&mut levels[depth + 1]);
        children.reverse();
        if children.is_empty() && *can_unfold {
            children.push(TreeItem::new_leaf(usize::MAX, ""));
        }
        levels[*depth].extend(TreeItem::new(index, painter.styled(line), children));
    }
    levels[0].reverse();
    let Ok(tree) = Tree::new(&levels[0]) else {
        return;
    };
    let mut scratch = Buffer::empty(Rect::new(
        0,
        0,
        area.width.max(2 * DEEPEST as u16 + 4),
        flat.len() as u16,
    ));
    tree.node_closed_symbol("▸ ").node_open_symbol("▾ ").render(
        scratch.area,
        &mut scratch,
        &mut widget,
    );
    for position in area.positions() {
        let drawn = scratch.cell((position.x - area.x, position.y - area.y + hidden as u16));
        if let Some((cell, drawn)) = painter.buffer.cell_mut(position).zip(drawn) {
            cell.clone_from(drawn);
        }
    }
}
