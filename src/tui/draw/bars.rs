//! The bar of screens at the top, and the keys at the bottom.

use ratatui::layout::Rect;

use super::paint::Painter;
use crate::model::Kind;
use crate::output::{Line, Tone, export_age};
use crate::text::{capitalised, sentence};
use crate::tui::action::{Action, Availability};
use crate::tui::dialogs::Dialog;
use crate::tui::keys::{BINDINGS, availability};
use crate::tui::rows::Entry;
use crate::tui::screens::screen_keys;
use crate::tui::state::{State, Tree};

/// How briefly the tabs are written.
#[derive(Clone, Copy)]
struct Brevity {
    /// Picks one of the ways to say that a screen is locked.
    lock: usize,
    gap: &'static str,
    longest_title: usize,
}

/// Each is tried in turn, until the bar fits.
fn brevities() -> impl Iterator<Item = Brevity> {
    let roomy = (0..4).map(|lock| Brevity {
        lock,
        gap: " ",
        longest_title: usize::MAX,
    });
    roomy.chain([usize::MAX, 9, 7, 5].map(|longest_title| Brevity {
        lock: 3,
        gap: "",
        longest_title,
    }))
}

fn tab(state: &State, (screen, tree): (usize, &dyn Tree), brevity: Brevity) -> Line {
    let longest = if screen == state.screen {
        usize::MAX
    } else {
        brevity.longest_title
    };
    let title = Line::from(tree.title()).clipped(longest).plain();
    let mut text = format!("{} {title}", screen + 1);
    let lock = tree.lock(&state.gated);
    match lock {
        Some(needs) => {
            text += [
                &format!(" (needs {})", needs.split(' ').next().unwrap_or(needs)),
                " (locked)",
                " locked",
                " ×",
            ][brevity.lock]
        }
        None => text.extend(
            tree.badge(state.material())
                .map(|count| format!(" ({count})")),
        ),
    }
    let after = brevity.gap;
    match (screen == state.screen, lock) {
        (true, _) => Tone::Strong.of(format!(
            "{}[{text}]",
            if after.is_empty() && screen > 0 {
                " "
            } else {
                ""
            }
        )),
        (false, Some(_)) => Tone::Faint.of(format!(" {text}{after}")),
        (false, None) => Line::from(format!(" {text}{after}")),
    }
}

/// The project, the screens and the viewer: on one line where that fits, else on two.
pub fn header(painter: &Painter<'_>, width: usize, state: &State) -> Vec<Line> {
    let project = Line::from(" ").then(painter.fit(Tone::Accent.of(state.session.name()), 30));
    let Some(viewer) = state.session.viewer() else {
        return vec![
            Tone::Strong
                .of(" xmadmin ")
                .then(if state.session.is_remote() {
                    Line::default()
                } else {
                    project
                }),
        ];
    };
    let project = match state
        .session
        .server_status()
        .map(|server| export_age(&server))
    {
        Some(Some(age)) => project.and(
            Tone::Warn,
            format!(" server once deployed, export {age} old"),
        ),
        Some(None) => project.and(Tone::Warn, " server once deployed, no export"),
        None => project,
    };
    let standing = state
        .session
        .read_only_because()
        .map_or_else(|| viewer.standing().to_string(), |_| "read-only".into());
    let viewer = painter
        .fit(Tone::Accent.of(&viewer.name), 24)
        .and(Tone::Plain, format!(": {standing} "));
    let tabs = |brevity| {
        state
            .trees()
            .enumerate()
            .fold(Line::default(), |line, screen| {
                line.then(tab(state, screen, brevity))
            })
    };
    let tabs = brevities()
        .map(|brevity| tabs(brevity).trimmed())
        .find(|tabs| tabs.width() <= width);
    let tabs = tabs.unwrap_or_else(|| {
        Tone::Strong.of(format!("[{} {}]", state.screen + 1, state.tree().title()))
    });
    match project.width() + tabs.width() + viewer.width() + 4 <= width {
        true => vec![painter.spread(project.and(Tone::Plain, "  ").then(tabs), viewer, width)],
        false => vec![painter.spread(project, viewer, width), tabs],
    }
}

