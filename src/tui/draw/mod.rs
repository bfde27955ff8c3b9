//! Drawing. It changes only what depends on the size of the screen: scroll positions and laid-out text.

mod bars;
mod dialogs;
mod paint;
mod panes;

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Position};

use super::keys::Console;
use paint::Painter;

/// What drawing says about a frame, besides its cells.
pub struct Drawn {
    pub cursor: Option<Position>,
    /// The rows of the tree.
    pub list: Range<usize>,
}

pub fn frame(buffer: &mut Buffer, Console { state, dialogs }: &mut Console) -> Drawn {
    let (area, abilities) = (buffer.area, state.abilities);
    state.outline_mut();
    let mut painter = Painter {
        buffer,
        abilities,
        cursor: None,
    };
    let wrapped = |line: Option<crate::output::Line>, most: u16| {
        let lines = line.map(|line| {
            line.in_ascii(abilities.ascii_only)
                .wrapped(usize::from(area.width).saturating_sub(2), 0)
        });
        lines
            .into_iter()
            .flatten()
            .take(most.min(area.height / 4).max(1).into())
            .collect::<Vec<_>>()
    };
    let (banner, message) = (
        wrapped(bars::banner(state), 4),
        wrapped(state.message.clone(), 5),
    );
    let header = bars::header(&painter, area.width.into(), state);
    let [header_height, banner_height] =
        [&header, &banner].map(|lines| Constraint::Length(lines.len() as u16));
    let heights = [
        header_height,
        banner_height,
        Constraint::Fill(1),
        Constraint::Length(1),
    ];
    let [header_area, banner_area, body, footer] = Layout::vertical(heights).areas(area);
    let [above_message, message_area] = Layout::vertical([
        Constraint::Fill(1),
        Constraint::Length(message.len() as u16),
    ])
    .areas(body);
    painter.lines(header_area, &header);
    painter.lines(paint::inset(banner_area), &banner);
    if state.session.viewer().is_some() {
        panes::draw(&mut painter, above_message, state);
    }
    if let Some(dialog) = dialogs.last_mut() {
        dialogs::draw(&mut painter, above_message, state, dialog);
    }
    painter.lines(paint::inset(message_area), &message);
    bars::footer(&mut painter, paint::inset(footer), state, dialogs);
    let list = above_message.inner(Margin::new(0, 1));
    Drawn {
        cursor: painter.finish(),
        list: list.top().into()..list.bottom().into(),
    }
}
