//! YAML as brXM's parser reads it, which is YAML 1.1, and edits that keep the form of a file.
//!
//! Read [`YamlNode`] first: [`parse`] turns a text into a tree of them, and each knows the bytes that it came from.
//! [`apply_patches`] uses those to carry out a [`Patch`], and leaves every other byte alone. This folder knows nothing of brXM's
//! nodes and properties, and imports nothing from the rest of the crate.

mod encoding;
mod error;
mod lines;
mod read;
mod scalar;
mod tree;
mod write;

pub use encoding::{Encoding, MAX_FILE_BYTES, decode};
pub use error::{Position, TextError};
pub use read::{OneOrMany, deserialize, ends_with_line_break, parse, refuse_unicode_breaks};
pub use scalar::{ScalarType, may_have_escapes, parse_integer};
pub use tree::{MAX_DEPTH, MapEntry, YamlNode};
pub use write::{KeyPath, Patch, YamlFragment, YamlStyle, apply_patches, reprint};

#[cfg(test)]
mod tests;
