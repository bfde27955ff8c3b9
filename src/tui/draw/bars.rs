//! The bar of screens at the top, and the keys at the bottom.

use ratatui::layout::Rect;

use super::paint::Painter;
use crate::answers::{Line, Tone};
use crate::review::Severity;
use crate::security::Kind;
use crate::tui::action::{Action, BINDINGS};
use crate::tui::app::App;
use crate::tui::entry::Entry;
use crate::tui::keys::destination;
use crate::tui::offer::Offer;
use crate::tui::screen::Screen;

fn tab(app: &App, screen: Screen, room: usize) -> Line {
    let mut text = format!("{} {}", screen as usize + 1, screen.title());
    let urgent = app.findings.iter().flatten().take_while(|finding| finding.severity() < Severity::Note).count();
    let lock = screen.lock(&app.gated);
    match lock {
        Some(needs) => {
            text +=
                [&format!(" (needs {})", needs.split(' ').next().unwrap_or(needs)), " (locked)", " locked", " ×"][room]
        }
        None if screen == Screen::Problems && urgent > 0 => text += &format!(" ({urgent})"),
        None => {}
    }
    match (screen == app.screen, lock) {
        (true, _) => Tone::Strong.of(format!("[{text}]")),
        (false, Some(_)) => Tone::Faint.of(format!(" {text} ")),
        (false, None) => Line::from(format!(" {text} ")),
    }
}

/// The project, the screens and the viewer: on one line where that fits, else on two.
pub fn header(painter: &Painter<'_>, width: usize, app: &App) -> Vec<Line> {
    let project = Line::from(" ").then(painter.fit(Tone::Accent.of(app.session.name()), 30));
    let Some(viewer) = app.session.viewer() else {
        return vec![Tone::Strong.of(" xmadmin ").then(if app.session.is_remote() {
            Line::default()
        } else {
            project
        })];
    };
    let standing =
        app.session.read_only_because().map_or_else(|| viewer.standing().to_string(), |_| "read-only".into());
    let viewer = painter.fit(Tone::Accent.of(&viewer.name), 24).and(Tone::Plain, format!(": {standing} "));
    let tabs = |room| Screen::ALL.into_iter().fold(Line::default(), |line, screen| line.then(tab(app, screen, room)));
    let tabs = (0..4).map(|room| tabs(room).trimmed()).find(|tabs| tabs.width() <= width);
    let tabs = tabs.unwrap_or_else(|| tab(app, app.screen, 3));
    match project.width() + tabs.width() + viewer.width() + 4 <= width {
        true => vec![painter.spread(project.and(Tone::Plain, "  ").then(tabs), viewer, width)],
        false => vec![painter.spread(project, viewer, width), tabs],
    }
}

/// Why nothing can be written, unless the operator asked for that.
pub fn banner(app: &App) -> Option<Line> {
    let faults = app.session.faults();
    let Some(first) = faults.first() else {
        return app.session.is_unwritable().then(|| Tone::Warn.of("Read-only: this checkout cannot be written."));
    };
    let what = match (app.gated.require(&Kind::ALL), faults.len() - 1) {
        (Err(_), _) => "a source has an error".to_owned(),
        (_, 0) => first.to_string(),
        (_, more) => format!("{first} (and {more} more under Problems)"),
    };
    Some(Tone::Bad.of(format!("Read-only until this is mended: {what}")))
}

fn hint(key: &str, what: &str) -> Line {
    Tone::Accent.of(key).and(Tone::Plain, format!(" {what}  "))
}

pub fn footer(painter: &mut Painter<'_>, area: Rect, app: &App) {
    let width = usize::from(area.width);
    if let Some(dialog) = app.dialogs.last() {
        let mut hints = dialog.hints();
        if app.session.viewer().is_none() {
            hints.pop();
            hints.push(("ctrl-c", "quit"));
        } else if app.dialogs.len() > 1 {
            hints.pop();
            hints.push(("esc", "back"));
        }
        return painter.line(area, &fitting(hints.iter().map(|(key, what)| hint(key, what)).collect(), 1, width));
    }
    if app.is_filtering {
        let hints = hint("enter", "keep").then(hint("esc", "clear"));
        painter.line(area, &painter.spread(Tone::Accent.of("/"), hints.clone(), width));
        let field = Rect {
            x: area.x + 1,
            width: area.width.saturating_sub(hints.width() as u16 + 3).max(area.width / 2),
            ..area
        };
        return painter.input(field.intersection(area), &app.outline().filter, false, true);
    }
    let current = app.current();
    let offered =
        BINDINGS.iter().filter(|binding| !binding.hint.is_empty() && matches!(app.offer(binding.action), Offer::Yes));
    let hints = offered.filter_map(|binding| {
        let what = match binding.action {
            Action::Follow if current.and_then(destination).is_some() => "go to",
            Action::Follow if matches!(current, Some(Entry::Word(..) | Entry::Problem(_) | Entry::File(..))) => {
                return None;
            }
            // The arrow before the row says as much, and the room is needed for the edits.
            Action::Follow if matches!(app.offer(Action::Edit), Offer::Yes) => return None,
            Action::Remove if app.selection().next().and_then(Entry::handle).is_some() => "delete",
            _ => binding.hint,
        };
        Some(hint(&binding.keys.first()?.name(), what))
    });
    painter.line(area, &fitting(hints.collect(), 3, width));
}

/// As many hints as fit, always with the last few.
fn fitting(mut hints: Vec<Line>, kept: usize, width: usize) -> Line {
    while hints.len() > kept && hints.iter().map(Line::width).sum::<usize>() > width {
        hints.remove(hints.len() - kept - 1);
    }
    hints.into_iter().fold(Line::default(), Line::then)
}
