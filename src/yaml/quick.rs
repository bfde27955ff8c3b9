//! A shortcut through the plain YAML that auto-export writes, several times as fast as the full parser.
//!
//! It never reports an error: at anything unusual it gives up, and the full parser decides. A property test
//! holds the two to the same tree.

use std::borrow::Cow;

use super::Position;
use super::scalar::{self, Quoting, ScalarType};
use super::tree::{Entry, Kind, MAX_DEPTH, MAX_VALUES, Node};

/// YAML allows a key without `?` to be 1024 characters long.
const LONGEST_KEY: usize = 1000;

/// The bytes at which a plain scalar may end, in a block or in brackets.
const STOPS: [[bool; 256]; 2] = {
    let (mut table, marks, mut index) = ([[false; 256]; 2], b"\n\r:#,[]{}?", 0);
    while index < marks.len() {
        table[0][marks[index] as usize] = index < 4;
        table[1][marks[index] as usize] = true;
        index += 1;
    }
    table
};

pub enum GaveUp {
    Unusual,
    /// The full parser would only take longer to find the same.
    TooManyValues(Position),
}

/// The text must be free of control characters.
pub fn parse(text: &str) -> Result<Node<'_>, GaveUp> {
    let (bytes, is_ascii) = (text.as_bytes(), text.is_ascii());
    let has_lone_return =
        memchr::memchr_iter(b'\r', bytes).any(|at| bytes.get(at + 1) != Some(&b'\n'));
    let has_odd_character = !is_ascii
        && text.contains([
            '\u{85}', '\u{2028}', '\u{2029}', '\u{feff}', '\u{fffe}', '\u{ffff}',
        ]);
    if has_lone_return || has_odd_character || memchr::memchr(b'\t', bytes).is_some() {
        return Err(GaveUp::Unusual);
    }
    let mut cursor = Cursor {
        text,
        is_ascii,
        at: 0,
        line: 1,
        line_start: 0,
        counted: (0, 0),
        entries: Vec::new(),
        values: 0,
    };
    cursor
        .document()
        .ok_or_else(|| match cursor.values > MAX_VALUES {
            true => GaveUp::TooManyValues(cursor.position()),
            false => GaveUp::Unusual,
        })
}

struct Cursor<'a> {
    text: &'a str,
    is_ascii: bool,
    at: usize,
    line: u32,
    line_start: usize,
    /// An offset on some line with its column, so that a long line is not counted from its start each time.
    counted: (usize, usize),
    /// Those of all open mappings, innermost last.
    entries: Vec<Entry<'a>>,
    values: usize,
}

