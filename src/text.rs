//! Keeps users' text text: nothing in it may drive a terminal, reorder a line or run in a spreadsheet.

use std::borrow::Cow;
use std::fmt::Write;

fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{061c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

fn escape(
    text: &str,
    unwanted: impl Fn(char) -> bool,
    write: impl Fn(&mut String, char),
) -> Cow<'_, str> {
    if !text.contains(&unwanted) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::with_capacity(text.len() + 8);
    text.chars().for_each(|c| {
        if unwanted(c) {
            write(&mut escaped, c)
        } else {
            escaped.push(c)
        }
    });
    Cow::Owned(escaped)
}

/// With control characters and bidirectional overrides as escapes.
pub fn safe(text: &str) -> Cow<'_, str> {
    escape(text, is_unsafe, |out, c| out.extend(c.escape_default()))
}

/// The program's own glyphs as their nearest ASCII, one column for one.
pub fn plain_glyph(c: char) -> Option<char> {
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

/// For a terminal that does not speak UTF-8.
pub fn ascii(text: &str) -> Cow<'_, str> {
    escape(
        text,
        |c| !c.is_ascii(),
        |out, c| match plain_glyph(c) {
            Some(plain) => out.push(plain),
            None => out.extend(c.escape_unicode()),
        },
    )
}

/// JSON means the same with the rest of the unsafe characters escaped as well.
pub fn safe_json(json: &str) -> Cow<'_, str> {
    escape(
        json,
        |c| c != '\n' && is_unsafe(c),
        |out, c| _ = write!(out, "\\u{:04x}", c as u32),
    )
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
pub fn spreadsheet_cell(text: &str) -> String {
    let text = safe(text);
    let starts_formula = |part: &str| {
        part.trim_start()
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
    };
    // Where the separator is a semicolon, a cell starts after each one.
    let parts = text.split(';').map(|part| {
        if starts_formula(part) {
            format!("'{part}")
        } else {
            part.to_owned()
        }
    });
    parts.collect::<Vec<_>>().join(";")
}

pub fn markdown(text: &str) -> String {
    let special = |c: char| "\\`*_[]<>|&~#@!$".contains(c);
    // An entity for the at sign keeps a name from mentioning someone in a review.
    let write = |out: &mut String, c: char| match c {
        '@' => out.push_str("&#64;&#8203;"),
        '<' => out.push_str("&lt;"),
        '>' => out.push_str("&gt;"),
        c => out.extend(['\\', c]),
    };
    escape(&safe(text), special, write).into_owned()
}

pub fn mermaid_label(text: &str) -> String {
    let special = |c: char| c.is_ascii_punctuation() && !matches!(c, '.' | '-' | '_');
    escape(&safe(text), special, |out, c| {
        _ = write!(out, "#{};", c as u32)
    })
    .into_owned()
}

pub fn capitalised(text: &str) -> String {
    let mut chars = text.chars();
    chars
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(chars)
        .collect()
}

/// "1 member", "2 members".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A message with its full stop. It may start with a name, so its case stays.
pub fn sentence(message: &str) -> String {
    if message.ends_with(['.', '?', '!']) {
        message.to_owned()
    } else {
        format!("{message}.")
    }
}
