//! The habits of a file, so that new text can share them.

use super::tree::{Kind, Node};
use super::{lines, unicode_breaks};

/// The column past which a flow list continues on the next line.
pub(super) const WRAP_COLUMN: usize = 80;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Style {
    pub(super) step: usize,
    /// How far a block list's dashes stand from their key; `None` where lists are written in brackets.
    pub(super) dash_indent: Option<usize>,
    pub(super) padded: bool,
    pub(super) wraps: bool,
    pub(super) sorted_keys: bool,
    pub(super) newline: &'static str,
    pub(super) start_marker: bool,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            step: 2,
            dash_indent: None,
            padded: false,
            wraps: true,
            sorted_keys: false,
            newline: "\n",
            start_marker: false,
        }
    }
}

impl Style {
    /// For entries that go below a text: its line breaks, and one list item to a line.
    pub fn continuing(text: &str) -> Self {
        Self {
            dash_indent: Some(2),
            newline: super::lines::newline(text, 0),
            ..Self::default()
        }
    }

    /// The style of the first text, with its way of writing lists taken from the first that has one.
    pub fn of_texts<'a>(texts: impl IntoIterator<Item = &'a str>) -> Self {
        let mut found: Option<Self> = None;
        for text in texts {
            // The columns of such a text are not its indentation.
            if unicode_breaks::find(text).is_some() {
                continue;
            }
            let Ok(Some(root)) = super::parse(text) else {
                continue;
            };
            let (style, has_lists) = Self::survey(text, &root);
            let first = *found.get_or_insert(style);
            if has_lists {
                return Self {
                    dash_indent: style.dash_indent,
                    padded: style.padded,
                    ..first
                };
            }
        }
        found.unwrap_or_default()
    }

    /// Also says whether the text has any list to go by.
    pub(super) fn survey(text: &str, root: &Node<'_>) -> (Self, bool) {
        let mut style = Self {
            newline: lines::newline(text, 0),
            start_marker: text[lines::skip_trivia(text, 0)..].starts_with("---"),
            ..Self::default()
        };
        let (mut step, mut flow_lists, mut block_lists, mut sorted, mut unsorted) =
            (None, 0, 0, 0, 0);
        root.walk(&mut |node| {
            let Kind::Map {
                entries,
                flow: false,
            } = &node.kind
            else {
                return;
            };
            match entries.is_sorted_by_key(|entry| entry.name()) {
                true if entries.len() > 2 => sorted += 1,
                true => {}
                false => unsorted += 1,
            }
            for entry in entries {
                match &entry.value.kind {
                    Kind::Map {
                        entries,
                        flow: false,
                    } => {
                        let inner = entries.first().map_or(0, |first| first.key.at.column);
                        step = step.or(inner
                            .checked_sub(entry.key.at.column)
                            .filter(|step| *step > 0));
                    }
                    Kind::List { items, flow: false } if !items.is_empty() => {
                        block_lists += 1;
                        let dash = lines::indentation(text, items[0].span().start);
                        style.dash_indent =
                            Some(dash.saturating_sub(entry.key.at.column as usize - 1));
                    }
                    Kind::List { items, flow: true } if !items.is_empty() => {
                        flow_lists += 1;
                        style.padded = text[entry.value.span()].starts_with("[ ");
                        let unwrapped = |item: &Node<'_>| item.at.column as usize > WRAP_COLUMN + 2;
                        style.wraps &= !items.iter().any(unwrapped);
                    }
                    _ => {}
                }
            }
        });
        style.step = step.map_or(style.step, |step| step as usize);
        style.dash_indent = style.dash_indent.filter(|_| block_lists >= flow_lists);
        style.sorted_keys = sorted > 0 && unsorted == 0;
        (style, flow_lists + block_lists > 0)
    }
}