impl<'a> Cursor<'a> {
    fn document(&mut self) -> Option<Node<'a>> {
        self.skip_blank_lines();
        if self.indent() == Some(0) && self.text[self.at..].starts_with("---") {
            self.at += 3;
            self.end_line()?;
        }
        let root = self.block_map(1)?;
        (self.at == self.text.len()).then_some(root)
    }

    fn count_value(&mut self) -> Option<()> {
        self.values += 1;
        (self.values <= MAX_VALUES).then_some(())
    }

    fn byte(&self, offset: usize) -> u8 {
        self.text.as_bytes().get(offset).copied().unwrap_or(b'\n')
    }

    fn peek(&self) -> u8 {
        self.byte(self.at)
    }

    /// For the first token of a line. `None` at the end of the text.
    fn indent(&self) -> Option<usize> {
        (self.at < self.text.len()).then(|| self.at - self.line_start)
    }

    fn position(&mut self) -> Position {
        let mut column = self.at - self.line_start;
        if !self.is_ascii {
            let (from, known) = if self.counted.0 >= self.line_start {
                self.counted
            } else {
                (self.line_start, 0)
            };
            column = known + self.text[from..self.at].chars().count();
            self.counted = (self.at, column);
        }
        Position {
            line: self.line,
            column: column as u32 + 1,
        }
    }

    fn skip_spaces(&mut self) {
        while self.peek() == b' ' {
            self.at += 1;
        }
    }

    fn is_at_line_end(&self) -> bool {
        matches!(self.peek(), b'\n' | b'\r')
            || (self.peek() == b'#'
                && (self.at == self.line_start || self.byte(self.at - 1) == b' '))
    }

    /// To the next token, on whatever line.
    fn skip_blank_lines(&mut self) {
        self.skip_spaces();
        while self.at < self.text.len() && self.is_at_line_end() {
            let rest = &self.text.as_bytes()[self.at..];
            let length = if rest[0] == b'\n' {
                Some(0)
            } else {
                memchr::memchr(b'\n', rest)
            };
            self.at = length.map_or(self.text.len(), |length| self.at + length + 1);
            (self.line, self.line_start) = (self.line + 1, self.at);
            self.skip_spaces();
        }
    }

    fn end_line(&mut self) -> Option<()> {
        self.skip_spaces();
        self.is_at_line_end().then(|| self.skip_blank_lines())
    }

    fn is_at_dash(&self) -> bool {
        self.peek() == b'-' && self.byte(self.at + 1) == b' '
    }

    fn scalar(&mut self, in_flow: bool) -> Option<Node<'a>> {
        let (start, at) = (self.at, self.position());
        let (text, ty, quoting, end) = match self.peek() {
            mark @ (b'\'' | b'"') => {
                let length =
                    memchr::memchr3(mark, b'\n', b'\\', &self.text.as_bytes()[start + 1..])?;
                self.at = start + length + 2;
                let quoting = if mark == b'"' {
                    Quoting::Double
                } else {
                    Quoting::Single
                };
                (self.byte(self.at - 1) == mark).then(|| {
                    (
                        &self.text[start + 1..self.at - 1],
                        ScalarType::Text,
                        quoting,
                        self.at,
                    )
                })?
            }
            b'.' if self.byte(start + 1) == b'.' => return None,
            b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'/' | b'.' | b'$' | b'_' | b'(' | 0x80.. => {
                let text = self.plain(in_flow)?;
                (
                    text,
                    scalar::resolve(text),
                    Quoting::Plain,
                    start + text.len(),
                )
            }
            _ => return None,
        };
        Some(Node {
            kind: Kind::Scalar {
                text: Cow::Borrowed(text),
                ty,
                quoting,
            },
            bytes: start as u32..end as u32,
            at,
        })
    }

    fn plain(&mut self, in_flow: bool) -> Option<&'a str> {
        let (start, stops, bytes) = (self.at, &STOPS[usize::from(in_flow)], self.text.as_bytes());
        loop {
            self.at += bytes[self.at..]
                .iter()
                .position(|byte| stops[usize::from(*byte)])
                .unwrap_or(bytes.len() - self.at);
            match (self.peek(), self.byte(self.at + 1)) {
                (b':', b' ' | b'\n' | b'\r') => break,
                (b':', next) if in_flow && stops[usize::from(next)] => return None,
                (b'#', _) if self.byte(self.at - 1) == b' ' => break,
                (b':' | b'#', _) => self.at += 1,
                _ => break,
            }
        }
        Some(self.text[start..self.at].trim_end_matches(' '))
    }

    /// With its colon.
    fn key(&mut self, in_flow: bool) -> Option<Node<'a>> {
        let (start, key) = (self.at, self.scalar(in_flow)?);
        let has_colon =
            self.peek() == b':' && matches!(self.byte(self.at + 1), b' ' | b'\n' | b'\r');
        self.at += 1;
        (has_colon && self.at - start < LONGEST_KEY).then_some(key)
    }

    fn inline(&mut self, indent: usize, in_flow: bool, depth: usize) -> Option<Node<'a>> {
        let (start, closer) = match self.peek() {
            b'[' => (self.at, b']'),
            b'{' => (self.at, b'}'),
            _ => return self.scalar(in_flow),
        };
        let (at, mut items, mut entries) = (self.position(), Vec::new(), Vec::new());
        (depth < MAX_DEPTH).then(|| self.at += 1)?;
        while self.next_in_flow(indent)? != closer {
            self.count_value()?;
            if closer == b']' {
                items.push(self.inline(indent, true, depth + 1)?);
            } else {
                let key = self.key(true)?;
                self.skip_spaces();
                entries.push(Entry {
                    key,
                    value: self.inline(indent, true, depth + 1)?,
                });
            }
            match self.next_in_flow(indent)? {
                b',' => self.at += 1,
                mark if mark == closer => {}
                _ => return None,
            }
        }
        self.at += 1;
        let kind = if closer == b']' {
            Kind::List { items, flow: true }
        } else {
            Kind::Map {
                entries,
                flow: true,
            }
        };
        Some(Node {
            kind,
            bytes: start as u32..self.at as u32,
            at,
        })
    }

    fn next_in_flow(&mut self, indent: usize) -> Option<u8> {
        self.skip_blank_lines();
        (self.indent()? > indent).then(|| self.peek())
    }

    fn block_map(&mut self, depth: usize) -> Option<Node<'a>> {
        let (indent, first) = (
            self.indent().filter(|_| depth < MAX_DEPTH)?,
            self.entries.len(),
        );
        while self.indent() == Some(indent) {
            self.count_value()?;
            let key = self.key(false)?;
            let value = match self.end_line() {
                None => self.rest_of_line(indent, depth)?,
                Some(()) if self.is_at_dash() && self.indent()? >= indent => {
                    self.block_list(depth + 1)?
                }
                Some(()) if self.indent()? > indent => self.block_map(depth + 1)?,
                Some(()) => return None,
            };
            self.entries.push(Entry { key, value });
        }
        let entries = self.entries.split_off(first);
        let (bytes, at) = (
            entries.first()?.key.bytes.start..entries.last()?.value.bytes.end,
            entries.first()?.key.at,
        );
        (self.indent() < Some(indent)).then_some(Node {
            kind: Kind::Map {
                entries,
                flow: false,
            },
            bytes,
            at,
        })
    }

    fn block_list(&mut self, depth: usize) -> Option<Node<'a>> {
        let (indent, mut items) = (self.indent()?, Vec::new());
        while self.indent() == Some(indent) && self.is_at_dash() {
            self.count_value()?;
            self.at += 1;
            self.skip_spaces();
            items.push(self.rest_of_line(indent, depth)?);
        }
        let (bytes, at) = (
            items.first()?.bytes.start..items.last()?.bytes.end,
            items.first()?.at,
        );
        (self.indent() <= Some(indent)).then_some(Node {
            kind: Kind::List { items, flow: false },
            bytes,
            at,
        })
    }

    fn rest_of_line(&mut self, indent: usize, depth: usize) -> Option<Node<'a>> {
        let value = self.inline(indent, false, depth + 1)?;
        self.end_line().map(|()| value)
    }
}
