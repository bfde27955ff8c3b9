//! Writes a tree again after parts were taken out of it, with every key and value on the line where it stood.

use std::borrow::Cow;

use super::quote::quote;
use crate::yaml::scalar::{Quoting, ScalarType, resolve};
use crate::yaml::tree::{Kind, MapEntry, YamlNode};

const INDENT_STEP: usize = 2;

impl<'a> YamlNode<'a> {
    /// A mapping in this node's place.
    pub fn with_entries(&self, entries: Vec<MapEntry<'a>>) -> Self {
        let flow = !matches!(self.kind, Kind::Map { flow: false, .. });
        self.with_kind(Kind::Map { entries, flow })
    }

    /// This scalar or list, with another text for each scalar for which `replace` gives one.
    pub fn with_scalars(
        &self,
        replace: &impl Fn(&str, ScalarType) -> Option<(&'static str, ScalarType)>,
    ) -> Self {
        if let Some(items) = self.items() {
            return self.with_kind(Kind::List {
                items: items
                    .iter()
                    .map(|item| item.with_scalars(replace))
                    .collect(),
                flow: !matches!(self.kind, Kind::List { flow: false, .. }),
            });
        }
        match self.scalar().and_then(|(text, ty)| replace(text, ty)) {
            Some((text, ty)) => self.with_kind(Kind::Scalar {
                text: Cow::Borrowed(text),
                ty,
                quoting: Quoting::Plain,
            }),
            None => self.clone(),
        }
    }

    fn with_kind(&self, kind: Kind<'a>) -> Self {
        Self {
            kind,
            bytes: self.bytes.clone(),
            at: self.at,
        }
    }
}

/// The text has no comments, anchors or scalars of several lines. A line that holds nothing is left empty.
pub fn reprint(root: &YamlNode<'_>) -> String {
    let mut printer = Printer {
        text: String::new(),
        line: 1,
    };
    printer.print(root, 0, false);
    printer.text + "\n"
}

struct Printer {
    text: String,
    line: u32,
}

impl Printer {
    fn is_at_line_start(&self) -> bool {
        self.text.is_empty() || self.text.ends_with('\n')
    }

    /// Goes to where the next token belongs. What an alias repeats has an earlier line, and stays on the current one.
    fn go_to(&mut self, line: u32, indent: usize) {
        while self.line < line {
            self.text.push('\n');
            self.line += 1;
        }
        if self.is_at_line_start() {
            self.text.push_str(&" ".repeat(indent));
        } else if !self.text.ends_with(['[', '{']) {
            self.text.push(' ');
        }
    }

    /// Like `go_to`, for a token that must start a line.
    fn start_line(&mut self, line: u32, indent: usize) {
        let next_free = if self.is_at_line_start() {
            self.line
        } else {
            self.line + 1
        };
        self.go_to(line.max(next_free), indent);
    }

    fn print(&mut self, node: &YamlNode<'_>, indent: usize, in_flow: bool) {
        match &node.kind {
            Kind::Map {
                entries,
                flow: false,
            } if !in_flow && !entries.is_empty() => {
                for entry in entries {
                    self.start_line(entry.key.at.line, indent);
                    self.print_entry(entry, indent + INDENT_STEP, false);
                }
            }
            Kind::List { items, flow: false } if !in_flow && !items.is_empty() => {
                for item in items {
                    self.start_line(item.at.line, indent);
                    self.text.push('-');
                    self.print(item, indent + INDENT_STEP, item.scalar().is_none());
                }
            }
            Kind::Map { entries, .. } => self.print_flow_map(entries, indent),
            Kind::List { items, .. } => self.print_flow_list(items, indent),
            Kind::Alias(target) => self.print(target, indent, true),
            Kind::Scalar { text, ty, .. } => {
                // A value that was left out has the position of whatever follows it.
                let line = if *ty == ScalarType::Null {
                    self.line
                } else {
                    node.at.line
                };
                self.go_to(line, indent);
                self.text.push_str(&write_scalar(text, *ty, in_flow));
            }
        }
    }

