//! Ids as people write them, and the node names that brXM stores them under.

use std::fmt::Write;

use super::Kind;
use crate::hcm::{Name, NodePath};

/// The member of a group that stands for every user.
pub const EVERYONE: &str = "*";
pub const RESERVED_USERS: [&str; 2] = ["anonymous", "system"];

pub fn encode(id: &str, keeps_prefix: bool) -> String {
    if let Some((prefix, rest)) = id
        .split_once(':')
        .filter(|(prefix, rest)| keeps_prefix && !prefix.is_empty() && !rest.is_empty())
    {
        return format!("{}:{}", encode(prefix, false), encode(rest, false));
    }
    match id {
        "." => return "_x002e_".to_owned(),
        ".." => return "._x002e_".to_owned(),
        _ => {}
    }
    let mut name = String::with_capacity(id.len());
    for (offset, c) in id.char_indices() {
        let interior_space = c == ' ' && offset > 0 && offset + 1 < id.len();
        if matches!(c, '/' | ':' | '[' | ']' | '*' | '\'' | '"' | '|')
            || (is_java_whitespace(c) && !interior_space)
        {
            let _ = write!(name, "_x{:04x}_", c as u32);
        } else {
            name.push(c);
        }
    }
    name
}

/// Java counts the four separator controls as white space, and no space that forbids a line break.
fn is_java_whitespace(c: char) -> bool {
    matches!(c, '\u{1c}'..='\u{1f}')
        || (c.is_whitespace() && !matches!(c, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}'))
}

/// What brXM searches authroles for when it picks a user's domains, where that is not the name itself.
/// Such a name binds only in a domain that lists this twin too, or another of the user's names.
pub fn escaped_twin(name: &str) -> Option<String> {
    let is_plain = |(offset, byte): (usize, u8)| {
        byte.is_ascii_alphabetic()
            || (offset > 0 && (byte.is_ascii_digit() || matches!(byte, b'.' | b'-')))
    };
    if name.bytes().enumerate().all(is_plain) {
        return None;
    }
    Some(as_xml_name(&encode(name, false))).filter(|twin| twin != name)
}

/// The names of which this one is the twin. Some characters are escaped twice.
pub fn originals(twin: &str) -> impl Iterator<Item = Name> {
    let once = decode(&twin.into());
    [decode(&once), once]
        .into_iter()
        .filter(move |name| escaped_twin(name).as_deref() == Some(twin))
}

/// ISO 9075: escapes what an XML name cannot hold, and an underscore that looks like the start of an escape.
fn as_xml_name(name: &str) -> String {
    let mut escaped = String::with_capacity(name.len());
    for (offset, c) in name.char_indices() {
        let digits = name[offset..]
            .strip_prefix("_x")
            .and_then(|rest| rest.get(..4));
        let looks_escaped =
            digits.is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
        if !looks_escaped && (starts_xml_name(c) || (offset > 0 && continues_xml_name(c))) {
            escaped.push(c);
        } else {
            for unit in c.encode_utf16(&mut [0; 2]) {
                let _ = write!(escaped, "_x{unit:04x}_");
            }
        }
    }
    escaped
}

/// XML 1.0 took its letters from Unicode 2, without the ligatures and other compatibility forms.
fn starts_xml_name(c: char) -> bool {
    let in_a_script_of_then = matches!(c as u32,
        0x41..=0x7a | 0xc0..=0x131 | 0x134..=0x13e | 0x141..=0x148 | 0x14a..=0x17e | 0x180..=0x1c3 | 0x1cd..=0x1f0
        | 0x1f4..=0x217 | 0x250..=0x2a8 | 0x386..=0x6e6 | 0x905..=0xd61 | 0xe01..=0xf69 | 0x10a0..=0x11f9
        | 0x1e00..=0x1ffc | 0x3041..=0x3094 | 0x30a1..=0x30fa | 0x3105..=0x312c | 0x4e00..=0x9fa5 | 0xac00..=0xd7a3);
    c == '_' || (in_a_script_of_then && c.is_alphabetic())
}

/// Digits, accents and other marks, and the signs that lengthen a sound.
fn continues_xml_name(c: char) -> bool {
    matches!(c, '0'..='9' | '.' | '-')
        || matches!(c as u32,
            0xb7 | 0x300..=0x345 | 0x660..=0x669 | 0x6f0..=0x6f9 | 0x901..=0x94d | 0x966..=0x96f | 0xe47..=0xe4e
            | 0x3005 | 0x3099..=0x309a | 0x309d..=0x309e | 0x30fc..=0x30fe)
}

pub fn decode(name: &Name) -> Name {
    if !name.contains("_x") {
        return name.clone();
    }
    let (mut id, mut rest) = (String::new(), name.as_str());
    while let Some(c) = rest.chars().next() {
        let hex = rest
            .get(..7)
            .and_then(|escape| escape.strip_prefix("_x")?.strip_suffix('_'));
        let hex = hex.filter(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit()));
        let escaped = hex.and_then(|hex| char::from_u32(u32::from_str_radix(hex, 16).ok()?));
        id.push(escaped.unwrap_or(c));
        rest = &rest[if escaped.is_some() { 7 } else { c.len_utf8() }..];
    }
    id.into()
}

