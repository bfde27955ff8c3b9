//! The bytes that turn one frame into the next, as few as will do.
//!
//! Ratatui's own backend addresses every changed stretch afresh and spells out each blank, which more than
//! doubles what a key costs over a slow connection.

use std::fmt::Write;
use std::ops::Range;

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

/// Blanks are erased rather than written from this many on.
const WORTH_ERASING: usize = 6;
/// Below this many bytes a frame is not worth a second try.
const SMALL: usize = 600;

type Pen = (Color, Modifier);

const PLAIN: Pen = (Color::Reset, Modifier::empty());

fn is_blank(cell: &Cell) -> bool {
    cell.symbol() == " " && !cell.modifier.contains(Modifier::REVERSED)
}

fn look_alike(old: &Cell, new: &Cell) -> bool {
    old.symbol() == new.symbol()
        && ((old.fg, old.modifier) == (new.fg, new.modifier) || (is_blank(old) && is_blank(new)))
}

struct Encoder {
    out: String,
    pen: Pen,
    /// Column and row, where known.
    cursor: Option<(usize, usize)>,
}

impl Encoder {
    fn take_pen(&mut self, pen: Pen) {
        if pen == self.pen {
            return;
        }
        let modifiers = [
            (Modifier::BOLD, "1"),
            (Modifier::DIM, "2"),
            (Modifier::REVERSED, "7"),
        ];
        let colours = [
            (Color::Red, "31"),
            (Color::Green, "32"),
            (Color::Magenta, "35"),
            (Color::Cyan, "36"),
        ];
        let codes = (modifiers
            .into_iter()
            .filter(|(modifier, _)| pen.1.contains(*modifier))
            .map(|(_, code)| code))
        .chain(
            colours
                .into_iter()
                .filter(|(colour, _)| pen.0 == *colour)
                .map(|(_, code)| code),
        );
        let reset = (self.pen != PLAIN && pen != PLAIN).then_some("0");
        _ = write!(
            self.out,
            "\x1b[{}m",
            reset.into_iter().chain(codes).collect::<Vec<_>>().join(";")
        );
        self.pen = pen;
    }

    fn suits(&self, cell: &Cell) -> bool {
        self.pen == (cell.fg, cell.modifier)
            || (is_blank(cell) && !self.pen.1.contains(Modifier::REVERSED))
    }

    fn go_to(&mut self, x: usize, y: usize, row: &[Cell]) {
        match self
            .cursor
            .filter(|(from, on)| *on == y && *from <= x)
            .map(|(from, _)| &row[from..x])
        {
            Some(gap)
                if gap.len() < 4
                    && gap
                        .iter()
                        .all(|cell| cell.symbol().is_ascii() && self.suits(cell)) =>
            {
                self.out.extend(gap.iter().map(Cell::symbol));
            }
            Some(gap) => _ = write!(self.out, "\x1b[{}C", gap.len()),
            None => _ = write!(self.out, "\x1b[{};{}H", y + 1, x + 1),
        }
        self.cursor = Some((x, y));
    }

    fn row(&mut self, y: usize, old: &[Cell], new: &[Cell]) {
        let (mut x, mut damaged_until) = (0, 0);
        while let Some(cell) = new.get(x) {
            let width = if cell.symbol().len() == 1 {
                1
            } else {
                cell.symbol().width().max(1)
            };
            if x >= damaged_until && look_alike(&old[x], cell) {
                x += width;
                continue;
            }
            self.go_to(x, y, new);
            if !self.suits(cell) {
                self.take_pen(if is_blank(cell) {
                    PLAIN
                } else {
                    (cell.fg, cell.modifier)
                });
            }
            let blanks = new[x..].iter().take_while(|cell| is_blank(cell)).count();
            let to_erase = old[x..x + blanks]
                .iter()
                .rposition(|cell| !is_blank(cell))
                .map_or(0, |last| last + 1);
            let covered = if to_erase >= WORTH_ERASING {
                _ = write!(self.out, "\x1b[{to_erase}X");
                to_erase
            } else {
                self.out.push_str(cell.symbol());
                // Terminals disagree on the width of unusual characters, so what follows one is placed afresh.
                let is_usual = cell.symbol().is_ascii()
                    || cell
                        .symbol()
                        .chars()
                        .all(|c| crate::text::plain_glyph(c).is_some());
                self.cursor = (is_usual && x + 1 < new.len()).then_some((x + 1, y));
                width
            };
            let last = (x + covered).min(old.len()) - 1;
            damaged_until = last + old[last].symbol().width();
            x += covered;
        }
    }
}

