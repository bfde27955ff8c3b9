//! Lines, borders and text fields on a buffer, in the terminal's own colours.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::{Color, Modifier, Style};
use ratatui::text;
use ratatui::widgets::{Block, BorderType, Clear, Widget};
use tui_input::Input;
use unicode_width::UnicodeWidthStr;

use crate::output::{Line, Tone};
use crate::process::TerminalAbilities;
use crate::text::ascii_glyph;

/// A note that would have to be cut shorter than this is left out.
const SHORTEST_CUT_NOTE: usize = 12;

/// The area without a column on either side.
pub fn inset(area: Rect) -> Rect {
    area.inner(Margin::new(1, 0))
}

/// One line of an area. It is empty if the area is too low.
pub fn line_of(area: Rect, index: usize) -> Rect {
    area.rows().nth(index).unwrap_or(Rect::ZERO)
}

/// The texts on the border of a pane or dialog.
#[derive(Default)]
pub struct Border<'t> {
    pub title: &'t str,
    pub bottom_left: Line,
    pub bottom_right: Line,
}

impl<'t> Border<'t> {
    pub fn titled(title: &'t str) -> Self {
        Self {
            title,
            ..Self::default()
        }
    }
}

pub struct Painter<'b> {
    pub buffer: &'b mut Buffer,
    pub abilities: TerminalAbilities,
    text_cursor: Option<Position>,
}

impl<'b> Painter<'b> {
    pub fn new(buffer: &'b mut Buffer, abilities: TerminalAbilities) -> Self {
        Self {
            buffer,
            abilities,
            text_cursor: None,
        }
    }

    fn style(&self, tone: Tone) -> Style {
        let bold = Style::new().add_modifier(Modifier::BOLD);
        let coloured = |colour, without_colour| {
            if self.abilities.colour {
                Style::new().fg(colour)
            } else {
                without_colour
            }
        };
        match tone {
            Tone::Plain => Style::new(),
            Tone::Strong => bold,
            Tone::Faint => Style::new().add_modifier(Modifier::DIM),
            Tone::Accent => coloured(Color::Cyan, bold),
            Tone::Good => coloured(Color::Green, Style::new()),
            // Yellow is unreadable on many light themes.
            Tone::Warn => coloured(Color::Magenta, bold),
            Tone::Bad => coloured(Color::Red, bold),
        }
    }

    /// Escapes take more room than the characters that they stand for, so this comes before measuring.
    fn printable(&self, line: Line) -> Line {
        line.in_ascii_if(self.abilities.ascii_only)
    }

    pub fn clip(&self, line: Line, width: usize) -> Line {
        self.printable(line).clipped(width)
    }

    pub fn abridge(&self, line: Line, width: usize) -> Line {
        self.printable(line).abridged(width)
    }

    pub fn wrap(&self, line: Line, width: usize) -> Vec<Line> {
        self.wrap_indented(line, width, 0)
    }

    pub fn wrap_indented(&self, line: Line, width: usize, later_indent: usize) -> Vec<Line> {
        self.printable(line).wrapped(width, later_indent)
    }

    /// The text, and at the right edge as much of the note as makes sense.
    pub fn with_note_at_right(&self, text: Line, note: Line, width: usize) -> Line {
        let text = self.printable(text).abridged(width);
        let note = self.printable(note);
        let room = width.saturating_sub(text.width() + 2);
        if note.width() > room && room < SHORTEST_CUT_NOTE {
            return text;
        }
        let note = note.clipped(room);
        text.padded(width - note.width()).followed_by(note)
    }

