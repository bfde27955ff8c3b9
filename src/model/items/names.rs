//! Ids as people write them, and the node names that brXM stores them under.

use std::fmt::Write;

use super::kind::ItemKind;
pub use super::suggestions::{NameWords, nearest, nearest_by_typo, words};
use crate::hcm::{Name, NodePath};

/// The member of a group that stands for every user.
pub const EVERYONE: &str = "*";
/// brXM refuses a login under these names.
pub const RESERVED_USERS: [&str; 2] = ["anonymous", "system"];

/// The node name for an id, as brXM's `NodeNameCodec` gives it. The names of userroles, roles and
/// authroles keep their first colon as a namespace prefix.
pub fn encode(id: &str, keeps_prefix: bool) -> String {
    if keeps_prefix
        && let Some((prefix, rest)) = id.split_once(':')
        && !prefix.is_empty()
        && !rest.is_empty()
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

/// What brXM searches authroles for when it selects a user's domains, if that is not the name itself.
/// Such a name binds only in a domain that lists this twin too, or another of the user's names.
pub fn escaped_twin(name: &str) -> Option<String> {
    // Nearly all names are of this form, which no escaping changes.
    if name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'.' || byte == b'-')
    {
        return None;
    }
    Some(as_xml_name(&encode(name, false))).filter(|twin| twin != name)
}

/// The names whose escaped twin this is. Some characters are escaped twice.
pub fn originals_of_twin(twin: &str) -> impl Iterator<Item = Name> {
    let once = decode(&twin.into());
    [decode(&once), once]
        .into_iter()
        .filter(move |name| escaped_twin(name).as_deref() == Some(twin))
}

/// ISO 9075: escapes what an XML name cannot hold, and an underscore that looks like the start of an escape.
fn as_xml_name(name: &str) -> String {
    let mut escaped = String::with_capacity(name.len());
    for (offset, c) in name.char_indices() {
        let is_allowed = starts_xml_name(c) || (offset > 0 && continues_xml_name(c));
        if is_allowed && escape_digits(&name[offset..]).is_none() {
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
    let is_in_unicode_2_script = matches!(c as u32,
        0x41..=0x7a | 0xc0..=0x131 | 0x134..=0x13e | 0x141..=0x148 | 0x14a..=0x17e | 0x180..=0x1c3 | 0x1cd..=0x1f0
        | 0x1f4..=0x217 | 0x250..=0x2a8 | 0x386..=0x6e6 | 0x905..=0xd61 | 0xe01..=0xf69 | 0x10a0..=0x11f9
        | 0x1e00..=0x1ffc | 0x3041..=0x3094 | 0x30a1..=0x30fa | 0x3105..=0x312c | 0x4e00..=0x9fa5 | 0xac00..=0xd7a3);
    c == '_' || (is_in_unicode_2_script && c.is_alphabetic())
}

/// Digits, accents and other marks, and the signs that lengthen a sound.
fn continues_xml_name(c: char) -> bool {
    matches!(c, '0'..='9' | '.' | '-')
        || matches!(c as u32,
            0xb7 | 0x300..=0x345 | 0x660..=0x669 | 0x6f0..=0x6f9 | 0x901..=0x94d | 0x966..=0x96f | 0xe47..=0xe4e
            | 0x3005 | 0x3099..=0x309a | 0x309d..=0x309e | 0x30fc..=0x30fe)
}

/// The id for a node name. It undoes `encode`.
pub fn decode(name: &Name) -> Name {
    if !name.contains("_x") {
        return name.clone();
    }
    let mut id = String::new();
    let mut rest = name.as_str();
    while let Some(first) = rest.chars().next() {
        let (decoded, after) = split_escape(rest).unwrap_or((first, &rest[first.len_utf8()..]));
        id.push(decoded);
        rest = after;
    }
    id.into()
}

/// The character of the `_xhhhh_` that a text starts with, and the text after it.
fn split_escape(text: &str) -> Option<(char, &str)> {
    let code = u32::from_str_radix(escape_digits(text)?, 16).ok()?;
    let after = text["_xhhhh".len()..].strip_prefix('_')?;
    Some((char::from_u32(code)?, after))
}

/// The four digits of the `_xhhhh` that a text starts with.
fn escape_digits(text: &str) -> Option<&str> {
    let digits = text.strip_prefix("_x")?.get(..4)?;
    digits
        .bytes()
        .all(|byte| byte.is_ascii_hexdigit())
        .then_some(digits)
}

/// Where brXM looks for an item. Each of `dirlevels` folders is named for the next character of the
/// id, or for the last one if the id is too short.
pub fn path_of(kind: ItemKind, id: &str, dirlevels: usize) -> NodePath {
    let last_repeated = id.chars().last().into_iter().cycle();
    let mut folder = kind.folder();
    for character in id.chars().chain(last_repeated).take(dirlevels) {
        let lowercase = character.to_lowercase().next().unwrap_or(character);
        folder = folder.child(&encode(&lowercase.to_string(), false));
    }
    folder.child(&encode(
        id,
        matches!(kind, ItemKind::Userrole | ItemKind::Role),
    ))
}
