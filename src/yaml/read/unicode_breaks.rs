//! Reads a text that has the line breaks of YAML 1.1 beyond ASCII: U+0085, U+2028 and U+2029.
//!
//! brXM's parser ends a line, and so a comment or a name, at each of them. The full parser follows YAML 1.2, where they
//! are ordinary characters. So it parses a copy with CRLF in their place, and its tree is moved back onto the original.
//! Positions stay those that git and most editors show, which count none of the three as the end of a line.

use std::borrow::Cow;
use std::fmt;
use std::rc::Rc;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::yaml::tree::Kind;
use crate::yaml::{MapEntry, Position, ScalarType, TextError, YamlNode, lines};

const NEXT_LINE: char = '\u{85}';
/// Unlike any other line break, these two stay in the value of a scalar that they divide.
const SEPARATORS: [char; 2] = ['\u{2028}', '\u{2029}'];
const UNICODE_BREAKS: [char; 3] = [NEXT_LINE, SEPARATORS[0], SEPARATORS[1]];

/// The offset of the first one.
pub(super) fn find(text: &str) -> Option<usize> {
    if text.is_ascii() {
        return None;
    }
    let offset_of = |c: &char| memchr::memmem::find(text.as_bytes(), c.to_string().as_bytes());
    UNICODE_BREAKS.iter().filter_map(offset_of).min()
}

/// Whether the bytes end with anything that brXM takes for a line break.
pub fn ends_with_line_break(bytes: &[u8]) -> bool {
    ["\n", "\r", "\u{85}", "\u{2028}", "\u{2029}"]
        .iter()
        .any(|line_break| bytes.ends_with(line_break.as_bytes()))
}

/// Fails for a text that has one. Its lines are not those that its reader sees, so no edit could be previewed truly.
pub fn refuse_unicode_breaks(text: &str) -> Result<(), TextError> {
    match find(text) {
        Some(offset) => Err(error_at(
            text,
            offset,
            "so the file cannot be changed safely",
        )),
        None => Ok(()),
    }
}

fn error_at(text: &str, offset: usize, consequence: &str) -> TextError {
    let code = text[offset..].chars().next().map_or(0, u32::from);
    TextError::new(
        Position::at_offset(text, offset),
        format!(
            "brXM reads the invisible character U+{code:04X} as a line break, {consequence}; \
             remove it, or use an ordinary line break"
        ),
    )
}

/// Where a line, as YAML 1.1 counts them, begins.
struct LineStart {
    in_copy: usize,
    in_original: usize,
    position: Position,
}

/// A text with CRLF in place of each Unicode line break, and the way back to the original.
pub(super) struct AsciiBreaks<'t> {
    original: &'t str,
    pub copy: String,
    lines: Vec<LineStart>,
}

impl<'t> AsciiBreaks<'t> {
    pub fn new(original: &'t str) -> Self {
        let mut copy = String::with_capacity(original.len());
        let mut position = Position::START;
        let mut lines = vec![LineStart {
            in_copy: 0,
            in_original: 0,
            position,
        }];
        for (offset, c) in original.char_indices() {
            let next = offset + c.len_utf8();
            let is_unicode_break = UNICODE_BREAKS.contains(&c);
            let is_ascii_break = c == '\n' || (c == '\r' && !original[next..].starts_with('\n'));
            if is_unicode_break {
                copy.push_str("\r\n");
            } else {
                copy.push(c);
            }
            position.column += 1;
            if is_ascii_break {
                position.line += 1;
                position.column = 1;
            }
            if is_ascii_break || is_unicode_break {
                lines.push(LineStart {
                    in_copy: copy.len(),
                    in_original: next,
                    position,
                });
            }
        }
        Self {
            original,
            copy,
            lines,
        }
    }

    fn line(&self, number: u32) -> &LineStart {
        &self.lines[(number as usize).clamp(1, self.lines.len()) - 1]
    }

    pub fn original_position(&self, in_copy: Position) -> Position {
        let start = self.line(in_copy.line).position;
        Position {
            line: start.line,
            column: start.column + in_copy.column.saturating_sub(1),
        }
    }

