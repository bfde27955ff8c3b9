//! What can be wrong with a file that is read for the tree, and whether that stops brXM.

use crate::hcm::Location;
use crate::yaml::{self, Position, TextError, YamlNode};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ProblemKind {
    /// The file cannot be read here, but is not known to stop brXM.
    Unreadable,
    InvalidContent,
    InvalidActions,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct ContentProblem {
    pub kind: ProblemKind,
    pub location: Location,
    pub message: String,
}

#[derive(Debug)]
pub struct FileError {
    pub cause: TextError,
    pub stops_brxm: bool,
}

impl FileError {
    pub(super) fn unreadable(reason: String) -> Self {
        Self {
            cause: TextError::new(Position::START, reason),
            stops_brxm: false,
        }
    }
}

impl From<TextError> for FileError {
    fn from(cause: TextError) -> Self {
        Self {
            stops_brxm: !cause.is_past_limit,
            cause,
        }
    }
}

/// Parses a file as brXM would, and hands its document to `read`.
pub(super) fn read_document<T>(
    bytes: Vec<u8>,
    read: impl FnOnce(&YamlNode<'_>) -> Result<T, TextError>,
) -> Result<T, FileError> {
    let is_utf16_or_utf32 = bytes.iter().take(4).any(|byte| *byte == 0);
    match yaml::decode(bytes) {
        Ok((text, encoding)) => {
            encoding.require_utf8()?;
            Ok(read_text(&text, read)?)
        }
        Err((cause, _)) if is_utf16_or_utf32 => Err(cause.into()),
        // brXM garbles bytes that are not UTF-8 and reads on, so only another mistake stops it.
        Err((cause, bytes)) => {
            read_text(&String::from_utf8_lossy(&bytes), read)?;
            Err(FileError {
                cause,
                stops_brxm: false,
            })
        }
    }
}

fn read_text<T>(
    text: &str,
    read: impl FnOnce(&YamlNode<'_>) -> Result<T, TextError>,
) -> Result<T, TextError> {
    match yaml::parse(text)? {
        Some(document) => read(&document),
        None => Err(TextError::new(Position::START, "the file is empty")),
    }
}
