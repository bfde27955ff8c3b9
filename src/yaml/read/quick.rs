//! A parser for the plain YAML that auto-export writes, several times as fast as the full one.
//!
//! It never reports an error. At anything unusual its methods return `None`, and the full parser decides. A property test
//! holds the two to the same tree.

use std::borrow::Cow;

use crate::yaml::Position;
use crate::yaml::scalar::{self, Quoting, ScalarType};
use crate::yaml::tree::{Kind, MAX_DEPTH, MAX_VALUES, MapEntry, YamlNode};

/// YAML allows a key without `?` to be 1024 characters long.
const LONGEST_KEY: usize = 1000;

/// The bytes at which a plain scalar may end.
const STOPS_IN_BLOCK: [bool; 256] = byte_set(b"\n\r:#");
const STOPS_IN_FLOW: [bool; 256] = byte_set(b"\n\r:#,[]{}?");

const fn byte_set(members: &[u8]) -> [bool; 256] {
    let mut set = [false; 256];
    let mut index = 0;
    while index < members.len() {
        set[members[index] as usize] = true;
        index += 1;
    }
    set
}

pub enum GaveUp {
    Unusual,
    /// The full parser would only take longer to find the same.
    TooManyValues(Position),
}

/// The text must be free of control characters.
pub fn parse(text: &str) -> Result<YamlNode<'_>, GaveUp> {
    let is_ascii = text.is_ascii();
    if has_unusual_character(text, is_ascii) {
        return Err(GaveUp::Unusual);
    }
    let mut cursor = Cursor {
        text,
        is_ascii,
        offset: 0,
        line: 1,
        line_start: 0,
        counted_to: 0,
        counted_columns: 0,
        entries: Vec::new(),
        values: 0,
    };
    match cursor.document() {
        Some(root) => Ok(root),
        None if cursor.values > MAX_VALUES => Err(GaveUp::TooManyValues(cursor.position())),
        None => Err(GaveUp::Unusual),
    }
}

fn has_unusual_character(text: &str, is_ascii: bool) -> bool {
    const UNUSUAL: [char; 6] = [
        '\u{85}', '\u{2028}', '\u{2029}', '\u{feff}', '\u{fffe}', '\u{ffff}',
    ];
    let bytes = text.as_bytes();
    let has_lone_return =
        memchr::memchr_iter(b'\r', bytes).any(|offset| bytes.get(offset + 1) != Some(&b'\n'));
    has_lone_return
        || memchr::memchr(b'\t', bytes).is_some()
        || (!is_ascii && text.contains(UNUSUAL))
}

struct Cursor<'a> {
    text: &'a str,
    is_ascii: bool,
    offset: usize,
    line: u32,
    line_start: usize,
    /// The offset and column of the last position, so that a long line is not counted from its start each time.
    counted_to: usize,
    counted_columns: usize,
    /// The entries of all open block mappings, innermost last.
    entries: Vec<MapEntry<'a>>,
    values: usize,
}