    fn original_offset(&self, in_copy: u32) -> u32 {
        let in_copy = in_copy as usize;
        let number = self.lines.partition_point(|line| line.in_copy <= in_copy);
        let line = self.line(number as u32);
        (line.in_original + in_copy - line.in_copy) as u32
    }

    /// An error in the copy, placed in the original. A Unicode break nearby is named, as nobody can see it.
    pub fn original_error(&self, error: TextError) -> TextError {
        // The parser may notice only on the next line that a line was cut short.
        let from = self.line(error.at.line.saturating_sub(1)).in_original;
        let to = self.line(error.at.line).in_original;
        let nearby = lines::line_start(self.original, from)..lines::line_end(self.original, to);
        if let Some(offset) = find(&self.original[nearby.clone()]) {
            let consequence = format!("which leaves the text unreadable ({})", error.message);
            return error_at(self.original, nearby.start + offset, &consequence);
        }
        TextError {
            at: self.original_position(error.at),
            ..error
        }
    }

    /// The tree of the original, from that of the copy.
    pub fn original_tree(&self, root: &YamlNode<'_>) -> Result<YamlNode<'static>, TextError> {
        let mut root = self.original_node(root);
        if let Some(offset) = self.original.find(SEPARATORS) {
            ScalarTexts(&mut root)
                .deserialize(serde_yaml::Deserializer::from_str(self.original))
                .map_err(|_| {
                    error_at(
                        self.original,
                        offset,
                        "so brXM may read the file differently than you do",
                    )
                })?;
        }
        Ok(root)
    }

    fn original_node(&self, node: &YamlNode<'_>) -> YamlNode<'static> {
        let kind = match &node.kind {
            Kind::Scalar { text, ty, quoting } => Kind::Scalar {
                text: Cow::Owned(text.to_string()),
                ty: *ty,
                quoting: *quoting,
            },
            Kind::List { items, flow } => Kind::List {
                items: items.iter().map(|item| self.original_node(item)).collect(),
                flow: *flow,
            },
            Kind::Map { entries, flow } => {
                let original_entry = |entry: &MapEntry<'_>| MapEntry {
                    key: self.original_node(&entry.key),
                    value: self.original_node(&entry.value),
                };
                Kind::Map {
                    entries: entries.iter().map(original_entry).collect(),
                    flow: *flow,
                }
            }
            Kind::Alias(target) => Kind::Alias(Rc::new(self.original_node(target))),
        };
        YamlNode {
            kind,
            bytes: self.original_offset(node.bytes.start)..self.original_offset(node.bytes.end),
            at: self.original_position(node.at),
        }
    }
}

/// Takes the text of a tree's scalars from serde_yaml, which follows YAML 1.1 and so keeps the separators in them.
/// It fails if that parser finds a tree of another shape.
struct ScalarTexts<'n>(&'n mut YamlNode<'static>);

impl<'de> DeserializeSeed<'de> for ScalarTexts<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        match &mut self.0.kind {
            Kind::Scalar { text, ty, .. } => {
                *text = Cow::Owned(String::deserialize(deserializer)?);
                // In the copy, the break between a day and a time folded into a space.
                if *ty == ScalarType::Date && text.contains(SEPARATORS) {
                    *ty = ScalarType::Text;
                }
                Ok(())
            }
            Kind::List { .. } => deserializer.deserialize_seq(self),
            Kind::Map { .. } => deserializer.deserialize_map(self),
            Kind::Alias(target) => ScalarTexts(Rc::make_mut(target)).deserialize(deserializer),
        }
    }
}

/// serde_yaml itself reports the items and entries that are left over.
impl<'de> Visitor<'de> for ScalarTexts<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("the same tree")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        if let Kind::List { items, .. } = &mut self.0.kind {
            for item in items {
                list.next_element_seed(ScalarTexts(item))?
                    .ok_or_else(|| de::Error::custom("fewer items"))?;
            }
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        if let Kind::Map { entries, .. } = &mut self.0.kind {
            for entry in entries {
                map.next_key_seed(ScalarTexts(&mut entry.key))?
                    .ok_or_else(|| de::Error::custom("fewer entries"))?;
                map.next_value_seed(ScalarTexts(&mut entry.value))?;
            }
        }
        Ok(())
    }
}
