//! The last two lines: the keys for the selected row, and those for the screen or the dialog.

use ratatui::layout::{Constraint, Layout, Rect};

use super::painter::Painter;
use crate::edit::NodeRef;
use crate::model::{ItemKind, prop};
use crate::output::{Line, Tone};
use crate::session::Error;
use crate::tui::dialogs::Dialog;
use crate::tui::key::KeyHint;
use crate::tui::rows::Row;
use crate::tui::screens::Screen;
use crate::tui::state::State;
use crate::tui::verbs::{VERBS, Verb};

const GAP: &str = "  ";
/// The palette, the help and quitting are always shown.
const VERBS_ALWAYS_SHOWN: usize = 3;
/// A lower terminal does without the keys for the selected row.
const LOWEST_WITH_TWO_LINES: u16 = 12;

/// The lines of the footer while no dialog is open.
pub fn height(terminal: Rect) -> u16 {
    if terminal.height < LOWEST_WITH_TWO_LINES {
        1
    } else {
        2
    }
}

pub fn draw(painter: &mut Painter<'_>, area: Rect, state: &State, dialogs: &[Dialog]) {
    let width = usize::from(area.width);
    let [first_line, last_line] =
        Layout::vertical([Constraint::Fill(1), Constraint::Length(1)]).areas(area);
    if let Some(dialog) = dialogs.last() {
        let mut hints = dialog.hints();
        hints.push(way_out(state, dialogs));
        let hints = hints.iter().map(|hint| hint_line(hint.key, hint.effect));
        painter.line(last_line, &as_many_as_fit(hints.collect(), 1, width));
    } else if state.outline().is_typing_filter {
        painter.line(first_line, &filter_advice(state));
        draw_filter(painter, last_line, state);
    } else {
        let mut row_hints = verb_hints(state, |verb| !verb.has_general_hint);
        if is_on_protected_user(state) {
            let remark = Tone::Faint.of(format!("(you may not change this user){GAP}"));
            row_hints.insert(row_hints.len().min(1), remark);
        }
        painter.line(first_line, &as_many_as_fit(row_hints, 0, width));
        let general_hints = verb_hints(state, |verb| verb.has_general_hint);
        painter.line(
            last_line,
            &as_many_as_fit(general_hints, VERBS_ALWAYS_SHOWN, width),
        );
    }
}

/// Someone who may change other users would wonder why keys are missing on this row.
fn is_on_protected_user(state: &State) -> bool {
    let Some(Row::Item(ItemKind::User, name)) = state.current_row() else {
        return false;
    };
    let session = &state.session;
    let user = NodeRef::item(ItemKind::User, name);
    session.may_change(ItemKind::User).is_ok()
        && matches!(
            session.may_change_node(&user, Some(prop::USERROLES)),
            Err(Error::Denied(_))
        )
}

/// What `u` would undo. It stands above the footer while there is no message.
pub fn undo_line(state: &State) -> Option<Line> {
    let session = &state.session;
    let summary = session.summary_to_undo()?;
    let can_write = session.read_only_because().is_none();
    can_write.then(|| {
        Tone::Accent
            .of("u")
            .and(Tone::Plain, " undo: ")
            .and(Tone::Faint, summary)
    })
}

fn verb_hints(state: &State, is_wanted: impl Fn(&Verb) -> bool) -> Vec<Line> {
    let mut hints = Vec::new();
    for verb in VERBS {
        if is_wanted(verb)
            && let Some(key) = verb.keys.first()
            && let Some(effect) = verb.footer_hint(state)
        {
            hints.push(hint_line(&key.name(), effect));
        }
    }
    hints
}

fn way_out(state: &State, dialogs: &[Dialog]) -> KeyHint {
    if state.session.viewer().is_none() {
        KeyHint::new("ctrl-c", "quit")
    } else if dialogs.len() > 1 {
        KeyHint::new("esc", "back")
    } else if matches!(dialogs, [Dialog::Pager(_) | Dialog::Advice(_)]) {
        KeyHint::new("esc", "close")
    } else {
        KeyHint::new("esc", "cancel")
    }
}

/// What can be typed next.
fn filter_advice(state: &State) -> Line {
    if state.screen != Screen::Users {
        return Tone::Faint.of("Type to show only the rows that contain your words.");
    }
    match state.unfinished_term() {
        Some(term) if !term.values.is_empty() => Tone::Accent.of(term.values.join(GAP)),
        _ => Tone::Faint.of("Type a name, or ").and(
            Tone::Accent,
            "in:GROUP has:USERROLE no:group idle:90d is:active is:inactive",
        ),
    }
}

fn draw_filter(painter: &mut Painter<'_>, area: Rect, state: &State) {
    let mut hints = hint_line("enter", "done").followed_by(hint_line("esc", "clear"));
    if state
        .unfinished_term()
        .is_some_and(|term| term.completed.is_some())
    {
        hints = hint_line("tab", "complete").followed_by(hints);
    }
    let room_beside_hints = area.width.saturating_sub(hints.width() as u16 + 3);
    let prompt = painter.with_note_at_right(Tone::Accent.of("/"), hints, area.width.into());
    painter.line(area, &prompt);
    let field = Rect {
        x: area.x + 1,
        width: room_beside_hints.max(area.width / 2),
        ..area
    };
    painter.text_field(field.intersection(area), &state.outline().filter, true);
}

fn hint_line(key: &str, effect: &str) -> Line {
    Tone::Accent
        .of(key)
        .and(Tone::Plain, format!(" {effect}{GAP}"))
}

/// The last `always_shown` hints stay, and those before them are dropped from the end.
fn as_many_as_fit(mut hints: Vec<Line>, always_shown: usize, width: usize) -> Line {
    let total_width = |hints: &[Line]| hints.iter().map(Line::width).sum::<usize>();
    while hints.len() > always_shown && total_width(&hints) > width + GAP.len() {
        hints.remove(hints.len() - always_shown - 1);
    }
    let joined = hints.into_iter().fold(Line::default(), Line::followed_by);
    joined.trimmed()
}
