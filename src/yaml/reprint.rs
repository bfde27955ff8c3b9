//! Writes a tree again after parts were taken out of it, with every key and value on the line where it stood.

use std::borrow::Cow;

use super::scalar::{Quoting, ScalarType, quote};
use super::tree::{Entry, Kind, Node};

impl<'a> Node<'a> {
    /// A mapping in this node's place.
    pub fn with_entries(&self, entries: Vec<Entry<'a>>) -> Self {
        let flow = !matches!(self.kind, Kind::Map { flow: false, .. });
        Self {
            kind: Kind::Map { entries, flow },
            bytes: self.bytes.clone(),
            at: self.at,
        }
    }

    /// With other text for this scalar, or for the scalars of this list, wherever `replace` gives some.
    pub fn with_scalars(
        &self,
        replace: &impl Fn(&str, ScalarType) -> Option<(&'static str, ScalarType)>,
    ) -> Self {
        let kind = match (
            self.items(),
            self.scalar().and_then(|(text, ty)| replace(text, ty)),
        ) {
            (Some(items), _) => {
                let flow = !matches!(self.kind, Kind::List { flow: false, .. });
                Kind::List {
                    items: items
                        .iter()
                        .map(|item| item.with_scalars(replace))
                        .collect(),
                    flow,
                }
            }
            (_, Some((text, ty))) => Kind::Scalar {
                text: Cow::Borrowed(text),
                ty,
                quoting: Quoting::Plain,
            },
            _ => return self.clone(),
        };
        Self {
            kind,
            bytes: self.bytes.clone(),
            at: self.at,
        }
    }
}

/// It has no comments, anchors or scalars of several lines, and a line that holds nothing is empty.
pub fn reprint(root: &Node<'_>) -> String {
    let mut printer = Printer {
        text: String::new(),
        line: 1,
    };
    printer.node(root, 0, false);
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

    /// Moves on to a line. What an alias repeats lies behind, and stays on the current one.
    fn go_to(&mut self, line: u32, indent: usize) {
        self.text.extend((self.line..line).map(|_| '\n'));
        self.line = self.line.max(line);
        let spaces = if self.is_at_line_start() {
            indent
        } else {
            usize::from(!self.text.ends_with(['[', '{']))
        };
        self.text.extend(std::iter::repeat_n(' ', spaces));
    }

    fn start_line(&mut self, line: u32, indent: usize) {
        self.go_to(
            line.max(self.line + u32::from(!self.is_at_line_start())),
            indent,
        );
    }

    fn node(&mut self, node: &Node<'_>, indent: usize, in_flow: bool) {
        match &node.kind {
            Kind::Map {
                entries,
                flow: false,
            } if !in_flow && !entries.is_empty() => {
                for entry in entries {
                    self.start_line(entry.key.at.line, indent);
                    self.text += &(quote(entry.name(), Quoting::Plain, false) + ":");
                    self.node(&entry.value, indent + 2, false);
                }
            }
            Kind::List { items, flow: false } if !in_flow && !items.is_empty() => {
                for item in items {
                    self.start_line(item.at.line, indent);
                    self.text.push('-');
                    self.node(item, indent + 2, item.scalar().is_none());
                }
            }
            Kind::Map { entries, .. } => {
                self.flow(['{', '}'], entries, indent, |printer, entry| {
                    printer.go_to(entry.key.at.line, indent);
                    printer.text += &(quote(entry.name(), Quoting::Plain, true) + ":");
                    printer.node(&entry.value, indent, true);
                })
            }
            Kind::List { items, .. } => self.flow(['[', ']'], items, indent, |it, item| {
                it.node(item, indent, true)
            }),
            Kind::Alias(target) => self.node(target, indent, true),
            Kind::Scalar { text, ty, .. } => {
                self.go_to(
                    if *ty == ScalarType::Null {
                        self.line
                    } else {
                        node.at.line
                    },
                    indent,
                );
                self.text += &scalar(text, *ty, in_flow);
            }
        }
    }

    fn flow<T>(
        &mut self,
        [open, close]: [char; 2],
        parts: &[T],
        indent: usize,
        part: impl Fn(&mut Self, &T),
    ) {
        self.go_to(self.line, indent);
        self.text.push(open);
        for (index, next) in parts.iter().enumerate() {
            self.text.extend((index > 0).then_some(','));
            part(self, next);
        }
        self.text.push(close);
    }
}

fn scalar(text: &str, ty: ScalarType, in_flow: bool) -> String {
    let tag = match ty {
        ScalarType::Text => return quote(text, Quoting::Plain, in_flow),
        ScalarType::Null => return "~".to_owned(),
        ScalarType::Boolean(value) => return value.to_string(),
        _ if super::scalar::resolve(text) == ty && !text.contains('\t') => return text.to_owned(),
        ScalarType::Integer => "int",
        ScalarType::Float => "float",
        ScalarType::Date => "timestamp",
        ScalarType::Binary => "binary",
    };
    format!("!!{tag} {}", quote(text, Quoting::Double, in_flow))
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

    fn outline(node: &Node<'_>, with_lines: bool, out: &mut Vec<String>) {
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

    fn both_outlines(root: &Node<'_>, with_lines: bool) -> [Vec<String>; 2] {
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
