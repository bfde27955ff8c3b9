//! The top of the frame: the project, the tabs, the viewer, and a banner if something is wrong.

use super::painter::Painter;
use crate::output::{Line, Tone, export_age};
use crate::text::{capitalised, sentence};
use crate::tui::screens::Screen;
use crate::tui::state::State;

/// How a tab says that its screen is locked.
#[derive(Clone, Copy)]
enum LockMark {
    NeededUserrole,
    Text(&'static str),
}

#[derive(Clone, Copy)]
struct TabStyle {
    lock_mark: LockMark,
    has_wide_gaps: bool,
    /// The tab of the current screen always has its whole title.
    longest_title: usize,
}

impl TabStyle {
    /// Each is tried in turn, until the tabs fit.
    const FROM_WIDE_TO_NARROW: [Self; 8] = [
        Self::wide(LockMark::NeededUserrole),
        Self::wide(LockMark::Text(" (locked)")),
        Self::wide(LockMark::Text(" locked")),
        Self::wide(LockMark::Text(" ×")),
        Self::narrow(usize::MAX),
        Self::narrow(9),
        Self::narrow(7),
        Self::narrow(5),
    ];

    const fn wide(lock_mark: LockMark) -> Self {
        Self {
            lock_mark,
            has_wide_gaps: true,
            longest_title: usize::MAX,
        }
    }

    const fn narrow(longest_title: usize) -> Self {
        Self {
            lock_mark: LockMark::Text(" ×"),
            has_wide_gaps: false,
            longest_title,
        }
    }
}

fn tab_text(state: &State, screen: Screen, style: TabStyle) -> String {
    let mut title = Line::from(screen.title());
    if screen != state.screen {
        title = title.clipped(style.longest_title);
    }
    let mut text = format!("{} {}", screen.position() + 1, title.plain());
    if let Some(needs) = screen.lock(state.gated()) {
        match style.lock_mark {
            LockMark::NeededUserrole => {
                let first_userrole = needs.split(' ').next().unwrap_or(needs);
                text += &format!(" (needs {first_userrole})");
            }
            LockMark::Text(mark) => text += mark,
        }
    } else if let Some(badge) = screen.badge(&state.data) {
        text += &format!(" ({badge})");
    }
    text
}

fn tabs_in_style(state: &State, style: TabStyle) -> Line {
    let gap = if style.has_wide_gaps { " " } else { "" };
    let mut tabs = Line::default();
    for screen in Screen::ALL {
        let text = tab_text(state, screen, style);
        tabs = if screen == state.screen {
            let follows_without_gap = !style.has_wide_gaps && screen.position() > 0;
            let space = if follows_without_gap { " " } else { "" };
            tabs.and(Tone::Strong, format!("{space}[{text}]"))
        } else if screen.lock(state.gated()).is_some() {
            tabs.and(Tone::Faint, format!(" {text}{gap}"))
        } else {
            tabs.and(Tone::Plain, format!(" {text}{gap}"))
        };
    }
    tabs.trimmed()
}

fn tabs(state: &State, width: usize) -> Line {
    for style in TabStyle::FROM_WIDE_TO_NARROW {
        let tabs = tabs_in_style(state, style);
        if tabs.width() <= width {
            return tabs;
        }
    }
    let screen = state.screen;
    Tone::Strong.of(format!("[{} {}]", screen.position() + 1, screen.title()))
}

/// The project, the tabs and the viewer: on one line where that fits, else on two.
pub fn header(painter: &Painter<'_>, width: usize, state: &State) -> Vec<Line> {
    let session = &state.session;
    let mut project =
        Line::from(" ").followed_by(painter.clip(Tone::Accent.of(session.name()), 30));
    let Some(viewer) = session.viewer() else {
        let program = Tone::Strong.of(" xmadmin ");
        // A client who has not signed in is not told which project this is.
        if session.is_remote() {
            return vec![program];
        }
        return vec![program.followed_by(project)];
    };
    if let Some(server) = session.server_status() {
        let export = match export_age(&server) {
            Some(age) => format!("export {age} old"),
            None => "no export".to_owned(),
        };
        project = project.and(Tone::Warn, format!(" server once deployed, {export}"));
    }
    let rights = match session.read_only_because() {
        Some(_) => "read-only".to_owned(),
        None => viewer.kind().to_string(),
    };
    let viewer_name = painter.clip(Tone::Accent.of(&viewer.name), 24);
    let viewer = viewer_name.and(Tone::Plain, format!(": {rights} "));
    let tabs = tabs(state, width);
    if project.width() + tabs.width() + viewer.width() + 4 <= width {
        let project_and_tabs = project.and(Tone::Plain, "  ").followed_by(tabs);
        vec![painter.with_note_at_right(project_and_tabs, viewer, width)]
    } else {
        vec![painter.with_note_at_right(project, viewer, width), tabs]
    }
}

/// Why the answers are in doubt, or why nothing can be written unless the operator asked for that.
pub fn banner(state: &State) -> Option<Line> {
    let session = &state.session;
    if let [first, others @ ..] = session.load_errors() {
        let error = if !state.gated().sees_everything() {
            "a source has an error".to_owned()
        } else if others.is_empty() {
            first.to_string()
        } else {
            format!("{first} (and {} more under Problems)", others.len())
        };
        return Some(Tone::Bad.of(format!("Read-only until this is mended: {error}")));
    }
    if let Some(caveat) = session.caveats().first() {
        return Some(Tone::Warn.of(sentence(&capitalised(&caveat.message))));
    }
    let unwritable = "Read-only: this checkout cannot be written.";
    session.is_unwritable().then(|| Tone::Warn.of(unwritable))
}
