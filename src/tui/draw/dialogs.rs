//! The dialog on top, over the panes.

use ratatui::layout::{Constraint, Rect};

use super::paint::{Painter, inset, row_of};
use super::panes::scrolled;
use crate::model::Kind;
use crate::output::{Line, Tone};
use crate::session::Candidate;
use crate::tui::dialogs::{Choice, Control, Dialog, Form, Pager, Picker, Tag};
use crate::tui::keys::BINDINGS;
use crate::tui::rows::item_aside;
use crate::tui::state::State;

const NARROW: u16 = 76;
const WIDE: u16 = 120;

fn centred(painter: &mut Painter<'_>, area: Rect, width: u16, height: usize) -> Rect {
    let width = if width + 8 > area.width {
        area.width
    } else {
        width
    };
    let place = area.centered(
        Constraint::Length(width),
        Constraint::Length(height.min(area.height.into()) as u16),
    );
    painter.clear_left_of(place);
    place
}

pub fn draw(painter: &mut Painter<'_>, area: Rect, state: &State, dialog: &mut Dialog) {
    // What lies behind fades, so that its selection is not taken for the dialog's.
    painter.fade(area);
    match dialog {
        Dialog::Picker(picker) => draw_picker(painter, area, state, picker),
        Dialog::Form(form) => draw_form(painter, area, form),
        Dialog::Pager(pager) => {
            let note = if pager.is_filling() {
                Tone::Faint.of("Still reading")
            } else {
                Line::default()
            };
            draw_pager(painter, area, pager, "", note);
        }
        Dialog::Preview(preview) => draw_pager(
            painter,
            area,
            &mut preview.pager,
            "Preview: ",
            Tone::Warn.of("Not written yet"),
        ),
    }
}

fn draw_pager(painter: &mut Painter<'_>, area: Rect, pager: &mut Pager, prefix: &str, note: Line) {
    let widest = if area.width < WIDE + 8 {
        area.width
    } else {
        WIDE.max(area.width / 4 * 3)
    };
    let width = usize::from(widest).saturating_sub(4);
    let layout = pager.layout.take().filter(|(known, _)| *known == width);
    let (_, lines) = pager.layout.insert(layout.unwrap_or_else(|| {
        (
            width,
            pager.sheet.layout(width, painter.abilities.ascii_only),
        )
    }));
    let title = format!("{prefix}{}", pager.sheet.title);
    let needed = lines
        .iter()
        .take(1000)
        .map(Line::width)
        .chain([title.len()])
        .max()
        .unwrap_or(0)
        + 4;
    let snug = if lines.len() > 1000 {
        widest
    } else {
        (needed.min(widest.into()) as u16).max(NARROW)
    };
    let place = centred(painter, area, snug, lines.len() + 2);
    pager.page = usize::from(place.height).saturating_sub(2);
    scrolled(painter, place, &title, lines, &mut pager.top, ("j/k", note));
}

fn aside(state: &State, picker: &Picker, choice: &Choice) -> Line {
    let item = |kind| state.gated.items(kind).named(&choice.text);
    match choice.tag {
        Tag::Item(kind) if picker.shows_kinds => Tone::Faint.of(kind.name()),
        Tag::Item(kind) => {
            Tone::Faint.of(
                item(kind).map_or_else(String::new, |item| match item.description() {
                    Some(description) if kind != Kind::User => description.to_owned(),
                    _ => item_aside(state.presenter(), kind, item),
                }),
            )
        }
        Tag::Viewer => match state
            .session
            .candidates()
            .named(&choice.text)
            .map(|user| state.session.candidate(user))
        {
            Some(Candidate::Viewer(standing)) => standing.to_string().into(),
            Some(Candidate::Barred(barrier)) => Tone::Faint.of(format!("no: {barrier}")),
            None => Line::default(),
        },
        Tag::Action(index) => Tone::Accent.of(BINDINGS[index]
            .keys
            .first()
            .map(|key| key.name())
            .unwrap_or_default()),
        Tag::Typed => Tone::Warn.of("as typed, though not in the list"),
        Tag::Option(_) | Tag::Word => Line::default(),
    }
}

