//! Positions in a text, and errors that have one.

/// A line and a column, both counted from one. Only CR and LF end a line here, as in git and most editors.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub const START: Self = Self { line: 1, column: 1 };

    pub fn at_offset(text: &str, offset: usize) -> Self {
        let before = text.get(..offset).unwrap_or(text);
        let line_breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let own_line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
        Self {
            line: line_breaks as u32 + 1,
            column: own_line.chars().count() as u32 + 1,
        }
    }
}

/// Something wrong at one position in a text. The message never quotes a value, which could be a password.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}:{}: {message}", at.line, at.column)]
pub struct TextError {
    pub at: Position,
    pub message: String,
    /// The text passes a limit of this program, and may well be valid.
    pub is_past_limit: bool,
}

impl TextError {
    pub fn new(at: Position, message: impl Into<String>) -> Self {
        Self {
            at,
            message: message.into(),
            is_past_limit: false,
        }
    }

    pub fn past_limit(at: Position, message: String) -> Self {
        Self {
            is_past_limit: true,
            ..Self::new(at, message)
        }
    }
}
