//! Small files with a fixed shape, read through serde.

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::unicode_breaks::AsciiBreaks;
use super::{Error, Position, decode, parse};

/// `None` for a file that holds only comments.
pub fn from_bytes<T: DeserializeOwned>(bytes: &[u8]) -> Result<Option<T>, Error> {
    let (text, _) = decode(bytes.to_vec()).map_err(|(error, _)| error)?;
    // This parse applies the same limits, with the same messages, as for any source.
    if parse(&text)?.is_none() {
        return Ok(None);
    }
    serde_yaml::from_str(&text).map(Some).map_err(|error| {
        let at = error.location().map(|at| Position {
            line: at.line() as u32,
            column: at.column() as u32,
        });
        // serde_yaml counts the lines as YAML 1.1 does.
        let at = at.map(|at| AsciiBreaks::new(&text).original_position(at));
        let message = error.to_string();
        Error::new(
            at.unwrap_or(Position::START),
            message.split(" at line ").next().unwrap_or_default(),
        )
    })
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
