//! What a scalar means in YAML 1.1, and how to write a string so that it stays one.

use std::fmt::Write;
use std::sync::LazyLock;

use regex::bytes::{Regex, RegexBuilder};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quoting {
    Plain,
    Single,
    Double,
    /// After `|` or `>`.
    Block,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ScalarType {
    Null,
    Boolean(bool),
    Integer,
    Float,
    Date,
    Binary,
    Text,
}

fn whole(alternatives: &[&str]) -> Regex {
    let pattern = format!("^(?:{})$", alternatives.join("|"));
    RegexBuilder::new(&pattern)
        .unicode(false)
        .build()
        .expect("the patterns below are valid")
}

static INTEGER: LazyLock<Regex> = LazyLock::new(|| {
    whole(&[
        r"[-+]?0b_*[01][01_]*",
        r"[-+]?0x_*[[:xdigit:]][[:xdigit:]_]*",
        r"[-+]?0(?:_*[0-7][0-7_]*)?",
        r"[-+]?[1-9][\d_]*(?::[0-5]?\d)*",
    ])
});
static FLOAT: LazyLock<Regex> = LazyLock::new(|| {
    whole(&[
        r"[-+]?(?:\d[\d_]*\.[\d_]*|\.[\d_]+)(?:[eE][-+]?\d+)?",
        r"[-+]?\d[\d_]*(?:[eE][-+]?\d+|(?::[0-5]?\d)+\.[\d_]*)",
        r"[-+]?\.(?:inf|Inf|INF)",
        r"\.(?:nan|NaN|NAN)",
    ])
});
static DATE: LazyLock<Regex> = LazyLock::new(|| {
    whole(&[
        r"\d{4}-\d\d-\d\d",
        r"\d{4}-\d\d?-\d\d?(?:[Tt]|[ \t]+)\d\d?:\d\d:\d\d(?:\.\d*)?(?:[ \t]*(?:Z|[-+]\d\d?(?::\d\d)?))?",
    ])
});

/// The type of an unquoted scalar.
pub(super) fn resolve(text: &str) -> ScalarType {
    match text {
        "" | "~" | "null" | "Null" | "NULL" => return ScalarType::Null,
        "yes" | "Yes" | "YES" | "true" | "True" | "TRUE" | "on" | "On" | "ON" => {
            return ScalarType::Boolean(true);
        }
        "no" | "No" | "NO" | "false" | "False" | "FALSE" | "off" | "Off" | "OFF" => {
            return ScalarType::Boolean(false);
        }
        _ => {}
    }
    // Most scalars are settled here, so most runs never compile the patterns.
    let bytes = text.as_bytes();
    match bytes {
        [b'0' | b'1'] => ScalarType::Integer,
        [b'0'..=b'9' | b'-' | b'+', ..]
        | [b'.', b'0'..=b'9' | b'_' | b'i' | b'I' | b'n' | b'N', ..] => [
            (&DATE, ScalarType::Date),
            (&INTEGER, ScalarType::Integer),
            (&FLOAT, ScalarType::Float),
        ]
        .into_iter()
        .find(|(pattern, _)| pattern.is_match(bytes))
        .map_or(ScalarType::Text, |(_, ty)| ty),
        _ => ScalarType::Text,
    }
}

/// The value of a YAML 1.1 integer, if it fits 64 bits.
pub fn parse_integer(text: &str) -> Option<i64> {
    let digits = text.trim_start_matches(['-', '+']).replace('_', "");
    let magnitude = if let Some(binary) = digits.strip_prefix("0b") {
        i128::from_str_radix(binary, 2).ok()?
    } else if let Some(hex) = digits.strip_prefix("0x") {
        i128::from_str_radix(hex, 16).ok()?
    } else if digits.starts_with('0') {
        i128::from_str_radix(&digits, 8).ok()?
    } else {
        digits.split(':').try_fold(0i128, |sum, part| {
            sum.checked_mul(60)?.checked_add(part.parse().ok()?)
        })?
    };
    i64::try_from(if text.starts_with('-') {
        magnitude.checked_neg()?
    } else {
        magnitude
    })
    .ok()
}

/// Whether a double-quoted scalar in these bytes could spell a name that they do not show.
pub fn may_have_escapes(bytes: &[u8]) -> bool {
    // An escape gives a character by its number, or joins two lines.
    const AFTER_BACKSLASH: [&str; 8] =
        ["x", "u", "U", "\n", "\r", "\u{85}", "\u{2028}", "\u{2029}"];
    memchr::memchr_iter(b'\\', bytes).any(|backslash| {
        let rest = &bytes[backslash + 1..];
        AFTER_BACKSLASH
            .iter()
            .any(|start| rest.starts_with(start.as_bytes()))
    })
}

/// Line breaks of YAML 1.1, and characters that are invisible or reorder a line in an editor.
fn needs_escape(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

pub(super) fn can_be_plain(text: &str, in_flow: bool) -> bool {
    let starts_well = text
        .starts_with(|c: char| c.is_alphabetic() || matches!(c, '/' | '_' | '$' | '('))
        || (text.starts_with(".m") && !in_flow);
    starts_well
        && resolve(text) == ScalarType::Text
        && !matches!(text, "y" | "Y" | "n" | "N")
        && !text.ends_with(|c: char| c.is_whitespace() || c == ':')
        && !text.contains(": ")
        && !text.contains(" #")
        && !text.contains(needs_escape)
        && !(in_flow && text.contains([',', ':', '?', '[', ']', '{', '}']))
        // Some parsers take a dash before a comma or bracket for the start of an item.
        && !(in_flow && text.ends_with(" -"))
}

/// Writes a string in the preferred quoting, or a stronger one where that would change it.
pub(super) fn quote(text: &str, preferred: Quoting, in_flow: bool) -> String {
    if matches!(preferred, Quoting::Plain | Quoting::Block) && can_be_plain(text, in_flow) {
        return text.to_owned();
    }
    if preferred != Quoting::Double && !text.contains(needs_escape) {
        return format!("'{}'", text.replace('\'', "''"));
    }
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            '\n' => quoted.push_str("\\n"),
            '\t' => quoted.push_str("\\t"),
            c if needs_escape(c) => _ = write!(quoted, "\\u{:04X}", c as u32),
            c => quoted.push(c),
        }
    }
    quoted + "\""
}