    pub fn styled(&self, line: &Line) -> text::Line<'static> {
        let spans = line.spans().iter();
        spans
            .map(|span| text::Span::styled(span.text.clone(), self.style(span.tone)))
            .collect()
    }

    pub fn line(&mut self, area: Rect, line: &Line) {
        let clipped = self.clip(line.clone(), area.width.into());
        self.styled(&clipped).render(area, self.buffer);
    }

    pub fn lines(&mut self, area: Rect, lines: &[Line]) {
        for (row, line) in area.rows().zip(lines) {
            self.line(row, line);
        }
    }

    /// In reverse video, which every theme has.
    pub fn highlight(&mut self, area: Rect) {
        let style = Style::reset().add_modifier(Modifier::REVERSED);
        self.buffer.set_style(area, style);
    }

    pub fn fade(&mut self, area: Rect) {
        let style = Style::reset().add_modifier(Modifier::DIM);
        self.buffer.set_style(area, style);
    }

    fn border_text(&self, line: Line, room: usize) -> text::Line<'static> {
        if line.width() == 0 {
            return text::Line::default();
        }
        let spaced = Line::from(" ").followed_by(self.clip(line, room));
        self.styled(&spaced.and(Tone::Plain, " "))
    }

    /// Clears an area and draws a border round it. Gives the area inside.
    pub fn border(&mut self, area: Rect, border: Border<'_>) -> Rect {
        let room = usize::from(area.width).saturating_sub(4);
        let room_at_left = match border.bottom_right.width() {
            0 => room,
            width => room.saturating_sub(width + 3),
        };
        let title = Tone::Strong.of(border.title).abridged(room);
        let block = Block::bordered()
            .border_type(BorderType::Rounded)
            .title(self.border_text(title, room))
            .title_bottom(self.border_text(border.bottom_left, room_at_left))
            .title_bottom(self.border_text(border.bottom_right, room).right_aligned());
        let inside = block.inner(area);
        Clear.render(area, self.buffer);
        block.render(area, self.buffer);
        inside
    }

    /// Draws lines inside a border, from line `top` on, which it first brings into range. The border
    /// names the keys that scroll while there is more to see.
    pub fn scrolled_lines(
        &mut self,
        area: Rect,
        mut border: Border<'_>,
        lines: &[Line],
        top: &mut usize,
        scroll_keys: &str,
    ) {
        let height = usize::from(area.height).saturating_sub(2);
        let last_top = lines.len().saturating_sub(height);
        *top = last_top.min(*top);
        if *top < last_top {
            border.bottom_right = Tone::Faint.of(format!("{scroll_keys} for more"));
        } else if *top > 0 {
            border.bottom_right = Tone::Faint.of("end");
        }
        let inside = self.border(area, border);
        self.lines(inset(inside), &lines[*top..]);
    }

    /// A wide character that the left edge of a dialog cuts in half would push the border aside.
    pub fn clear_wide_characters_left_of(&mut self, area: Rect) {
        let Some(x) = area.x.checked_sub(1) else {
            return;
        };
        for y in area.top()..area.bottom() {
            if let Some(cell) = self.buffer.cell_mut((x, y))
                && cell.symbol().width() > 1
            {
                cell.set_symbol(" ");
            }
        }
    }

    pub fn text_field(&mut self, area: Rect, input: &Input, has_focus: bool) {
        let characters: Vec<_> = input.value().chars().collect();
        self.field(area, &characters, has_focus.then(|| input.cursor()));
    }

    pub fn secret_field(&mut self, area: Rect, input: &Input, has_focus: bool) {
        let stars = vec!['*'; input.value().chars().count()];
        self.field(area, &stars, has_focus.then(|| input.cursor()));
    }

    /// The text is scrolled so that the cursor shows, if the field has one.
    fn field(&mut self, area: Rect, characters: &[char], cursor: Option<usize>) {
        let width = usize::from(area.width);
        let position = cursor.unwrap_or(0).min(characters.len());
        let part = |start: usize, end: usize| {
            self.printable(Line::from(String::from_iter(&characters[start..end])))
        };
        let mut starts = position.saturating_sub(width)..position;
        let start = starts.find(|start| part(*start, position).width() < width);
        let start = start.unwrap_or(position);
        let cursor_column = part(start, position).width() as u16;
        let visible = part(start, characters.len().min(position + width + 1));
        self.line(area, &visible);
        if cursor.is_some() && !area.is_empty() {
            self.text_cursor = Some(Position::new(area.x + cursor_column, area.y));
        }
    }

    /// Replaces the borders and arrows of the widgets if the terminal has only ASCII. Gives the
    /// place of the text cursor, if it shows.
    pub fn finish(self) -> Option<Position> {
        if self.abilities.ascii_only {
            for cell in &mut self.buffer.content {
                if !cell.symbol().is_ascii() {
                    let plain = cell.symbol().chars().next().and_then(ascii_glyph);
                    cell.set_char(plain.unwrap_or('?'));
                }
            }
        }
        self.text_cursor
    }
}
