//! From the console to a frame.
//!
//! Read [`frame`] first. Drawing changes only what depends on the size of the terminal, which is
//! scroll positions and laid-out text. All text goes through `Painter`, which fits it to the colours
//! and characters that the terminal has. This folder imports all of `tui` but `terminal`.

mod advice;
mod dialogs;
mod footer;
mod header;
mod list;
mod painter;
mod panes;
mod rows;
mod user_columns;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};

use super::console::Console;
use crate::output::Line;
use painter::{Painter, inset};

const MOST_BANNER_LINES: u16 = 4;
const MOST_MESSAGE_LINES: u16 = 5;

/// Gives the place of the text cursor, if it shows.
pub fn frame(buffer: &mut Buffer, console: &mut Console) -> Option<Position> {
    let Console { state, dialogs, .. } = console;
    state.refresh_rows();
    let area = buffer.area;
    let mut painter = Painter::new(buffer, state.abilities);

    let header = header::header(&painter, area.width.into(), state);
    let banner = wrap_notice(&painter, area, header::banner(state), MOST_BANNER_LINES);
    let mut message = wrap_notice(&painter, area, state.message.clone(), MOST_MESSAGE_LINES);
    if message.is_empty() && dialogs.is_empty() {
        let width = usize::from(area.width).saturating_sub(2);
        message.extend(footer::undo_line(state).map(|line| painter.clip(line, width)));
    }
    // A dialog's keys take one line, and the dialog gets the other.
    let footer_height = if dialogs.is_empty() {
        footer::height(area)
    } else {
        1
    };
    let [header_area, banner_area, body, footer_area] = Layout::vertical([
        height_of(&header),
        height_of(&banner),
        Constraint::Fill(1),
        Constraint::Length(footer_height),
    ])
    .areas(area);
    let [panes_area, message_area] =
        Layout::vertical([Constraint::Fill(1), height_of(&message)]).areas(body);

    painter.lines(header_area, &header);
    painter.lines(inset(banner_area), &banner);
    if state.session.viewer().is_some() {
        panes::draw(&mut painter, panes_area, state);
    }
    if let Some(dialog) = dialogs.last_mut() {
        dialogs::draw(&mut painter, panes_area, state, dialog);
    }
    painter.lines(inset(message_area), &message);
    footer::draw(&mut painter, inset(footer_area), state, dialogs);
    painter.finish()
}

fn height_of(lines: &[Line]) -> Constraint {
    Constraint::Length(lines.len() as u16)
}

/// A banner or message takes at most a quarter of the terminal.
fn wrap_notice(
    painter: &Painter<'_>,
    area: Rect,
    notice: Option<Line>,
    most_lines: u16,
) -> Vec<Line> {
    let Some(notice) = notice else {
        return Vec::new();
    };
    let mut lines = painter.wrap(notice, usize::from(area.width).saturating_sub(2));
    lines.truncate(most_lines.min(area.height / 4).max(1).into());
    lines
}
