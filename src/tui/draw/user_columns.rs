//! Shares the width of the Users screen among the columns of its table, and fits each cell.

use super::painter::Painter;
use crate::hcm::Name;
use crate::model::LastLogin;
use crate::output::{Line, Tone, UserCells, UserColumn};
use crate::session::View;
use crate::text::count_of;
use crate::tui::rows::ScreenData;
use crate::tui::state::Outline;

const GAP: usize = 2;
/// Fits "not shipped".
const SHORT_STATUS: usize = 11;
/// Fits "to be inactive".
const SHORT_PENDING_STATUS: usize = 14;
/// Fits "2 groups".
const NARROWEST_GROUPS: usize = 8;
/// The column of the user is cut only once it is this much wider than the others.
const LEAD_OF_USER: usize = 6;
/// Fits "inactive, to be reactivated".
const LONG_STATUS: usize = 27;
const SHORT_LOGIN: usize = 10;
/// Fits "none since" and a date.
const LONG_LOGIN: usize = 21;
const NARROWEST_WITH_LONG_CELLS: usize = 112;
/// A narrower table has only the user and the status.
const NARROWEST_WITH_ALL_COLUMNS: usize = 54;
/// The mark of a marked row goes in the first column.
const ROOM_FOR_MARK: usize = 2;

pub struct UserColumns {
    /// In the order of `UserColumn::ALL`. A column of width zero is left out.
    widths: [usize; 5],
    view: View,
}

impl UserColumns {
    pub fn new(data: &ScreenData, outline: &Outline, width: usize) -> Self {
        let measures = data.users.measures();
        let view = data.gated.view();
        let short_status = if data.gated.knows_server() {
            SHORT_PENDING_STATUS
        } else {
            SHORT_STATUS
        };
        if width < NARROWEST_WITH_ALL_COLUMNS {
            let user = width.saturating_sub(short_status + GAP).max(width / 2);
            let widths = [user, 0, short_status, 0, 0];
            return Self { widths, view };
        }
        let (status, mut login) = if width < NARROWEST_WITH_LONG_CELLS {
            (short_status, SHORT_LOGIN)
        } else {
            (LONG_STATUS, LONG_LOGIN)
        };
        let mut gaps = 4 * GAP;
        if !measures.knows_logins {
            login = 0;
            gaps -= GAP;
        }
        let shared = width - status - login - gaps;
        let mark = if outline.marks.is_empty() {
            0
        } else {
            ROOM_FOR_MARK
        };
        let mut name = measures
            .widest_name
            .max(UserColumn::Name.title().len())
            .min(shared);
        let mut groups = measures.widest_group.max(NARROWEST_GROUPS).min(shared);
        let mut user = measures.widest_user.max(UserColumn::User.title().len()) + mark;
        if user + name + groups > shared {
            let beside_name = measures.widest_user.saturating_sub(name + GAP);
            user = measures
                .widest_user_with_name
                .max(beside_name)
                .max(UserColumn::User.title().len());
            user = (user + mark).min(shared);
        }
        // The widest column gives way, so that short cells stay whole.
        while user + name + groups > shared {
            if user > name.max(groups) + LEAD_OF_USER {
                user -= 1;
            } else if name >= groups {
                name -= 1;
            } else {
                groups -= 1;
            }
        }
        let widths = [user, name, status, shared - user - name, login];
        Self { widths, view }
    }

    pub fn heading(&self, painter: &Painter<'_>) -> Line {
        self.joined(painter, |column, _| Tone::Strong.of(column.title()))
    }

    /// `user` is the first cell, with the mark if the row has one.
    pub fn row(&self, painter: &Painter<'_>, user: &Line, cells: &UserCells) -> Line {
        let mut widths = self.widths;
        if cells.name.is_empty() && widths[1] > 0 {
            widths[0] += GAP + std::mem::take(&mut widths[1]);
        }
        Self { widths, ..*self }.joined(painter, |column, width| match column {
            // Email addresses differ at their start, where other names differ at their end.
            UserColumn::User if cells.user.contains('@') => painter.clip(user.clone(), width),
            UserColumn::User => user.clone(),
            UserColumn::Name => painter.clip(Line::from(&cells.name), width),
            UserColumn::Status => status_cell(cells, width, self.view),
            UserColumn::Groups => match &cells.groups {
                Some(groups) => groups_cell(groups, width),
                None => Tone::Faint.of("(hidden)"),
            },
            UserColumn::LastLogin => login_cell(cells.last_login, width),
        })
    }

    fn joined(&self, painter: &Painter<'_>, cell_in: impl Fn(UserColumn, usize) -> Line) -> Line {
        let mut line = Line::default();
        for (column, width) in UserColumn::ALL.into_iter().zip(self.widths) {
            if width > 0 {
                let cell = painter.abridge(cell_in(column, width), width);
                line = line.followed_by(cell.padded(width + GAP));
            }
        }
        line.trimmed()
    }
}

fn status_cell(cells: &UserCells, width: usize, view: View) -> Line {
    let whole = cells.status();
    if let Some(label) = cells.pending_label
        && whole.width() > width
    {
        let is_inactive = cells.status_words.iter().any(|word| word == "inactive");
        let shows_today = view == View::ServerNow;
        return Tone::Warn.of(match label {
            _ if shows_today && is_inactive => "inactive",
            "to be deactivated" | "to be deleted" if shows_today => "active for now",
            "to be changed" if shows_today => "active",
            "to be deactivated" => "to be inactive",
            "to be reactivated" => "to be active",
            "to be changed" if is_inactive => "inactive",
            other => other,
        });
    }
    // Most users are active, so any other word says more.
    let most_telling = cells.status_words.iter().find(|word| *word != "active");
    match most_telling {
        Some(word) if whole.width() > width => Line::from(word).clipped(width),
        _ => whole,
    }
}

/// As many names as fit, and how many more there are.
fn groups_cell(groups: &[Name], width: usize) -> Line {
    match groups {
        [] => return Tone::Faint.of("none"),
        [only] => return Line::from(only),
        _ => {}
    }
    let mut best = Line::from(count_of(groups.len(), "group"));
    let brief = Line::from(&groups[0]).and(Tone::Faint, format!(" +{}", groups.len() - 1));
    if brief.width() <= width {
        best = brief;
    }
    for shown in 1..=groups.len() {
        let mut cell = Line::from(groups[..shown].join(", "));
        if cell.width() > width {
            break;
        }
        if shown < groups.len() {
            cell = cell.and(Tone::Faint, format!(", {} more", groups.len() - shown));
        }
        if cell.width() <= width {
            best = cell;
        }
    }
    best
}

fn login_cell(login: LastLogin, width: usize) -> Line {
    match login {
        LastLogin::At(_) => login.cell().into(),
        LastLogin::NoneSince(_) if width < LONG_LOGIN => Tone::Faint.of("not in log"),
        LastLogin::NoneSince(_) | LastLogin::NotKnown => Tone::Faint.of(login.cell()),
    }
}
