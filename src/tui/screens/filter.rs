//! The filter that narrows a screen, and what it leaves.

use crate::output::Line;
use crate::tui::rows::Row;

/// A text passes if it contains every word, in any case.
pub struct Filter {
    pub(super) typed: String,
    pub(super) is_being_typed: bool,
    /// In lower case.
    pub(super) words: Vec<String>,
}

impl Filter {
    pub fn new(typed: &str, is_being_typed: bool) -> Self {
        let words = typed.split_whitespace().map(str::to_lowercase).collect();
        Self {
            typed: typed.to_owned(),
            is_being_typed,
            words,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub(super) fn passes(&self, text: &str) -> bool {
        let text = text.to_lowercase();
        self.words.iter().all(|word| text.contains(word))
    }
}

/// The rows at the top of a screen.
#[derive(Default)]
pub struct TopRows {
    pub rows: Vec<Row>,
    pub counts: RowCounts,
    /// What the rows leave out or cannot know, or why the filter is wrong.
    pub notes: Vec<Line>,
    pub has_wrong_filter: bool,
}

/// How many things a screen lists, without its headings.
#[derive(Debug, Clone, Copy, Default)]
pub struct RowCounts {
    pub passing: usize,
    pub total: usize,
}

impl RowCounts {
    pub(super) fn caption(self, title: &str, typed_filter: &str) -> String {
        let Self { passing, total } = self;
        if typed_filter.is_empty() {
            format!("{title} ({total})")
        } else {
            format!("{title} ({passing} of {total}) /{typed_filter}")
        }
    }
}
