//! The last line, which has the keys that apply now, or the filter while it is typed.

use ratatui::layout::Rect;

use super::painter::Painter;
use crate::output::{Line, Tone};
use crate::tui::dialogs::Dialog;
use crate::tui::key::KeyHint;
use crate::tui::state::State;
use crate::tui::verbs::VERBS;

const GAP: &str = "  ";
/// The palette, the help and quitting are always shown.
const VERBS_ALWAYS_SHOWN: usize = 3;

pub fn draw(painter: &mut Painter<'_>, area: Rect, state: &State, dialogs: &[Dialog]) {
    let width = usize::from(area.width);
    if let Some(dialog) = dialogs.last() {
        let mut hints = dialog.hints();
        hints.push(way_out(state, dialogs));
        let hints = hints.iter().map(|hint| hint_line(hint.key, hint.effect));
        painter.line(area, &as_many_as_fit(hints.collect(), 1, width));
    } else if state.is_typing_filter {
        draw_filter(painter, area, state);
    } else {
        let mut hints = Vec::new();
        for verb in VERBS {
            if let Some(key) = verb.keys.first()
                && let Some(effect) = verb.footer_hint(state)
            {
                hints.push(hint_line(&key.name(), effect));
            }
        }
        painter.line(area, &as_many_as_fit(hints, VERBS_ALWAYS_SHOWN, width));
    }
}

fn way_out(state: &State, dialogs: &[Dialog]) -> KeyHint {
    if state.session.viewer().is_none() {
        KeyHint::new("ctrl-c", "quit")
    } else if dialogs.len() > 1 {
        KeyHint::new("esc", "back")
    } else if matches!(dialogs, [Dialog::Pager(_)]) {
        KeyHint::new("esc", "close")
    } else {
        KeyHint::new("esc", "cancel")
    }
}

fn draw_filter(painter: &mut Painter<'_>, area: Rect, state: &State) {
    let hints = hint_line("enter", "keep").followed_by(hint_line("esc", "clear"));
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