/// Moving through the text.
impl Cursor<'_> {
    /// The text seems to go on with line feeds after its end.
    fn byte(&self, offset: usize) -> u8 {
        self.text.as_bytes().get(offset).copied().unwrap_or(b'\n')
    }

    fn peek(&self) -> u8 {
        self.byte(self.offset)
    }

    /// The indentation, when the cursor is at the first token of a line. `None` at the end of the text.
    fn indent(&self) -> Option<usize> {
        (self.offset < self.text.len()).then(|| self.offset - self.line_start)
    }

    fn position(&mut self) -> Position {
        let columns = if self.is_ascii {
            self.offset - self.line_start
        } else {
            self.count_columns()
        };
        Position {
            line: self.line,
            column: columns as u32 + 1,
        }
    }

    fn count_columns(&mut self) -> usize {
        if self.counted_to < self.line_start {
            self.counted_to = self.line_start;
            self.counted_columns = 0;
        }
        self.counted_columns += self.text[self.counted_to..self.offset].chars().count();
        self.counted_to = self.offset;
        self.counted_columns
    }

    fn skip_spaces(&mut self) {
        while self.peek() == b' ' {
            self.offset += 1;
        }
    }

    /// A comment ends a line too.
    fn is_at_line_end(&self) -> bool {
        match self.peek() {
            b'\n' | b'\r' => true,
            b'#' => self.offset == self.line_start || self.byte(self.offset - 1) == b' ',
            _ => false,
        }
    }

    fn is_at_dash(&self) -> bool {
        self.peek() == b'-' && self.byte(self.offset + 1) == b' '
    }

    fn skip_to_next_token(&mut self) {
        self.skip_spaces();
        while self.offset < self.text.len() && self.is_at_line_end() {
            let rest = &self.text.as_bytes()[self.offset..];
            self.offset += match rest {
                [b'\n', ..] => 1,
                _ => memchr::memchr(b'\n', rest).map_or(rest.len(), |end| end + 1),
            };
            self.line += 1;
            self.line_start = self.offset;
            self.skip_spaces();
        }
    }

    /// Goes on to the next token if this line has no more, and says whether it did.
    fn end_line(&mut self) -> bool {
        self.skip_spaces();
        let is_at_end = self.is_at_line_end();
        if is_at_end {
            self.skip_to_next_token();
        }
        is_at_end
    }
}

