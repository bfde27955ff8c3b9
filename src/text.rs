//! Makes text from a project's files safe to show, and words a few phrases.
//!
//! Nothing in a name may drive a terminal, reorder a line, mention someone in a review or run in a spreadsheet.

use std::borrow::Cow;
use std::fmt::Write;

use itertools::Itertools;

/// These are the control characters, and those that are invisible or reorder a line.
fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(
            c,
            '\u{061c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}'
        )
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
}

fn escape(
    text: &str,
    needs_escape: impl Fn(char) -> bool,
    write_escape: impl Fn(&mut String, char),
) -> Cow<'_, str> {
    if !text.contains(&needs_escape) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if needs_escape(c) {
            write_escape(&mut escaped, c);
        } else {
            escaped.push(c);
        }
    }
    Cow::Owned(escaped)
}

/// Writes control characters and bidirectional overrides as escapes.
pub fn escape_for_terminal(text: &str) -> Cow<'_, str> {
    escape(text, is_unsafe, |out, c| out.extend(c.escape_default()))
}

/// The nearest ASCII character to one of the program's own glyphs.
pub fn ascii_glyph(c: char) -> Option<char> {
    Some(match c {
        '─' => '-',
        '│' => '|',
        '╭' | '╮' | '╰' | '╯' | '▸' => '+',
        '▾' => '-',
        '└' => '`',
        '…' => '~',
        '█' => '#',
        '·' => '-',
        '×' => 'x',
        '→' => '>',
        _ => return None,
    })
}

/// Writes a text for a terminal that does not speak UTF-8.
pub fn to_ascii(text: &str) -> Cow<'_, str> {
    escape(
        text,
        |c| !c.is_ascii(),
        |out, c| match ascii_glyph(c) {
            Some(plain) => out.push(plain),
            None => out.extend(c.escape_unicode()),
        },
    )
}

/// Escapes the unsafe characters that a JSON writer leaves as they are. The JSON means the same afterwards.
pub fn safe_json(json: &str) -> Cow<'_, str> {
    escape(
        json,
        |c| c != '\n' && is_unsafe(c),
        |out, c| _ = write!(out, "\\u{:04x}", c as u32),
    )
}

pub fn starts_formula(text: &str) -> bool {
    text.trim_start()
        .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
pub fn spreadsheet_cell(text: &str) -> String {
    let text = escape_for_terminal(text);
    // Where the separator is a semicolon, a cell starts after each one.
    let mut parts = text.split(';').map(|part| {
        if starts_formula(part) {
            format!("'{part}")
        } else {
            part.to_owned()
        }
    });
    parts.join(";")
}

pub fn escape_for_markdown(text: &str) -> String {
    let special = |c: char| "\\`*_[]<>|&~#@!$".contains(c);
    // An entity for the at sign keeps a name from mentioning someone in a review.
    let write = |out: &mut String, c: char| match c {
        '@' => out.push_str("&#64;&#8203;"),
        '<' => out.push_str("&lt;"),
        '>' => out.push_str("&gt;"),
        c => out.extend(['\\', c]),
    };
    escape(&escape_for_terminal(text), special, write).into_owned()
}

pub fn mermaid_label(text: &str) -> String {
    let special = |c: char| c.is_ascii_punctuation() && !matches!(c, '.' | '-' | '_');
    escape(&escape_for_terminal(text), special, |out, c| {
        _ = write!(out, "#{};", c as u32)
    })
    .into_owned()
}

pub fn capitalised(text: &str) -> String {
    let mut chars = text.chars();
    match chars.next() {
        Some(first) => first.to_uppercase().chain(chars).collect(),
        None => String::new(),
    }
}

/// A number with its noun, such as "1 member" or "2 members".
pub fn count_of(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Such as "a, b or c".
pub fn in_a_row(names: &[impl AsRef<str>], conjunction: &str) -> String {
    let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
    match &names[..] {
        [first @ .., last] if !first.is_empty() => {
            format!("{} {conjunction} {last}", first.join(", "))
        }
        _ => names.concat(),
    }
}

/// A message with its full stop. It may start with a name, so its case stays.
pub fn sentence(message: &str) -> String {
    if message.ends_with(['.', '?', '!']) {
        message.to_owned()
    } else {
        format!("{message}.")
    }
}
