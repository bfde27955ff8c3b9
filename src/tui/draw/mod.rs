//! Drawing. It changes only what depends on the size of the screen: scroll positions and laid-out text.

mod bars;
mod dialogs;
mod paint;
mod panes;

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout};

use super::app::App;
use paint::Painter;

pub fn frame(frame: &mut Frame<'_>, app: &mut App) {
    let (area, abilities) = (frame.area(), app.abilities);
    app.outline_mut();
    let mut painter = Painter { buffer: frame.buffer_mut(), abilities, cursor: None };
    let wrapped = |line: Option<crate::view::Line>, most: u16| {
        let lines =
            line.map(|line| line.in_ascii(abilities.ascii_only).wrapped(usize::from(area.width).saturating_sub(2), 0));
        lines.into_iter().flatten().take(most.min(area.height / 4).max(1).into()).collect::<Vec<_>>()
    };
    let (banner, message) = (wrapped(bars::banner(app), 4), wrapped(app.message.clone(), 5));
    let heights =
        [Constraint::Length(1), Constraint::Length(banner.len() as u16), Constraint::Fill(1), Constraint::Length(1)];
    let [header, banner_area, body, footer] = Layout::vertical(heights).areas(area);
    let [above_message, message_area] =
        Layout::vertical([Constraint::Fill(1), Constraint::Length(message.len() as u16)]).areas(body);
    let unsaid = bars::header(&mut painter, header, app);
    painter.lines(paint::inset(banner_area), &banner);
    if app.session.viewer().is_some() {
        panes::draw(&mut painter, above_message, app, unsaid);
    }
    dialogs::draw(&mut painter, above_message, app);
    painter.lines(paint::inset(message_area), &message);
    bars::footer(&mut painter, paint::inset(footer), app);
    if let Some(position) = painter.finish() {
        frame.set_cursor_position(position);
    }
}
