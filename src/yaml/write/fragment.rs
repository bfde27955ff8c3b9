//! New YAML, and how it is written out.

use itertools::Itertools;

use super::quote::quote;
use super::style::{WRAP_COLUMN, YamlStyle};
use crate::yaml::lines;
use crate::yaml::scalar::Quoting;

/// A value that is yet to be written. It has no form of its own, and takes that of the file that it goes into.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum YamlFragment {
    /// A string, which is quoted as needed.
    Text(String),
    /// A boolean, number or date, which is written as it stands.
    Literal(String),
    List(Vec<YamlFragment>),
    Map(Vec<(String, YamlFragment)>),
}

impl YamlFragment {
    pub fn text(text: &str) -> Self {
        Self::Text(text.to_owned())
    }

    /// A mapping with one entry.
    pub fn entry(key: &str, value: Self) -> Self {
        Self::Map(vec![(key.to_owned(), value)])
    }

    pub(super) fn is_scalar(&self) -> bool {
        matches!(self, Self::Text(_) | Self::Literal(_))
    }

    /// The text of a whole file.
    pub fn to_document(&self, style: &YamlStyle) -> String {
        let mut out = String::new();
        if style.start_marker {
            out.extend(["---", style.newline]);
        }
        match self {
            Self::Map(entries) if !entries.is_empty() => write_entries(&mut out, entries, 0, style),
            other => out.extend([&other.inline(Quoting::Plain, false), style.newline]),
        }
        out
    }

    /// The value on one line, with brackets for a list or mapping.
    pub(super) fn inline(&self, quoting: Quoting, in_flow: bool) -> String {
        match self {
            Self::Text(text) => quote(text, quoting, in_flow),
            Self::Literal(text) => text.clone(),
            Self::List(items) => {
                let mut items = items.iter().map(|item| item.inline(Quoting::Plain, true));
                format!("[{}]", items.join(", "))
            }
            Self::Map(entries) => {
                let mut entries = entries.iter().map(|(key, value)| flow_entry(key, value));
                format!("{{{}}}", entries.join(", "))
            }
        }
    }

    /// Appends what follows the colon of a key at this indentation, without the final line break.
    pub(super) fn write_value(&self, out: &mut String, indent: usize, style: &YamlStyle) {
        match self {
            Self::Map(entries) if !entries.is_empty() => {
                out.push_str(style.newline);
                write_entries(out, entries, indent + style.step, style);
                out.truncate(out.len() - style.newline.len());
            }
            Self::List(items) if !items.is_empty() => match style.dash_indent {
                Some(dash_indent) => write_block_list(out, items, indent + dash_indent, style),
                None => write_flow_list(out, items, indent + style.step, style),
            },
            other => out.extend([" ", &other.inline(Quoting::Plain, false)]),
        }
    }
}

fn write_block_list(out: &mut String, items: &[YamlFragment], indent: usize, style: &YamlStyle) {
    let indent = " ".repeat(indent);
    for item in items {
        out.extend([
            style.newline,
            &indent,
            "- ",
            &item.inline(Quoting::Plain, false),
        ]);
    }
}

/// `indent` is that of the lines on which the list continues.
fn write_flow_list(out: &mut String, items: &[YamlFragment], indent: usize, style: &YamlStyle) {
    let padding = if style.padded { " " } else { "" };
    out.extend([" [", padding]);
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            out.push(',');
            if style.wraps && lines::column(out, out.len()) > WRAP_COLUMN {
                out.extend([style.newline, &" ".repeat(indent)]);
            } else {
                out.push(' ');
            }
        }
        out.push_str(&item.inline(Quoting::Plain, true));
    }
    out.extend([padding, "]"]);
}

/// An entry as it stands between braces.
pub(super) fn flow_entry(key: &str, value: &YamlFragment) -> String {
    let key = quote(key, Quoting::Plain, true);
    format!("{key}: {}", value.inline(Quoting::Plain, true))
}

/// Appends the whole lines of an entry of a block mapping.
pub(super) fn write_entry(
    out: &mut String,
    key: &str,
    value: &YamlFragment,
    indent: usize,
    style: &YamlStyle,
) {
    out.push_str(&" ".repeat(indent));
    out.extend([&quote(key, Quoting::Plain, false), ":"]);
    value.write_value(out, indent, style);
    out.push_str(style.newline);
}

fn write_entries(
    out: &mut String,
    entries: &[(String, YamlFragment)],
    indent: usize,
    style: &YamlStyle,
) {
    let mut entries: Vec<_> = entries.iter().collect();
    if style.sorted_keys {
        entries.sort_by_key(|(key, _)| key);
    }
    for (key, value) in entries {
        write_entry(out, key, value, indent, style);
    }
}
