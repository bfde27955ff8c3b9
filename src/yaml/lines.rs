//! Finds the way in raw text: the starts and ends of lines, indentation, and the next token.
//!
//! Offsets are in bytes. Where comments are skipped, the offset must lie between two tokens.

use std::ops::Range;

const BLANKS: [char; 2] = [' ', '\t'];
const WHITE_SPACE: [char; 4] = [' ', '\t', '\n', '\r'];

pub fn line_start(text: &str, offset: usize) -> usize {
    memchr::memrchr2(b'\n', b'\r', &text.as_bytes()[..offset]).map_or(0, |index| index + 1)
}

/// Where the line's break begins.
pub fn line_end(text: &str, offset: usize) -> usize {
    memchr::memchr2(b'\n', b'\r', &text.as_bytes()[offset..])
        .map_or(text.len(), |index| offset + index)
}

/// The break that ends the line at this offset, or a line feed if it has none.
pub fn newline(text: &str, offset: usize) -> &'static str {
    match &text.as_bytes()[line_end(text, offset)..] {
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    }
}

/// Where the next line starts.
pub fn next_line(text: &str, offset: usize) -> usize {
    (line_end(text, offset) + newline(text, offset).len()).min(text.len())
}

/// The lines that a span touches, with their breaks.
pub fn whole_lines(text: &str, span: Range<usize>) -> Range<usize> {
    line_start(text, span.start)..next_line(text, span.end)
}

/// How many characters the line has ahead of an offset.
pub fn column(text: &str, offset: usize) -> usize {
    text[line_start(text, offset)..offset].chars().count()
}

pub fn indentation(text: &str, offset: usize) -> usize {
    let line = &text[line_start(text, offset)..];
    line.len() - line.trim_start_matches(' ').len()
}

/// Whether the line has only blanks ahead of an offset.
pub fn starts_line(text: &str, offset: usize) -> bool {
    let before = text[..offset].trim_end_matches(BLANKS);
    before.is_empty() || before.ends_with(['\n', '\r'])
}

/// Whether the line has only blanks and perhaps a comment from an offset on.
pub fn ends_line(text: &str, offset: usize) -> bool {
    let after = text[offset..].trim_start_matches(BLANKS);
    after.is_empty() || after.starts_with(['\n', '\r', '#'])
}

/// Where the white space ahead of an offset starts.
pub fn trim_back(text: &str, offset: usize) -> usize {
    text.get(..offset)
        .map_or(offset, |before| before.trim_end_matches(WHITE_SPACE).len())
}

/// The offset of the next byte that is neither white space nor comment.
pub fn next_token(text: &str, mut offset: usize) -> usize {
    loop {
        match text.as_bytes().get(offset) {
            Some(b' ' | b'\t' | b'\n' | b'\r') => offset += 1,
            Some(b'#') => offset = line_end(text, offset),
            _ => return offset,
        }
    }
}

/// The offset of the next token, if that starts with this punctuation mark.
pub fn find_next(text: &str, offset: usize, mark: u8) -> Option<usize> {
    let token = next_token(text, offset);
    (text.as_bytes().get(token) == Some(&mark)).then_some(token)
}

pub fn after_colon(text: &str, key_end: usize) -> usize {
    find_next(text, key_end, b':').map_or(key_end, |colon| colon + 1)
}

/// The offset past the colon that follows a key, and past any anchor or tag on the value.
pub fn after_colon_and_tags(text: &str, key_end: usize) -> usize {
    let mut offset = after_colon(text, key_end);
    while let Some(mark) = find_next(text, offset, b'&').or_else(|| find_next(text, offset, b'!')) {
        offset = text[mark..]
            .find(WHITE_SPACE)
            .map_or(text.len(), |length| mark + length);
    }
    offset
}