fn encode<'c>(prefix: String, old_row: impl Fn(usize) -> &'c [Cell], new: &Buffer) -> String {
    let mut encoder = Encoder {
        out: prefix,
        pen: PLAIN,
        cursor: None,
    };
    for (y, row) in new
        .content
        .chunks(usize::from(new.area.width).max(1))
        .enumerate()
    {
        encoder.row(y, old_row(y), row);
    }
    encoder.take_pen(PLAIN);
    encoder.out
}

/// Without an old frame of the same size, the screen is cleared first. `list` is the rows that may have scrolled.
pub fn changes(old: Option<&Buffer>, new: &Buffer, list: Range<usize>) -> String {
    let width = usize::from(new.area.width);
    let empty = vec![Cell::EMPTY; width];
    let Some(old) = old.filter(|old| old.area == new.area) else {
        return encode("\x1b[m\x1b[2J".into(), |_| &empty, new);
    };
    let row = |y: usize| &old.content[y * width..(y + 1) * width];
    let direct = encode(String::new(), row, new);
    if direct.len() < SMALL || list.len() < 2 {
        return direct;
    }
    let scrolled =
        [(list.end, "\n", 1), (list.start + 1, "\x1bM", -1)].map(|(edge, step, shift)| {
            let prefix = format!(
                "\x1b[{};{}r\x1b[{edge};1H{step}\x1b[r",
                list.start + 1,
                list.end
            );
            let source = |y: usize| {
                y.checked_add_signed(shift)
                    .filter(|from| list.contains(from))
            };
            encode(
                prefix,
                |y| {
                    if list.contains(&y) {
                        source(y).map_or(&empty[..], row)
                    } else {
                        row(y)
                    }
                },
                new,
            )
        });
    [direct]
        .into_iter()
        .chain(scrolled)
        .min_by_key(String::len)
        .unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use ratatui::layout::Rect;
    use ratatui::style::Style;

    use super::*;

    const SIZE: (u16, u16) = (90, 12);

    fn frame(rows: &[Vec<(String, u8)>]) -> Buffer {
        let mut buffer = Buffer::empty(Rect::new(0, 0, SIZE.0, SIZE.1));
        let styles = [
            Style::new(),
            Style::new().fg(Color::Red),
            Style::new().add_modifier(Modifier::REVERSED),
        ];
        for (row, y) in rows.iter().zip(0..SIZE.1) {
            row.iter().fold(0, |x, (text, style)| {
                buffer
                    .set_stringn(x, y, text, 99, styles[usize::from(*style)])
                    .0
            });
        }
        buffer
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(100))]

        #[test]
        fn a_terminal_ends_up_showing_the_new_frame(
            rows in prop::collection::vec(prop::collection::vec(("(a|bc|漢|é|│| |        ){0,16}", 0..3u8), 3), 16),
            starts in prop::collection::vec(0..4usize, 4),
        ) {
            let (mut terminal, mut old) = (vt100::Parser::new(SIZE.1, SIZE.0, 0), None);
            for new in starts.into_iter().map(|start| frame(&rows[start..])) {
                terminal.process(changes(old.as_ref(), &new, 1..11).as_bytes());
                for position in new.area.positions() {
                    let (shown, wanted) = (terminal.screen().cell(position.y, position.x).unwrap(), &new[position]);
                    prop_assert_eq!(shown.contents().trim(), wanted.symbol().trim());
                    prop_assert!(shown.is_wide_continuation() || shown.inverse() == wanted.modifier.contains(Modifier::REVERSED));
                    prop_assert!(wanted.symbol() == " " || (shown.fgcolor() == vt100::Color::Idx(1)) == (wanted.fg == Color::Red));
                }
                old = Some(new);
            }
        }
    }
}
