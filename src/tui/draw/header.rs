//! The top of the frame: the project, the view, the viewer, the tabs, and a banner if something is wrong.

use super::painter::Painter;
use crate::output::{Line, Tone, old_data_warning, view_titles};
use crate::session::View;
use crate::text::{capitalised, sentence};
use crate::tui::screens::Screen;
use crate::tui::state::State;

const LONGEST_PROJECT_NAME: usize = 30;
/// With less room than this, the name of the project is left out.
const SHORTEST_PROJECT_NAME: usize = 8;
const LONGEST_VIEWER_NAME: usize = 24;

/// How the tabs say that a screen is locked.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LockedTabs {
    WithNeededUserrole,
    Marked,
    ListedAtTheEnd,
    InBrackets,
    WithoutName,
    LeftOut,
}

#[derive(Clone, Copy)]
struct TabStyle {
    locked: LockedTabs,
    gap: &'static str,
    has_numbers: bool,
}

impl TabStyle {
    /// Each is tried in turn, until the tabs fit. None cuts a name.
    const FROM_WIDE_TO_NARROW: [Self; 8] = [
        Self::numbered(LockedTabs::WithNeededUserrole, "  "),
        Self::numbered(LockedTabs::Marked, "  "),
        Self::numbered(LockedTabs::ListedAtTheEnd, "  "),
        Self::numbered(LockedTabs::ListedAtTheEnd, " "),
        Self::numbered(LockedTabs::InBrackets, " "),
        Self::numbered(LockedTabs::WithoutName, " "),
        Self::numbered(LockedTabs::LeftOut, " "),
        Self {
            has_numbers: false,
            ..Self::numbered(LockedTabs::LeftOut, " ")
        },
    ];

    const fn numbered(locked: LockedTabs, gap: &'static str) -> Self {
        Self {
            locked,
            gap,
            has_numbers: true,
        }
    }
}

fn tab_text(state: &State, screen: Screen, style: TabStyle) -> String {
    let mut text = screen.title().to_owned();
    if style.has_numbers {
        text = format!("{} {text}", screen.position() + 1);
    }
    match (screen.lock(state.gated()), screen.badge(&state.data)) {
        (Some(needs), _) if style.locked == LockedTabs::WithNeededUserrole => {
            let first_userrole = needs.split(' ').next().unwrap_or(needs);
            format!("{text} (needs {first_userrole})")
        }
        (Some(_), _) if style.locked == LockedTabs::InBrackets && screen != state.screen => {
            format!("{} ({})", screen.position() + 1, screen.title())
        }
        (Some(_), _) if style.locked == LockedTabs::WithoutName && screen != state.screen => {
            format!("{} locked", screen.position() + 1)
        }
        (Some(_), _) => format!("{text} (locked)"),
        (None, Some(badge)) => format!("{text} ({badge})"),
        (None, None) => text,
    }
}

