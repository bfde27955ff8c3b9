//! Reads small files with a fixed shape, such as descriptors and settings, through serde.

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::document::parse;
use super::unicode_breaks::AsciiBreaks;
use crate::yaml::{Position, TextError, decode};

/// `None` for a file that holds only comments.
pub fn deserialize<T: DeserializeOwned>(bytes: &[u8]) -> Result<Option<T>, TextError> {
    let (text, _) = decode(bytes.to_vec()).map_err(|(error, _)| error)?;
    // This parse applies the same limits, with the same messages, as for any source.
    if parse(&text)?.is_none() {
        return Ok(None);
    }
    serde_yaml::from_str(&text)
        .map_err(|error| placed(&error, &text))
        .map(Some)
}

fn placed(error: &serde_yaml::Error, text: &str) -> TextError {
    let at = match error.location() {
        // serde_yaml counts lines as YAML 1.1 does.
        Some(location) => AsciiBreaks::new(text).original_position(Position {
            line: location.line() as u32,
            column: location.column() as u32,
        }),
        None => Position::START,
    };
    let message = error.to_string();
    let without_position = message.split(" at line ").next().unwrap_or_default();
    TextError::new(at, without_position)
}

/// A list that may be written as its only item.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(untagged, expecting = "expected a name or a list of names")]
pub enum OneOrMany {
    One(String),
    Many(Vec<String>),
}

impl Default for OneOrMany {
    fn default() -> Self {
        Self::Many(Vec::new())
    }
}

impl std::ops::Deref for OneOrMany {
    type Target = [String];

    fn deref(&self) -> &[String] {
        match self {
            Self::One(one) => std::slice::from_ref(one),
            Self::Many(many) => many,
        }
    }
}
