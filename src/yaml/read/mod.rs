//! From a text to its tree.
//!
//! Read [`parse`] first. It tries the `quick` parser, which knows only the plain YAML that tools write, and leaves
//! every other text to the `full` one. This folder imports the rest of `yaml`, but not `write`.

mod builder;
mod document;
mod full;
mod quick;
mod typed;
mod unicode_breaks;

pub use document::parse;
pub use typed::{OneOrMany, deserialize};
pub use unicode_breaks::{ends_with_line_break, refuse_unicode_breaks};

#[cfg(test)]
mod tests;
