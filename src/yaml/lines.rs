//! Finding one's way in raw text: line starts and ends, comments, indentation.

use std::ops::Range;

/// Replaces a range of bytes.
#[derive(Debug, Clone)]
pub struct Splice {
    pub range: Range<usize>,
    pub text: String,
}

impl Splice {
    pub fn insert(at: usize, text: impl Into<String>) -> Self {
        Self {
            range: at..at,
            text: text.into(),
        }
    }

    pub fn cut(range: Range<usize>) -> Self {
        Self {
            range,
            text: String::new(),
        }
    }
}

pub fn line_start(text: &str, offset: usize) -> usize {
    memchr::memrchr2(b'\n', b'\r', &text.as_bytes()[..offset]).map_or(0, |index| index + 1)
}

/// Where the line's break begins.
pub fn line_end(text: &str, offset: usize) -> usize {
    memchr::memchr2(b'\n', b'\r', &text.as_bytes()[offset..])
        .map_or(text.len(), |index| offset + index)
}

/// The break that ends the line at this offset.
pub fn newline(text: &str, offset: usize) -> &'static str {
    match &text.as_bytes()[line_end(text, offset)..] {
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    }
}

pub fn next_line(text: &str, offset: usize) -> usize {
    (line_end(text, offset) + newline(text, offset).len()).min(text.len())
}

pub fn whole_lines(text: &str, span: Range<usize>) -> Range<usize> {
    line_start(text, span.start)..next_line(text, span.end)
}

pub fn column(text: &str, offset: usize) -> usize {
    text[line_start(text, offset)..offset].chars().count()
}

pub fn indentation(text: &str, offset: usize) -> usize {
    text[line_start(text, offset)..]
        .bytes()
        .take_while(|byte| *byte == b' ')
        .count()
}

pub fn starts_line(text: &str, offset: usize) -> bool {
    matches!(
        text[..offset]
            .trim_end_matches([' ', '\t'])
            .chars()
            .next_back(),
        None | Some('\n' | '\r')
    )
}

/// Whether only a comment, if anything, follows on this line.
pub fn ends_line(text: &str, offset: usize) -> bool {
    matches!(
        text[offset..]
            .trim_start_matches([' ', '\t'])
            .chars()
            .next(),
        None | Some('\n' | '\r' | '#')
    )
}

pub fn trim_back(text: &str, offset: usize) -> usize {
    text.get(..offset).map_or(offset, |before| {
        before.trim_end_matches([' ', '\t', '\n', '\r']).len()
    })
}

/// The next byte that is neither white space nor comment.
pub fn skip_trivia(text: &str, mut offset: usize) -> usize {
    loop {
        match text.as_bytes().get(offset) {
            Some(b' ' | b'\t' | b'\n' | b'\r') => offset += 1,
            Some(b'#') => offset = line_end(text, offset),
            _ => return offset,
        }
    }
}

/// Where this punctuation mark stands, if it is the next thing after an offset.
pub fn next_is(text: &str, offset: usize, mark: u8) -> Option<usize> {
    Some(skip_trivia(text, offset)).filter(|found| text.as_bytes().get(*found) == Some(&mark))
}

pub fn after_colon(text: &str, key_end: usize) -> usize {
    next_is(text, key_end, b':').map_or(key_end, |colon| colon + 1)
}

/// Just past the colon that follows a key, and past any anchor or tag on the value.
pub fn after_key(text: &str, key_end: usize) -> usize {
    let mut offset = after_colon(text, key_end);
    while let Some(mark) = next_is(text, offset, b'&').or_else(|| next_is(text, offset, b'!')) {
        offset = text[mark..]
            .find([' ', '\t', '\n', '\r'])
            .map_or(text.len(), |length| mark + length);
    }
    offset
}
