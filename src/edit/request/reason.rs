//! Why someone makes an edit, such as a ticket number.

use std::fmt;

use itertools::Itertools;

use crate::text::escape_for_terminal;

/// One line that is not blank. So it cannot add a line of its own to a commit message.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reason(String);

impl Reason {
    /// `None` for a text in which nothing can be seen. Line breaks become spaces.
    pub fn new(text: &str) -> Option<Self> {
        let line = text.split_whitespace().join(" ");
        let is_visible = |character: char| {
            let text = character.to_string();
            character != ' ' && escape_for_terminal(&text) == text
        };
        line.contains(is_visible).then_some(Self(line))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}
