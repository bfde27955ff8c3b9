//! The habits of a file, so that new text can share them.

use crate::yaml::tree::Kind;
use crate::yaml::{MapEntry, YamlNode, lines, parse, refuse_unicode_breaks};

/// The column past which a list in brackets continues on the next line, as auto-export writes it.
pub(super) const WRAP_COLUMN: usize = 80;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct YamlStyle {
    /// How far a mapping is indented from its key.
    pub(super) step: usize,
    /// How far a block list's dashes stand from their key. `None` where lists are written in brackets.
    pub(super) dash_indent: Option<usize>,
    /// Whether brackets have a space inside, as in `[ a, b ]`.
    pub(super) padded: bool,
    /// Whether long lists in brackets continue on the next line.
    pub(super) wraps: bool,
    pub(super) sorted_keys: bool,
    pub(super) newline: &'static str,
    /// Whether the document starts with `---`.
    pub(super) start_marker: bool,
}

impl Default for YamlStyle {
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

impl YamlStyle {
    /// The style for entries that are added below a text: its line breaks, and one list item to a line.
    pub fn for_appending_to(text: &str) -> Self {
        Self {
            dash_indent: Some(2),
            newline: lines::newline(text, 0),
            ..Self::default()
        }
    }

    /// The style of the first text, with the way of writing lists taken from the first text that has a list.
    pub fn of_texts<'a>(texts: impl IntoIterator<Item = &'a str>) -> Self {
        let mut first_style = None;
        for text in texts {
            // After a Unicode line break, a column is not an indentation.
            let (Ok(()), Ok(Some(root))) = (refuse_unicode_breaks(text), parse(text)) else {
                continue;
            };
            let habits = Habits::of(text, &root);
            let style = habits.style();
            let first_style: &Self = first_style.get_or_insert(style);
            if habits.has_lists() {
                return first_style.with_lists_of(style);
            }
        }
        first_style.unwrap_or_default()
    }

    /// `fallback` gives the way to write lists if the document has none.
    pub(super) fn of_document(
        text: &str,
        root: &YamlNode<'_>,
        fallback: &dyn Fn() -> Self,
    ) -> Self {
        let habits = Habits::of(text, root);
        if habits.has_lists() {
            habits.style()
        } else {
            habits.style().with_lists_of(fallback())
        }
    }

    fn with_lists_of(self, other: Self) -> Self {
        Self {
            dash_indent: other.dash_indent,
            padded: other.padded,
            ..self
        }
    }
}

/// What the block mappings of a document show.
#[derive(Default)]
struct Habits<'t> {
    text: &'t str,
    first_step: Option<usize>,
    block_lists: usize,
    last_dash_indent: Option<usize>,
    flow_lists: usize,
    is_last_flow_list_padded: bool,
    has_unwrapped_list: bool,
    /// Two keys may be in order by chance, so this needs three.
    has_sorted_mapping: bool,
    has_unsorted_mapping: bool,
}

impl<'t> Habits<'t> {
    fn of(text: &'t str, root: &YamlNode<'_>) -> Self {
        let mut habits = Self {
            text,
            ..Self::default()
        };
        root.walk(&mut |node| {
            if let Kind::Map {
                entries,
                flow: false,
            } = &node.kind
            {
                habits.observe_mapping(entries);
            }
        });
        habits
    }

    fn observe_mapping(&mut self, entries: &[MapEntry<'_>]) {
        if !entries.is_sorted_by_key(MapEntry::name) {
            self.has_unsorted_mapping = true;
        } else if entries.len() > 2 {
            self.has_sorted_mapping = true;
        }
        for entry in entries {
            match &entry.value.kind {
                Kind::Map { flow: false, .. } => {
                    self.first_step = self.first_step.or(entry.indentation_step());
                }
                Kind::List { items, flow: false } if !items.is_empty() => {
                    self.block_lists += 1;
                    let dash = lines::indentation(self.text, items[0].span().start);
                    self.last_dash_indent =
                        Some(dash.saturating_sub(entry.key.at.column as usize - 1));
                }
                Kind::List { items, flow: true } if !items.is_empty() => {
                    self.flow_lists += 1;
                    self.is_last_flow_list_padded = self.text[entry.value.span()].starts_with("[ ");
                    let latest_start = WRAP_COLUMN + ", ".len();
                    self.has_unwrapped_list |= items
                        .iter()
                        .any(|item| item.at.column as usize > latest_start);
                }
                Kind::Map { .. } | Kind::List { .. } | Kind::Scalar { .. } | Kind::Alias(_) => {}
            }
        }
    }

    fn has_lists(&self) -> bool {
        self.flow_lists + self.block_lists > 0
    }

    fn style(&self) -> YamlStyle {
        YamlStyle {
            step: self.first_step.unwrap_or(YamlStyle::default().step),
            dash_indent: self
                .last_dash_indent
                .filter(|_| self.block_lists >= self.flow_lists),
            padded: self.is_last_flow_list_padded,
            wraps: !self.has_unwrapped_list,
            sorted_keys: self.has_sorted_mapping && !self.has_unsorted_mapping,
            newline: lines::newline(self.text, 0),
            start_marker: self.text[lines::next_token(self.text, 0)..].starts_with("---"),
        }
    }
}