fn draw_picker(painter: &mut Painter<'_>, area: Rect, state: &State, picker: &mut Picker) {
    let rows = (picker.total() + usize::from(picker.takes_typed))
        .clamp(2, usize::from(area.height / 3 * 2).max(14));
    let place = centred(
        painter,
        area,
        if area.width > WIDE { 100 } else { NARROW },
        rows + 3,
    );
    let marked = if picker.marked.is_empty() {
        String::new()
    } else {
        format!("{} marked", picker.marked.len())
    };
    let shown = if picker.row_count() > rows {
        format!(
            "{}/{}",
            picker.cursor.map_or(0, |it| it + 1),
            picker.row_count()
        )
    } else {
        String::new()
    };
    let inner = painter.frame(
        place,
        &picker.title,
        [Tone::Warn.of(marked), Tone::Faint.of(shown)],
    );
    let prompt = inset(row_of(inner, 0));
    painter.line(prompt, &Tone::Accent.of(">"));
    painter.input(inset(inset(prompt)), &picker.input, false, true);
    picker.page = usize::from(inner.height).saturating_sub(1);
    let cursor = picker.cursor.unwrap_or(0);
    picker.top = picker
        .top
        .min(cursor)
        .max((cursor + 1).saturating_sub(picker.page));
    let visible: Vec<_> = (picker.top..picker.top + picker.page)
        .map_while(|index| picker.row(index))
        .collect();
    let width = usize::from(prompt.width);
    let column = visible
        .iter()
        .map(|choice| Line::from(&choice.text).width() + 4)
        .max()
        .unwrap_or(0)
        .min(width / 2);
    for (offset, choice) in visible.iter().enumerate() {
        let (row, mark) = (
            row_of(inner, offset + 1),
            if picker.marked.contains(choice) {
                "* "
            } else {
                "  "
            },
        );
        let (text, aside) = (
            Tone::Warn.of(mark).and(Tone::Plain, &choice.text),
            aside(state, picker, choice),
        );
        let line = if picker.shows_kinds {
            painter.spread(text, aside, width)
        } else {
            text.and(Tone::Plain, "  ").padded(column).then(aside)
        };
        painter.line(inset(row), &line.trimmed());
        if picker.cursor == Some(picker.top + offset) {
            painter.highlight(row);
        }
    }
    if visible.is_empty() {
        painter.line(
            inset(row_of(inner, 1)),
            &Tone::Faint.of(if picker.total() == 0 {
                "  There is nothing to choose from."
            } else {
                "  Nothing matches."
            }),
        );
    }
}

fn draw_form(painter: &mut Painter<'_>, area: Rect, form: &Form) {
    let text_width = usize::from(NARROW.min(area.width)).saturating_sub(4);
    let remark = form
        .error
        .clone()
        .unwrap_or_else(|| Tone::Faint.of(form.focused().advice()));
    let remark = remark
        .in_ascii(painter.abilities.ascii_only)
        .wrapped(text_width, 0);
    let count = form.shown().count();
    let place = centred(painter, area, NARROW, count + 3 + remark.len().max(2));
    let inner = inset(painter.frame(place, &form.title, Default::default()));
    let label_width = form
        .shown()
        .map(|(_, field)| field.label.len() as u16)
        .max()
        .unwrap_or(0)
        + 4;
    let position = form
        .shown()
        .position(|(index, _)| index == form.focus)
        .unwrap_or(0);
    let top = (position + 1).saturating_sub(inner.height.into());
    for (offset, (index, field)) in form.shown().skip(top).enumerate() {
        let (row, has_focus) = (row_of(inner, offset), index == form.focus);
        let label = if has_focus {
            Tone::Accent.of("> ").and(Tone::Strong, field.label)
        } else {
            Line::from(format!("  {}", field.label))
        };
        painter.line(row, &label);
        let value = Rect {
            x: row.x + label_width,
            width: row.width.saturating_sub(label_width),
            ..row
        }
        .intersection(row);
        match &field.control {
            Control::Names { names, .. } if names.is_empty() && has_focus => {
                painter.line(value, &Tone::Faint.of("type, or press space, to pick"))
            }
            _ if field.is_required && !has_focus && field.control.text().is_empty() => {
                painter.line(value, &Tone::Faint.of("required"))
            }
            Control::Text(input) => painter.input(value, input, false, has_focus),
            Control::Secret(input) => painter.input(value, input, true, has_focus),
            Control::Names { .. } => painter.line(value, &field.control.text().into()),
            Control::Toggle(_) | Control::Choice(..) => {
                painter.line(
                    value,
                    &Tone::Faint
                        .of("< ")
                        .and(Tone::Plain, field.control.text())
                        .and(Tone::Faint, " >"),
                );
            }
        }
    }
    remark
        .iter()
        .enumerate()
        .for_each(|(index, line)| painter.line(row_of(inner, count - top + 1 + index), line));
}
