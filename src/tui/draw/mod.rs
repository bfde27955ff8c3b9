//! Drawing. It changes only what depends on the size of the screen: scroll positions and laid-out text.

mod bars;
mod dialogs;
mod paint;
mod panes;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin};

use super::app::App;
use super::terminal::Drawn;
use paint::Painter;

pub fn frame(buffer: &mut Buffer, app: &mut App) -> Drawn {
    let (area, abilities) = (buffer.area, app.abilities);
    app.outline_mut();
    let mut painter = Painter { buffer, abilities, cursor: None };
    let wrapped = |line: Option<crate::answers::Line>, most: u16| {
        let lines =
            line.map(|line| line.in_ascii(abilities.ascii_only).wrapped(usize::from(area.width).saturating_sub(2), 0));
        lines.into_iter().flatten().take(most.min(area.height / 4).max(1).into()).collect::<Vec<_>>()
    };
    let (banner, message) = (wrapped(bars::banner(app), 4), wrapped(app.message.clone(), 5));
    let header = bars::header(&painter, area.width.into(), app);
    let [header_height, banner_height] = [&header, &banner].map(|lines| Constraint::Length(lines.len() as u16));
    let heights = [header_height, banner_height, Constraint::Fill(1), Constraint::Length(1)];
    let [header_area, banner_area, body, footer] = Layout::vertical(heights).areas(area);
    let [above_message, message_area] =
        Layout::vertical([Constraint::Fill(1), Constraint::Length(message.len() as u16)]).areas(body);
    painter.lines(header_area, &header);
    painter.lines(paint::inset(banner_area), &banner);
    if app.session.viewer().is_some() {
        panes::draw(&mut painter, above_message, app);
    }
    dialogs::draw(&mut painter, above_message, app);
    painter.lines(paint::inset(message_area), &message);
    bars::footer(&mut painter, paint::inset(footer), app);
    let list = above_message.inner(Margin::new(0, 1));
    Drawn { cursor: painter.finish(), list: list.top().into()..list.bottom().into() }
}
