//! Writes a string so that every YAML parser reads that same string.

use std::fmt::Write;

use crate::yaml::YamlNode;
use crate::yaml::scalar::{Quoting, ScalarType, resolve};

/// These are the line breaks of YAML 1.1, and the characters that are invisible or reorder a line in an editor.
fn needs_escape(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

fn can_be_plain(text: &str, in_flow: bool) -> bool {
    let starts_safely = text.starts_with(|c: char| c.is_alphabetic() || "/_$(".contains(c))
        || (text.starts_with(".m") && !in_flow);
    // Some parsers take `y` and `n` for booleans.
    let reads_as_string =
        resolve(text) == ScalarType::Text && !matches!(text, "y" | "Y" | "n" | "N");
    let has_syntax = text.ends_with(|c: char| c.is_whitespace() || c == ':')
        || text.contains(": ")
        || text.contains(" #");
    // Some parsers take a dash before a comma or bracket for the start of an item.
    let has_flow_syntax =
        text.contains([',', ':', '?', '[', ']', '{', '}']) || text.ends_with(" -");
    let is_ambiguous = has_syntax || (in_flow && has_flow_syntax);
    starts_safely && reads_as_string && !is_ambiguous && !text.contains(needs_escape)
}

/// Writes a string in the preferred quoting, or in a stronger one where the preferred would change it.
pub fn quote(text: &str, preferred: Quoting, in_flow: bool) -> String {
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

/// The quoting that a node has by choice rather than by need, which its successor or neighbour should have too.
pub fn chosen_quoting(node: &YamlNode<'_>, in_flow: bool) -> Quoting {
    let needs_quotes = !node.text().is_some_and(|text| can_be_plain(text, in_flow));
    if node.quoting() == Quoting::Single && needs_quotes {
        Quoting::Plain
    } else {
        node.quoting()
    }
}
