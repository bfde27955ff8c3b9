//! Lines, frames and fields on a buffer, in the terminal's own colours.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::{Color, Modifier, Style};
use ratatui::text;
use ratatui::widgets::{Block, BorderType, Clear, Widget};
use tui_input::Input;

use crate::output::{Line, Tone};
use crate::process::TerminalAbilities;

pub struct Painter<'b> {
    pub buffer: &'b mut Buffer,
    pub abilities: TerminalAbilities,
    pub cursor: Option<Position>,
}

pub fn inset(area: Rect) -> Rect {
    area.inner(Margin::new(1, 0))
}

pub fn row_of(area: Rect, index: usize) -> Rect {
    let y = area.y.saturating_add(index.try_into().unwrap_or(u16::MAX));
    if y < area.bottom() {
        Rect {
            y,
            height: 1,
            ..area
        }
    } else {
        Rect::ZERO
    }
}

impl Painter<'_> {
    fn style(&self, tone: Tone) -> Style {
        // Yellow is unreadable on many light themes, so warnings are magenta.
        let colour = match tone {
            Tone::Plain => return Style::new(),
            Tone::Strong => return Style::new().add_modifier(Modifier::BOLD),
            Tone::Faint => return Style::new().add_modifier(Modifier::DIM),
            Tone::Accent => Color::Cyan,
            Tone::Good => Color::Green,
            Tone::Warn => Color::Magenta,
            Tone::Bad => Color::Red,
        };
        match (self.abilities.colour, tone) {
            (true, _) => Style::new().fg(colour),
            (false, Tone::Good) => Style::new(),
            (false, _) => Style::new().add_modifier(Modifier::BOLD),
        }
    }

    pub fn fit(&self, line: Line, width: usize) -> Line {
        line.in_ascii(self.abilities.ascii_only).clipped(width)
    }

    /// The main text, and beside it at the right edge as much of the other as makes sense.
    pub fn spread(&self, left: Line, right: Line, width: usize) -> Line {
        let [left, right] = [left, right].map(|line| line.in_ascii(self.abilities.ascii_only));
        let left = left.abridged(width);
        let room = width.saturating_sub(left.width() + 2);
        if right.width() > room && room < 12 {
            return left;
        }
        let right = right.clipped(room);
        left.padded(width - right.width()).then(right)
    }

    pub fn styled(&self, line: &Line) -> text::Line<'static> {
        line.spans()
            .iter()
            .map(|span| text::Span::styled(span.text.clone(), self.style(span.tone)))
            .collect()
    }

    pub fn line(&mut self, area: Rect, line: &Line) {
        self.styled(&self.fit(line.clone(), area.width.into()))
            .render(area, self.buffer);
    }

    pub fn lines(&mut self, area: Rect, lines: &[Line]) {
        lines
            .iter()
            .take(area.height.into())
            .enumerate()
            .for_each(|(index, line)| self.line(row_of(area, index), line));
    }

    /// Reverse video, which every theme has.
    pub fn highlight(&mut self, area: Rect) {
        self.buffer
            .set_style(area, Style::reset().add_modifier(Modifier::REVERSED));
    }

    pub fn fade(&mut self, area: Rect) {
        self.buffer
            .set_style(area, Style::reset().add_modifier(Modifier::DIM));
    }

    /// Gives the area inside. The notes go on the bottom edge, left and right.
    pub fn frame(&mut self, area: Rect, title: &str, notes: [Line; 2]) -> Rect {
        let room = usize::from(area.width).saturating_sub(4);
        let spaced = |line: Line, room: usize| match line.width() {
            0 => text::Line::default(),
            _ => self.styled(
                &Line::from(" ")
                    .then(self.fit(line, room))
                    .and(Tone::Plain, " "),
            ),
        };
        let [left, right] = notes;
        let left_room = room.saturating_sub(if right.width() == 0 {
            0
        } else {
            right.width() + 3
        });
        let block = Block::bordered()
            .border_type(BorderType::Rounded)
            .title(spaced(Tone::Strong.of(title).abridged(room), room))
            .title_bottom(spaced(left, left_room))
            .title_bottom(spaced(right, room).right_aligned());
        let inner = block.inner(area);
        Clear.render(area, self.buffer);
        block.render(area, self.buffer);
        inner
    }

    /// A wide character that a dialog's left edge cuts in half would push the border aside.
    pub fn clear_left_of(&mut self, area: Rect) {
        for y in area.top()..area.bottom() {
            let cell = area
                .x
                .checked_sub(1)
                .and_then(|x| self.buffer.cell_mut((x, y)));
            cell.filter(|cell| unicode_width::UnicodeWidthStr::width(cell.symbol()) > 1)
                .map(|cell| cell.set_symbol(" "));
        }
    }

    /// A text field, scrolled so that its cursor shows. A secret shows only as stars.
    pub fn input(&mut self, area: Rect, input: &Input, is_secret: bool, has_focus: bool) {
        let chars: Vec<_> = input
            .value()
            .chars()
            .map(|c| if is_secret { '*' } else { c })
            .collect();
        let (cursor, width) = (
            if has_focus {
                input.cursor().min(chars.len())
            } else {
                0
            },
            usize::from(area.width),
        );
        let shown = |part: &[char]| {
            Line::from(part.iter().collect::<String>()).in_ascii(self.abilities.ascii_only)
        };
        let start = (cursor.saturating_sub(width)..cursor)
            .find(|start| shown(&chars[*start..cursor]).width() < width)
            .unwrap_or(cursor);
        let (before, line) = (
            shown(&chars[start..cursor]).width(),
            shown(&chars[start..chars.len().min(cursor + width + 1)]),
        );
        self.line(area, &line);
        if has_focus && !area.is_empty() {
            self.cursor = Some(Position::new(area.x + before as u16, area.y));
        }
    }

    /// Gives the place of the cursor, if it shows.
    pub fn finish(self) -> Option<Position> {
        for cell in self
            .buffer
            .content
            .iter_mut()
            .filter(|cell| self.abilities.ascii_only && !cell.symbol().is_ascii())
        {
            cell.set_char(
                cell.symbol()
                    .chars()
                    .next()
                    .and_then(crate::text::plain_glyph)
                    .unwrap_or('?'),
            );
        }
        self.cursor
    }
}
