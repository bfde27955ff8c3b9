//! The dialog on top, over the panes.

use ratatui::layout::{Constraint, Layout, Rect};

use super::painter::{Border, Painter, inset, line_of};
use crate::model::ItemKind;
use crate::output::{Line, Tone};
use crate::session::{Session, ViewerCandidate};
use crate::tui::dialogs::{
    Choice, ChoiceKind, Control, Dialog, Field, Form, Pager, Picker, Preview,
};
use crate::tui::key::Key;
use crate::tui::rows::item_note;
use crate::tui::state::State;

const USUAL_WIDTH: u16 = 76;
const WIDE_PICKER: u16 = 100;
const WIDE_PAGER: u16 = 120;
/// With less room than this beside it, a dialog takes the whole width.
const LEAST_MARGINS: u16 = 8;
/// A longer pager gets all the width that there is, without its lines being measured.
const MOST_LINES_TO_MEASURE: usize = 1000;

pub fn draw(painter: &mut Painter<'_>, area: Rect, state: &State, dialog: &mut Dialog) {
    // What lies behind fades, so that its cursor is not taken for that of the dialog.
    painter.fade(area);
    match dialog {
        Dialog::Picker(picker) => draw_picker(painter, area, state, picker),
        Dialog::Advice(advice) => super::advice::draw(painter, area, advice),
        Dialog::Form(form) => draw_form(painter, area, form),
        Dialog::Pager(pager) => {
            let status = if pager.is_filling() {
                "Still reading"
            } else {
                ""
            };
            draw_pager(painter, area, pager, Tone::Faint.of(status));
        }
        Dialog::Preview(preview) => draw_preview(painter, area, &state.session, preview),
    }
}

/// The field for the reason lies in the bottom border, so it takes no line from the summary.
fn draw_preview(painter: &mut Painter<'_>, area: Rect, session: &Session, preview: &mut Preview) {
    let reason = session.reason_for(&preview.proposal.request);
    let is_typing = preview.reason_field.is_some();
    let label = if reason.is_none() && session.requires_reason() {
        "Reason (required): "
    } else if (is_typing || reason.is_some()) && !session.keeps_reasons() {
        "Reason (not kept without --commit): "
    } else {
        "Reason: "
    };
    let label_tone = if is_typing { Tone::Accent } else { Tone::Faint };
    let status = Tone::Warn.of("Not saved yet").and(Tone::Faint, " · ");
    let status = status.and(label_tone, label);
    let Some(input) = &preview.reason_field else {
        let status = match reason {
            Some(reason) => status.and(Tone::Plain, reason.as_str()),
            None => status.and(Tone::Faint, "press r to add one"),
        };
        draw_pager(painter, area, &mut preview.pager, status);
        return;
    };
    let place = draw_pager(painter, area, &mut preview.pager, Line::default());
    let border = inset(line_of(place, usize::from(place.height).saturating_sub(1)));
    painter.line(border, &Line::default().padded(border.width.into()));
    let [label_area, field_area] = Layout::horizontal([
        Constraint::Length(status.width() as u16),
        Constraint::Fill(1),
    ])
    .areas(inset(border));
    painter.line(label_area, &status);
    painter.text_field(field_area, input, true);
}

fn place_in_centre(painter: &mut Painter<'_>, area: Rect, width: u16, height: usize) -> Rect {
    let has_margins = width + LEAST_MARGINS <= area.width;
    let width = if has_margins { width } else { area.width };
    let height = height.min(area.height.into()) as u16;
    let place = area.centered(Constraint::Length(width), Constraint::Length(height));
    painter.clear_wide_characters_left_of(place);
    place
}