/// Reading nodes. `depth` counts the collections down to and including the one that is read.
impl<'a> Cursor<'a> {
    fn document(&mut self) -> Option<YamlNode<'a>> {
        self.skip_to_next_token();
        if self.indent() == Some(0) && self.text[self.offset..].starts_with("---") {
            self.offset += "---".len();
            require(self.end_line())?;
        }
        let root = self.block_map(1)?;
        require(self.offset == self.text.len())?;
        Some(root)
    }

    fn count_value(&mut self) -> Option<()> {
        self.values += 1;
        require(self.values <= MAX_VALUES)
    }

    fn block_map(&mut self, depth: usize) -> Option<YamlNode<'a>> {
        require(depth < MAX_DEPTH)?;
        let indent = self.indent()?;
        let first_entry = self.entries.len();
        while self.indent() == Some(indent) {
            self.count_value()?;
            let key = self.key(false)?;
            let value = if !self.end_line() {
                self.rest_of_line(indent, depth + 1)?
            } else if self.is_at_dash() && self.indent()? >= indent {
                self.block_list(depth + 1)?
            } else if self.indent()? > indent {
                self.block_map(depth + 1)?
            } else {
                return None;
            };
            self.entries.push(MapEntry { key, value });
        }
        require(self.indent() < Some(indent))?;
        let entries = self.entries.split_off(first_entry);
        Some(YamlNode {
            bytes: entries.first()?.key.bytes.start..entries.last()?.value.bytes.end,
            at: entries.first()?.key.at,
            kind: Kind::Map {
                entries,
                flow: false,
            },
        })
    }

    fn block_list(&mut self, depth: usize) -> Option<YamlNode<'a>> {
        let indent = self.indent()?;
        let mut items = Vec::new();
        while self.indent() == Some(indent) && self.is_at_dash() {
            self.count_value()?;
            self.offset += 1;
            self.skip_spaces();
            items.push(self.rest_of_line(indent, depth + 1)?);
        }
        require(self.indent() <= Some(indent))?;
        Some(YamlNode {
            bytes: items.first()?.bytes.start..items.last()?.bytes.end,
            at: items.first()?.at,
            kind: Kind::List { items, flow: false },
        })
    }

    fn rest_of_line(&mut self, indent: usize, depth: usize) -> Option<YamlNode<'a>> {
        let value = self.inline_value(indent, false, depth)?;
        require(self.end_line())?;
        Some(value)
    }

    /// A scalar, or a collection in brackets. `indent` is that of the block around it.
    fn inline_value(&mut self, indent: usize, in_flow: bool, depth: usize) -> Option<YamlNode<'a>> {
        match self.peek() {
            b'[' => self.flow_collection(b']', indent, depth),
            b'{' => self.flow_collection(b'}', indent, depth),
            _ => self.scalar(in_flow),
        }
    }

    fn flow_collection(&mut self, closer: u8, indent: usize, depth: usize) -> Option<YamlNode<'a>> {
        require(depth < MAX_DEPTH)?;
        let start = self.offset;
        let at = self.position();
        let is_list = closer == b']';
        let mut items = Vec::new();
        let mut entries = Vec::new();
        self.offset += 1;
        while self.next_in_flow(indent)? != closer {
            self.count_value()?;
            if is_list {
                items.push(self.inline_value(indent, true, depth + 1)?);
            } else {
                let key = self.key(true)?;
                self.skip_spaces();
                let value = self.inline_value(indent, true, depth + 1)?;
                entries.push(MapEntry { key, value });
            }
            match self.next_in_flow(indent)? {
                b',' => self.offset += 1,
                next => require(next == closer)?,
            }
        }
        self.offset += 1;
        let kind = if is_list {
            Kind::List { items, flow: true }
        } else {
            Kind::Map {
                entries,
                flow: true,
            }
        };
        let bytes = start as u32..self.offset as u32;
        Some(YamlNode { kind, bytes, at })
    }

    /// The first byte of the next token, which must be indented further than the block around the brackets.
    fn next_in_flow(&mut self, indent: usize) -> Option<u8> {
        self.skip_to_next_token();
        require(self.indent()? > indent)?;
        Some(self.peek())
    }

    /// Reads a key and its colon.
    fn key(&mut self, in_flow: bool) -> Option<YamlNode<'a>> {
        let start = self.offset;
        let key = self.scalar(in_flow)?;
        require(self.peek() == b':' && matches!(self.byte(self.offset + 1), b' ' | b'\n' | b'\r'))?;
        self.offset += 1;
        require(self.offset - start < LONGEST_KEY)?;
        Some(key)
    }

    fn scalar(&mut self, in_flow: bool) -> Option<YamlNode<'a>> {
        let start = self.offset;
        let at = self.position();
        let (text, quoting) = match self.peek() {
            b'\'' => (self.quoted_text()?, Quoting::Single),
            b'"' => (self.quoted_text()?, Quoting::Double),
            // Three dots would end the document.
            b'.' if self.byte(start + 1) == b'.' => return None,
            b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'/' | b'.' | b'$' | b'_' | b'(' | 0x80.. => {
                (self.plain_text(in_flow)?, Quoting::Plain)
            }
            _ => return None,
        };
        let (ty, end) = if quoting == Quoting::Plain {
            (scalar::resolve(text), start + text.len())
        } else {
            (ScalarType::Text, self.offset)
        };
        let text = Cow::Borrowed(text);
        Some(YamlNode {
            kind: Kind::Scalar { text, ty, quoting },
            bytes: start as u32..end as u32,
            at,
        })
    }

    /// Gives up at a backslash, and at a scalar of several lines.
    fn quoted_text(&mut self) -> Option<&'a str> {
        let quote = self.peek();
        let start = self.offset + 1;
        let end = start + memchr::memchr3(quote, b'\n', b'\\', &self.text.as_bytes()[start..])?;
        require(self.byte(end) == quote)?;
        self.offset = end + 1;
        Some(&self.text[start..end])
    }

    fn plain_text(&mut self, in_flow: bool) -> Option<&'a str> {
        let start = self.offset;
        let stops = if in_flow {
            &STOPS_IN_FLOW
        } else {
            &STOPS_IN_BLOCK
        };
        loop {
            let rest = &self.text.as_bytes()[self.offset..];
            let next_stop = rest.iter().position(|byte| stops[usize::from(*byte)]);
            self.offset += next_stop.unwrap_or(rest.len());
            match (self.peek(), self.byte(self.offset + 1)) {
                (b':', b' ' | b'\n' | b'\r') => break,
                (b':', next) if in_flow && stops[usize::from(next)] => return None,
                (b'#', _) if self.byte(self.offset - 1) == b' ' => break,
                (b':' | b'#', _) => self.offset += 1,
                _ => break,
            }
        }
        Some(self.text[start..self.offset].trim_end_matches(' '))
    }
}

/// With `?`, gives up unless the condition holds.
fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}