/// Where brXM looks for an item. Each of `dirlevels` folders is named for a character of the id.
pub fn path_of(kind: Kind, id: &str, dirlevels: usize) -> NodePath {
    let letters = id
        .chars()
        .chain(id.chars().last().into_iter().cycle())
        .take(dirlevels);
    let lowered = letters.map(|letter| letter.to_lowercase().next().unwrap_or(letter).to_string());
    let folder = lowered.fold(kind.folder(), |folder, letter| {
        folder.child(&encode(&letter, false))
    });
    folder.child(&encode(id, matches!(kind, Kind::Userrole | Kind::Role)))
}

/// The runs of letters and digits in a name.
pub fn words(name: &str) -> impl DoubleEndedIterator<Item = &str> + Clone {
    name.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
}

/// The words that say what a group or role is for. Two names that differ in them are both meant as they stand.
#[rustfmt::skip]
const ROLE_WORDS: [&str; 16] = [
    "admin", "approver", "auditor", "author", "contributor", "editor", "manager", "moderator", "owner", "publisher",
    "reader", "reviewer", "translator", "viewer", "webmaster", "writer",
];

fn differ_in_role_word(one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(|name| -> Vec<_> {
        let is_in_name =
            |role: &&str| words(name).any(|word| word.strip_suffix('s').unwrap_or(word) == *role);
        ROLE_WORDS.into_iter().filter(is_in_name).collect()
    });
    !one.is_empty() && !other.is_empty() && one != other
}

/// Whether the words in which two names differ are a slip apart, as `north` and `south` are not.
fn is_slip(one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(|name| words(name).collect::<Vec<_>>());
    let leading = one.iter().zip(&other).take_while(|(a, b)| a == b).count();
    let trailing = one[leading..]
        .iter()
        .rev()
        .zip(other[leading..].iter().rev())
        .take_while(|(a, b)| a == b)
        .count();
    let [one, other] = [one, other].map(|words| words[leading..words.len() - trailing].concat());
    let digits = |text: &str| {
        text.chars()
            .filter(char::is_ascii_digit)
            .collect::<String>()
    };
    let shorter = one.chars().count().min(other.chars().count());
    digits(&one) == digits(&other) && strsim::osa_distance(&one, &other) <= shorter / 3
}

/// The known name that a mistyped one most likely means.
pub fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    nearest_of(name, known, |_, _| true)
}

/// As `nearest`, for a name that may well be right and defined elsewhere: only what looks like a slip of the keys.
pub fn mistyped<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    nearest_of(name, known, is_slip)
}

fn nearest_of<'a>(
    name: &str,
    known: impl Iterator<Item = &'a str>,
    fits: fn(&str, &str) -> bool,
) -> Option<&'a str> {
    let (name, letters) = (name.to_lowercase(), letters_of(name));
    let mut budget = (name.chars().count() / 3).clamp(1, 6);
    let mut best = None;
    for candidate in known {
        // Each edit changes the length by one at most, and the set of letters by two.
        let bound = candidate
            .len()
            .abs_diff(name.len())
            .max((letters ^ letters_of(candidate)).count_ones() as usize / 2);
        if bound > budget {
            continue;
        }
        let lowered = candidate.to_lowercase();
        let distance = strsim::osa_distance(&name, &lowered);
        if distance <= budget && !differ_in_role_word(&name, &lowered) && fits(&name, &lowered) {
            best = Some(candidate);
            let Some(tighter) = distance.checked_sub(1) else {
                break;
            };
            budget = tighter;
        }
    }
    best
}

fn letters_of(name: &str) -> u128 {
    name.bytes()
        .filter(u8::is_ascii)
        .fold(0, |set, byte| set | 1 << byte.to_ascii_lowercase())
}