/// Gives the place that it takes.
fn draw_pager(painter: &mut Painter<'_>, area: Rect, pager: &mut Pager, status: Line) -> Rect {
    let most_width = if area.width < WIDE_PAGER + LEAST_MARGINS {
        area.width
    } else {
        WIDE_PAGER.max(area.width / 4 * 3)
    };
    let text_width = usize::from(most_width).saturating_sub(4);
    pager.lay_out(text_width, painter.abilities.ascii_only);

    let title = pager.sheet.title.clone();
    let width = if pager.lines.len() > MOST_LINES_TO_MEASURE {
        most_width
    } else {
        let widest_line = pager.lines.iter().map(Line::width).max().unwrap_or(0);
        let needed = widest_line.max(title.len()) + 4;
        USUAL_WIDTH.max(needed.min(most_width.into()) as u16)
    };
    let place = place_in_centre(painter, area, width, pager.lines.len() + 2);
    pager.page_height = usize::from(place.height).saturating_sub(2);
    let mut border = Border::titled(&title);
    border.bottom_left = status;
    painter.scrolled_lines(place, border, &pager.lines, &mut pager.top, "j/k");
    place
}

fn draw_picker(painter: &mut Painter<'_>, area: Rect, state: &State, picker: &mut Picker) {
    // The height does not follow the matches, so that the dialog keeps still while one types.
    let most_rows = usize::from(area.height / 3 * 2).max(14);
    let row_count = (picker.choice_count() + usize::from(picker.takes_typed)).clamp(2, most_rows);
    let width = if area.width > WIDE_PAGER {
        WIDE_PICKER
    } else {
        USUAL_WIDTH
    };
    let place = place_in_centre(painter, area, width, row_count + 3);

    let mut border = Border::titled(&picker.title);
    if !picker.marked.is_empty() {
        border.bottom_left = Tone::Warn.of(format!("{} marked", picker.marked.len()));
    }
    if picker.row_count() > row_count {
        let number = picker.cursor.map_or(0, |cursor| cursor + 1);
        border.bottom_right = Tone::Faint.of(format!("{number}/{}", picker.row_count()));
    }
    let inside = painter.border(place, border);

    let prompt = inset(line_of(inside, 0));
    painter.line(prompt, &Tone::Accent.of(">"));
    painter.text_field(inset(inset(prompt)), &picker.input, true);

    picker.scroll_into_view(usize::from(inside.height).saturating_sub(1));
    draw_choices(painter, inside, state, picker);
}

/// They start on the second line of the area, below the prompt.
fn draw_choices(painter: &mut Painter<'_>, area: Rect, state: &State, picker: &Picker) {
    let in_view = picker.top..picker.top + picker.page_height;
    let choices: Vec<_> = in_view.map_while(|index| picker.row(index)).collect();
    if choices.is_empty() {
        let reason = match picker.choice_count() {
            0 => "  There is nothing to choose from.",
            _ => "  Nothing matches.",
        };
        painter.line(inset(line_of(area, 1)), &Tone::Faint.of(reason));
    }
    let width = usize::from(inset(area).width);
    let widths = choices
        .iter()
        .map(|choice| Line::from(&choice.text).width());
    let note_column = (widths.max().unwrap_or(0) + 4).min(width / 2);
    for (offset, choice) in choices.iter().enumerate() {
        let mark = if picker.marked.contains(choice) {
            "* "
        } else {
            "  "
        };
        let text = Tone::Warn.of(mark).and(Tone::Plain, &choice.text);
        let note = choice_note(state, picker, choice).unwrap_or_default();
        let line = if picker.shows_kinds {
            painter.with_note_at_right(text, note, width)
        } else {
            text.and(Tone::Plain, "  ")
                .padded(note_column)
                .followed_by(note)
        };
        let line_area = line_of(area, offset + 1);
        painter.line(inset(line_area), &line.trimmed());
        if picker.cursor == Some(picker.top + offset) {
            painter.highlight(line_area);
        }
    }
}

