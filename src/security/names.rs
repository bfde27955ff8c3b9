//! Ids as people write them, and the node names that brXM stores them under.

use std::fmt::Write;

use super::Kind;
use crate::hcm::{Name, NodePath};

/// The member of a group that stands for every user.
pub const EVERYONE: &str = "*";
pub const RESERVED_USERS: [&str; 2] = ["anonymous", "system"];

pub fn encode(id: &str, keeps_prefix: bool) -> String {
    if let Some((prefix, rest)) =
        id.split_once(':').filter(|(prefix, rest)| keeps_prefix && !prefix.is_empty() && !rest.is_empty())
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
        if matches!(c, '/' | ':' | '[' | ']' | '*' | '\'' | '"' | '|') || (is_java_whitespace(c) && !interior_space) {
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

pub fn decode(name: &Name) -> Name {
    if !name.contains("_x") {
        return name.clone();
    }
    let (mut id, mut rest) = (String::new(), name.as_str());
    while let Some(c) = rest.chars().next() {
        let hex = rest.get(..7).and_then(|escape| escape.strip_prefix("_x")?.strip_suffix('_'));
        let hex = hex.filter(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit()));
        let escaped = hex.and_then(|hex| char::from_u32(u32::from_str_radix(hex, 16).ok()?));
        id.push(escaped.unwrap_or(c));
        rest = &rest[if escaped.is_some() { 7 } else { c.len_utf8() }..];
    }
    id.into()
}

/// Where brXM looks for an item. Each of `dirlevels` folders is named for a character of the id.
pub fn path_of(kind: Kind, id: &str, dirlevels: usize) -> NodePath {
    let letters = id.chars().chain(id.chars().last().into_iter().cycle()).take(dirlevels);
    let lowered = letters.map(|letter| letter.to_lowercase().next().unwrap_or(letter).to_string());
    let folder = lowered.fold(kind.folder(), |folder, letter| folder.child(&encode(&letter, false)));
    folder.child(&encode(id, matches!(kind, Kind::Userrole | Kind::Role)))
}

/// The known name that a mistyped one most likely means.
pub fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let (name, letters) = (name.to_lowercase(), letters_of(name));
    let mut budget = (name.chars().count() / 3).clamp(1, 6);
    let mut best = None;
    for candidate in known {
        // Each edit changes the length by one at most, and the set of letters by two.
        let bound =
            candidate.len().abs_diff(name.len()).max((letters ^ letters_of(candidate)).count_ones() as usize / 2);
        if bound > budget {
            continue;
        }
        let distance = strsim::osa_distance(&name, &candidate.to_lowercase());
        if distance <= budget {
            best = Some(candidate);
            let Some(tighter) = distance.checked_sub(1) else { break };
            budget = tighter;
        }
    }
    best
}

fn letters_of(name: &str) -> u128 {
    name.bytes().filter(u8::is_ascii).fold(0, |set, byte| set | 1 << byte.to_ascii_lowercase())
}