/// Why the answers are in doubt, or why nothing can be written unless the operator asked for that.
pub fn banner(state: &State) -> Option<Line> {
    let faults = state.session.faults();
    let Some(first) = faults.first() else {
        let unwritable = || {
            state
                .session
                .is_unwritable()
                .then(|| "Read-only: this checkout cannot be written.".into())
        };
        let caveat = state
            .session
            .caveats()
            .first()
            .map(|caveat| sentence(&capitalised(&caveat.message)));
        return caveat.or_else(unwritable).map(|text| Tone::Warn.of(text));
    };
    let what = match (state.gated.require(&Kind::ALL), faults.len() - 1) {
        (Err(_), _) => "a source has an error".to_owned(),
        (_, 0) => first.to_string(),
        (_, more) => format!("{first} (and {more} more under Problems)"),
    };
    Some(Tone::Bad.of(format!("Read-only until this is mended: {what}")))
}

const HINT_GAP: &str = "  ";

fn hint(key: &str, what: &str) -> Line {
    Tone::Accent
        .of(key)
        .and(Tone::Plain, format!(" {what}{HINT_GAP}"))
}

pub fn footer(painter: &mut Painter<'_>, area: Rect, state: &State, dialogs: &[Dialog]) {
    let width = usize::from(area.width);
    if let Some(dialog) = dialogs.last() {
        let mut hints = dialog.hints();
        if state.session.viewer().is_none() {
            hints.pop();
            hints.push(("ctrl-c", "quit"));
        } else if dialogs.len() > 1 {
            hints.pop();
            hints.push(("esc", "back"));
        }
        return painter.line(
            area,
            &fitting(
                hints.iter().map(|(key, what)| hint(key, what)).collect(),
                1,
                width,
            ),
        );
    }
    if state.is_filtering {
        let hints = hint("enter", "keep").then(hint("esc", "clear"));
        painter.line(
            area,
            &painter.spread(Tone::Accent.of("/"), hints.clone(), width),
        );
        let field = Rect {
            x: area.x + 1,
            width: area
                .width
                .saturating_sub(hints.width() as u16 + 3)
                .max(area.width / 2),
            ..area
        };
        return painter.input(
            field.intersection(area),
            &state.outline().filter,
            false,
            true,
        );
    }
    let current = state.current();
    let offered = BINDINGS.iter().filter(|binding| {
        !binding.hint.is_empty() && matches!(availability(state, binding.action), Availability::Yes)
    });
    let hints = offered.filter_map(|binding| {
        let of_screen = screen_keys().find_map(|keys| keys.hint(state, binding.action));
        let what = match binding.action {
            _ if of_screen.is_some() => of_screen.filter(|hint| !hint.is_empty())?,
            Action::Follow if current.and_then(Entry::destination).is_some() => "go to",
            Action::Follow if current.is_some_and(Entry::is_leaf) => {
                return None;
            }
            // The arrow before the row says as much, and the room is needed for the edits.
            Action::Follow if matches!(availability(state, Action::Edit), Availability::Yes) => {
                return None;
            }
            Action::Remove if state.selection().next().and_then(Entry::handle).is_some() => {
                "delete"
            }
            _ => binding.hint,
        };
        Some(hint(&binding.keys.first()?.name(), what))
    });
    painter.line(area, &fitting(hints.collect(), 3, width));
}

/// As many hints as fit, always with the last few.
fn fitting(mut hints: Vec<Line>, kept: usize, width: usize) -> Line {
    while hints.len() > kept
        && hints.iter().map(Line::width).sum::<usize>() > width + HINT_GAP.len()
    {
        hints.remove(hints.len() - kept - 1);
    }
    hints
        .into_iter()
        .fold(Line::default(), Line::then)
        .trimmed()
}