fn choice_note(state: &State, picker: &Picker, choice: &Choice) -> Option<Line> {
    match choice.kind {
        ChoiceKind::Item(kind) if picker.shows_kinds => Some(Tone::Faint.of(kind.name())),
        ChoiceKind::Item(kind) => {
            let item = state.gated().find_item(kind, &choice.text)?;
            Some(match item.description() {
                Some(description) if kind != ItemKind::User => Tone::Faint.of(description),
                _ => Tone::Faint.of(item_note(state.presenter(), kind, item)),
            })
        }
        ChoiceKind::Viewer => {
            let user = state.session.viewer_candidates().named(&choice.text)?;
            Some(match state.session.viewer_candidate(user) {
                ViewerCandidate::Viewer(standing) => Line::from(standing.to_string()),
                ViewerCandidate::Barred(barrier) => Tone::Faint.of(format!("no: {barrier}")),
            })
        }
        ChoiceKind::Verb { key, .. } => key.map(Key::name).map(|name| Tone::Accent.of(name)),
        ChoiceKind::Typed => Some(Tone::Warn.of("as typed, though not in the list")),
        ChoiceKind::MenuEntry(_) | ChoiceKind::Plain => None,
    }
}

fn draw_form(painter: &mut Painter<'_>, area: Rect, form: &Form) {
    let focused = form.focused_field();
    let error = form.error.clone();
    let advice = error.unwrap_or_else(|| Tone::Faint.of(focused.hint()));
    let text_width = usize::from(USUAL_WIDTH.min(area.width)).saturating_sub(4);
    let advice = painter.wrap(advice, text_width);

    let fields: Vec<_> = form.shown_fields().collect();
    let height = fields.len() + 3 + advice.len().max(2);
    let mut introduction = form
        .introduction
        .layout(text_width, painter.abilities.ascii_only);
    if !introduction.is_empty() {
        introduction.push(Line::default());
    }
    introduction.truncate(usize::from(area.height).saturating_sub(height));
    let place = place_in_centre(painter, area, USUAL_WIDTH, height + introduction.len());
    let mut inside = inset(painter.border(place, Border::titled(&form.title)));
    for line in &introduction {
        painter.line(line_of(inside, 0), line);
        inside.y += 1;
        inside.height = inside.height.saturating_sub(1);
    }

    let longest_label = fields.iter().map(|field| field.label.len()).max();
    let value_column = longest_label.unwrap_or(0) as u16 + 4;
    let focus = fields.iter().position(|field| field.label == focused.label);
    let scrolled_off = (focus.unwrap_or(0) + 1).saturating_sub(inside.height.into());
    let in_view = &fields[scrolled_off..];
    for (line, field) in inside.rows().zip(in_view) {
        draw_field(
            painter,
            line,
            value_column,
            field,
            field.label == focused.label,
        );
    }
    for (index, line) in advice.iter().enumerate() {
        painter.line(line_of(inside, in_view.len() + 1 + index), line);
    }
}

fn draw_field(
    painter: &mut Painter<'_>,
    line: Rect,
    value_column: u16,
    field: &Field,
    has_focus: bool,
) {
    let label = if has_focus {
        Tone::Accent.of("> ").and(Tone::Strong, field.label)
    } else {
        Line::from(format!("  {}", field.label))
    };
    painter.line(line, &label);

    let value = Rect {
        x: line.x + value_column,
        ..line
    };
    let value = value.intersection(line);
    if field.is_missing() && !has_focus {
        painter.line(value, &Tone::Faint.of("required"));
        return;
    }
    if field.says_optional && !has_focus && field.control.text().is_empty() {
        painter.line(value, &Tone::Faint.of("optional"));
        return;
    }
    match &field.control {
        Control::Text(input) => painter.text_field(value, input, has_focus),
        Control::Secret(input) => painter.secret_field(value, input, has_focus),
        Control::Names(list) if list.names.is_empty() && has_focus => {
            painter.line(value, &Tone::Faint.of("type, or press space, to pick"));
        }
        Control::Names(_) => painter.line(value, &Line::from(field.control.text())),
        Control::Toggle(_) | Control::Select { .. } => {
            let option = Tone::Faint.of("< ").and(Tone::Plain, field.control.text());
            painter.line(value, &option.and(Tone::Faint, " >"));
        }
    }
}
