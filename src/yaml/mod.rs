//! YAML text to a tree with byte spans, and splices back. Knows nothing of brXM.

mod encoding;
mod fragment;
mod lines;
mod list_splice;
mod parse;
mod patch;
mod quick;
mod reprint;
mod scalar;
mod style;
mod tree;
mod typed;
mod unicode_breaks;

pub use encoding::{Encoding, MAX_FILE_BYTES, decode};
pub use fragment::Fragment;
pub use parse::{parse, parse_document};
pub use patch::{KeyPath, Patch, apply};
pub use reprint::reprint;
pub use scalar::{ScalarType, parse_integer};
pub use style::Style;
pub use tree::{Entry, MAX_DEPTH, MAX_VALUES, Node, Position};
pub use typed::{OneOrMany, from_bytes};
pub use unicode_breaks::{ends_with_line_break, refuse_unicode_breaks};

/// Something wrong at one place in a text. The message never quotes a value, which could be a password.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}:{}: {message}", at.line, at.column)]
pub struct Error {
    pub at: Position,
    pub message: String,
}

impl Error {
    pub fn new(at: Position, message: impl Into<String>) -> Self {
        Self {
            at,
            message: message.into(),
        }
    }
}

#[cfg(test)]
mod tests;
