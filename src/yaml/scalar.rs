//! What a scalar means in YAML 1.1.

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

fn matching_one_of(alternatives: &[&str]) -> Regex {
    let pattern = format!("^(?:{})$", alternatives.join("|"));
    RegexBuilder::new(&pattern)
        .unicode(false)
        .build()
        .expect("the patterns below are valid")
}

static INTEGER: LazyLock<Regex> = LazyLock::new(|| {
    matching_one_of(&[
        r"[-+]?0b_*[01][01_]*",
        r"[-+]?0x_*[[:xdigit:]][[:xdigit:]_]*",
        r"[-+]?0(?:_*[0-7][0-7_]*)?",
        r"[-+]?[1-9][\d_]*(?::[0-5]?\d)*",
    ])
});
static FLOAT: LazyLock<Regex> = LazyLock::new(|| {
    matching_one_of(&[
        r"[-+]?(?:\d[\d_]*\.[\d_]*|\.[\d_]+)(?:[eE][-+]?\d+)?",
        r"[-+]?\d[\d_]*(?:[eE][-+]?\d+|(?::[0-5]?\d)+\.[\d_]*)",
        r"[-+]?\.(?:inf|Inf|INF)",
        r"\.(?:nan|NaN|NAN)",
    ])
});
static DATE: LazyLock<Regex> = LazyLock::new(|| {
    matching_one_of(&[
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
        | [b'.', b'0'..=b'9' | b'_' | b'i' | b'I' | b'n' | b'N', ..] => resolve_by_pattern(bytes),
        _ => ScalarType::Text,
    }
}

fn resolve_by_pattern(bytes: &[u8]) -> ScalarType {
    if DATE.is_match(bytes) {
        ScalarType::Date
    } else if INTEGER.is_match(bytes) {
        ScalarType::Integer
    } else if FLOAT.is_match(bytes) {
        ScalarType::Float
    } else {
        ScalarType::Text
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
        // Colons part the digits of base 60, so `1:30` is 90.
        digits.split(':').try_fold(0i128, |sum, part| {
            sum.checked_mul(60)?.checked_add(part.parse().ok()?)
        })?
    };
    let sign = if text.starts_with('-') { -1 } else { 1 };
    i64::try_from(magnitude.checked_mul(sign)?).ok()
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
