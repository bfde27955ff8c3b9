//! New YAML, and how it is written out.

use super::scalar::{Quoting, quote};
use super::style::{Style, WRAP_COLUMN};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Fragment {
    /// A string, quoted as needed.
    Text(String),
    /// A boolean, number or date, written as it stands.
    Literal(String),
    List(Vec<Fragment>),
    Map(Vec<(String, Fragment)>),
}

impl Fragment {
    pub fn text(text: &str) -> Self {
        Self::Text(text.to_owned())
    }

    pub fn entry(key: &str, value: Self) -> Self {
        Self::Map(vec![(key.to_owned(), value)])
    }

    /// A whole file.
    pub fn document(&self, style: &Style) -> String {
        let mut out = if style.start_marker {
            format!("---{}", style.newline)
        } else {
            String::new()
        };
        match self {
            Self::Map(entries) if !entries.is_empty() => write_entries(&mut out, entries, 0, style),
            other => out += &(other.inline(Quoting::Plain, false) + style.newline),
        }
        out
    }

    pub(super) fn inline(&self, quoting: Quoting, in_flow: bool) -> String {
        let inner = |fragment: &Self| fragment.inline(Quoting::Plain, true);
        match self {
            Self::Text(text) => quote(text, quoting, in_flow),
            Self::Literal(text) => text.clone(),
            Self::List(items) => format!(
                "[{}]",
                items.iter().map(inner).collect::<Vec<_>>().join(", ")
            ),
            Self::Map(entries) => {
                let entries: Vec<_> = entries
                    .iter()
                    .map(|(key, value)| flow_entry(key, value))
                    .collect();
                format!("{{{}}}", entries.join(", "))
            }
        }
    }

    /// Appends what follows the colon of a key at this indentation, without the final line break.
    pub(super) fn write_value(&self, out: &mut String, indent: usize, style: &Style) {
        match (self, style.dash_indent) {
            (Self::Map(entries), _) if !entries.is_empty() => {
                out.push_str(style.newline);
                write_entries(out, entries, indent + style.step, style);
                out.truncate(out.len() - style.newline.len());
            }
            (Self::List(items), Some(dash)) if !items.is_empty() => {
                for item in items {
                    let item = item.inline(Quoting::Plain, false);
                    *out += &format!("{}{}- {item}", style.newline, " ".repeat(indent + dash));
                }
            }
            (Self::List(items), None) if !items.is_empty() => {
                let padding = if style.padded { " " } else { "" };
                *out += &format!(" [{padding}");
                for (index, item) in items.iter().enumerate() {
                    if index > 0 {
                        out.push(',');
                        match style.wraps && super::lines::column(out, out.len()) > WRAP_COLUMN {
                            true => {
                                *out +=
                                    &format!("{}{}", style.newline, " ".repeat(indent + style.step))
                            }
                            false => out.push(' '),
                        }
                    }
                    *out += &item.inline(Quoting::Plain, true);
                }
                *out += &format!("{padding}]");
            }
            _ => *out += &format!(" {}", self.inline(Quoting::Plain, false)),
        }
    }
}

pub(super) fn flow_entry(key: &str, value: &Fragment) -> String {
    format!(
        "{}: {}",
        quote(key, Quoting::Plain, true),
        value.inline(Quoting::Plain, true)
    )
}

/// Appends whole lines.
pub(super) fn write_entry(
    out: &mut String,
    key: &str,
    value: &Fragment,
    indent: usize,
    style: &Style,
) {
    *out += &format!(
        "{}{}:",
        " ".repeat(indent),
        quote(key, Quoting::Plain, false)
    );
    value.write_value(out, indent, style);
    out.push_str(style.newline);
}

fn write_entries(out: &mut String, entries: &[(String, Fragment)], indent: usize, style: &Style) {
    let mut entries: Vec<_> = entries.iter().collect();
    if style.sorted_keys {
        entries.sort_by_key(|(key, _)| key);
    }
    for (key, value) in entries {
        write_entry(out, key, value, indent, style);
    }
}
