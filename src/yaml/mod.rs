//! YAML text to a tree with byte spans, and splices back. Knows nothing of brXM.

mod encoding;
mod error;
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
pub use error::{Error, Position};
pub use fragment::Fragment;
pub use parse::parse;
pub use patch::{KeyPath, Patch, apply};
pub use reprint::reprint;
pub use scalar::{ScalarType, may_have_escapes, parse_integer};
pub use style::Style;
pub use tree::{Entry, MAX_DEPTH, Node};
pub use typed::{OneOrMany, from_bytes};
pub use unicode_breaks::{ends_with_line_break, refuse_unicode_breaks};

#[cfg(test)]
mod tests;