fn tabs_in_style(state: &State, style: TabStyle) -> Line {
    let keeps_locked_tabs = matches!(
        style.locked,
        LockedTabs::WithNeededUserrole
            | LockedTabs::Marked
            | LockedTabs::InBrackets
            | LockedTabs::WithoutName
    );
    let mut tabs = Line::default();
    let mut locked_titles = Vec::new();
    for screen in Screen::ALL {
        let is_locked = screen.lock(state.gated()).is_some();
        let text = tab_text(state, screen, style);
        let tab = if screen == state.screen {
            Tone::Strong.of(format!("[{text}]"))
        } else if !is_locked {
            Line::from(text)
        } else if keeps_locked_tabs {
            Tone::Faint.of(text)
        } else {
            locked_titles.push(screen.title());
            continue;
        };
        if tabs.width() > 0 {
            tabs = tabs.and(Tone::Plain, style.gap);
        }
        tabs = tabs.followed_by(tab);
    }
    if style.locked == LockedTabs::ListedAtTheEnd && !locked_titles.is_empty() {
        tabs = tabs.and(
            Tone::Faint,
            format!("  Locked: {}", locked_titles.join(", ")),
        );
    }
    tabs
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

/// The project, the view and the viewer, with the tabs on the same line if that fits.
pub fn header(painter: &Painter<'_>, width: usize, state: &State) -> Vec<Line> {
    let session = &state.session;
    let project_in = |room: usize| {
        let name = painter.clip(
            Tone::Accent.of(session.name()),
            room.min(LONGEST_PROJECT_NAME),
        );
        Line::from(" ").followed_by(name).and(Tone::Plain, " ")
    };
    let project = project_in(width);
    let Some(viewer) = session.viewer() else {
        let program = Tone::Strong.of(" xmadmin ");
        // A client who has not signed in is not told which project this is.
        if session.is_remote() {
            return vec![program];
        }
        return vec![program.followed_by(project)];
    };
    let rights = match session.read_only_because() {
        Some(_) => "read-only".to_owned(),
        None => viewer.kind().to_string(),
    };
    let name = painter.clip(Tone::Accent.of(&viewer.name), LONGEST_VIEWER_NAME);
    let name_and_rights = name.clone().and(Tone::Plain, format!(": {rights} "));
    let name = name.and(Tone::Plain, " ");
    let tabs = tabs(state, width);

    // The view matters most. What the viewer may do gives way first, and then the project.
    let view = view_title(state, width.saturating_sub(name.width() + 2));
    let whole_width = project.width() + view.width() + name_and_rights.width() + 2;
    if whole_width + tabs.width() + 4 <= width {
        let left = project
            .followed_by(view)
            .and(Tone::Plain, "   ")
            .followed_by(tabs);
        return vec![painter.with_note_at_right(left, name_and_rights, width)];
    }
    if whole_width <= width {
        let left = project.followed_by(view);
        return vec![
            painter.with_note_at_right(left, name_and_rights, width),
            tabs,
        ];
    }
    let room = width.saturating_sub(view.width() + name.width() + 2);
    // The views have titles of different lengths, and the project should not come and go with them.
    let has_one_view = session.server_status().is_none();
    let left = if has_one_view && room >= project.width().min(SHORTEST_PROJECT_NAME + 2) {
        project_in(room - 2).followed_by(view)
    } else {
        view
    };
    vec![painter.with_note_at_right(left, name, width), tabs]
}

/// The fullest wording that fits. Without server data there is one view, and its name will do.
fn view_title(state: &State, room: usize) -> Line {
    let Some(server) = state.session.server_status() else {
        return Tone::Faint.of(format!(" {}", View::Yaml.name()));
    };
    let mut line = Line::default();
    for title in view_titles(&server) {
        line = Tone::Warn.of(format!(" {title}"));
        if line.width() <= room {
            break;
        }
    }
    line
}

/// Why the answers are in doubt, or why nothing can be written unless the operator asked for that.
pub fn banner(state: &State) -> Option<Line> {
    let session = &state.session;
    if let [first, others @ ..] = session.load_errors() {
        let error = if !state.gated().sees_everything() {
            "a YAML file has an error".to_owned()
        } else if others.is_empty() {
            first.to_string()
        } else {
            format!("{first} (and {} more under Problems)", others.len())
        };
        return Some(Tone::Bad.of(format!("Read-only until this is fixed: {error}")));
    }
    if let Some(caveat) = session.caveats().first() {
        return Some(Tone::Warn.of(sentence(&capitalised(&caveat.message))));
    }
    if let Some(server) = session
        .server_status()
        .filter(|_| session.viewer().is_some())
    {
        if server.view == View::ServerNow && state.screen == Screen::Problems {
            let remark = "Expectations and server problems are for the server now. The other problems are in the checkout.";
            return Some(Tone::Faint.of(remark));
        }
        if let Some(warning) = old_data_warning(&server, session.is_remote()) {
            return Some(Tone::Warn.of(warning));
        }
    }
    let unwritable = "Read-only: this checkout cannot be written.";
    session.is_unwritable().then(|| Tone::Warn.of(unwritable))
}