    fn print_entry(&mut self, entry: &MapEntry<'_>, value_indent: usize, in_flow: bool) {
        self.text
            .push_str(&quote(entry.name(), Quoting::Plain, in_flow));
        self.text.push(':');
        self.print(&entry.value, value_indent, in_flow);
    }

    fn print_flow_map(&mut self, entries: &[MapEntry<'_>], indent: usize) {
        self.go_to(self.line, indent);
        self.text.push('{');
        for (index, entry) in entries.iter().enumerate() {
            if index > 0 {
                self.text.push(',');
            }
            self.go_to(entry.key.at.line, indent);
            self.print_entry(entry, indent, true);
        }
        self.text.push('}');
    }

    fn print_flow_list(&mut self, items: &[YamlNode<'_>], indent: usize) {
        self.go_to(self.line, indent);
        self.text.push('[');
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.text.push(',');
            }
            self.print(item, indent, true);
        }
        self.text.push(']');
    }
}

/// A scalar gets a tag only where its text alone would give it another type.
fn write_scalar(text: &str, ty: ScalarType, in_flow: bool) -> String {
    let tag = match ty {
        ScalarType::Text => return quote(text, Quoting::Plain, in_flow),
        ScalarType::Null => return "~".to_owned(),
        ScalarType::Boolean(value) => return value.to_string(),
        ScalarType::Integer => "int",
        ScalarType::Float => "float",
        ScalarType::Date => "timestamp",
        ScalarType::Binary => "binary",
    };
    if resolve(text) == ty && !text.contains('\t') {
        text.to_owned()
    } else {
        format!("!!{tag} {}", quote(text, Quoting::Double, in_flow))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{garbled, seeded};
    use crate::yaml::parse;

    const SAMPLE: &str = "# licence\n\na:\n    b: &x [1, 'yes',\n       on, \"t\\tt\"]\n    # why\n    c:\n    - 2020-01-01\n\n    \
                          - >\n      folded\n      text\n    - k: v\n      l: w\nd: {e: *x,\n  'f:g': {}, h: !!binary QQ==}\n\
                          i:\n  later\nj:\nk: 1.5\n";

    fn outline(node: &YamlNode<'_>, with_lines: bool, out: &mut Vec<String>) {
        out.push(match node.scalar() {
            Some((_, ty @ (ScalarType::Null | ScalarType::Boolean(_)))) => format!("{ty:?}"),
            Some(scalar) => format!("{scalar:?} {:?}", with_lines.then_some(node.at.line)),
            None => format!(
                "{:?} {:?}",
                node.items().map(<[_]>::len),
                node.entries().map(<[_]>::len)
            ),
        });
        node.items()
            .into_iter()
            .flatten()
            .for_each(|item| outline(item, with_lines, out));
        for entry in node.entries().into_iter().flatten() {
            out.push(format!(
                "{} {:?}",
                entry.name(),
                with_lines.then_some(entry.key.at.line)
            ));
            outline(&entry.value, with_lines, out);
        }
    }

    fn both_outlines(root: &YamlNode<'_>, with_lines: bool) -> [Vec<String>; 2] {
        let (text, mut outlines) = (reprint(root), [Vec::new(), Vec::new()]);
        outline(root, with_lines, &mut outlines[0]);
        outline(
            &parse(&text)
                .unwrap_or_else(|error| panic!("{error}\n{text}"))
                .unwrap(),
            with_lines,
            &mut outlines[1],
        );
        outlines
    }

    #[test]
    fn keys_and_values_stay_on_their_lines() {
        // What an alias repeats has no line of its own.
        for (text, with_lines) in [(&*SAMPLE.replace("*x", "x"), true), (SAMPLE, false)] {
            let [old, new] = both_outlines(&parse(text).unwrap().unwrap(), with_lines);
            assert_eq!(old, new);
        }
    }

    proptest! {
        #![proptest_config(seeded(512))]
        #[test]
        fn fuzz_a_reprint_means_the_same(text in garbled(&[SAMPLE])) {
            if let Some(root) = parse(&text).ok().flatten().filter(|root| root.entries().is_some()) {
                let [old, new] = both_outlines(&root, false);
                prop_assert_eq!(old, new);
            }
        }
    }
}
