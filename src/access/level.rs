//! Levels, which sum up a set of privileges in one word.

use crate::model::privilege::{Privileges, READ, WRITE};

/// How much someone can do at a node. The levels are in rising order.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Level {
    /// The node cannot be read, whatever else a role says.
    #[default]
    None,
    /// Readable only as the way to a folder below it.
    SeesFolder,
    Read,
    Write,
    Author,
    Editor,
    Admin,
}

impl Level {
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::SeesFolder => "sees folder",
            Self::Read => "read",
            Self::Write => "write",
            Self::Author => "author",
            Self::Editor => "editor",
            Self::Admin => "admin",
        }
    }

    /// The level that these privileges give to someone who can read the node.
    pub fn of(privileges: &Privileges<'_>) -> Self {
        if privileges.contains("hippo:admin") {
            Self::Admin
        } else if privileges.contains("hippo:editor") {
            Self::Editor
        } else if privileges.contains("hippo:author") {
            Self::Author
        } else if WRITE.iter().any(|write| privileges.contains(write)) {
            Self::Write
        } else if privileges.contains(READ) {
            Self::Read
        } else {
            Self::None
        }
    }
}

/// The level that someone has for certain, and the one that they may have.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LevelRange {
    pub sure: Level,
    /// If every condition holds. Never less than `sure`.
    pub possible: Level,
    /// A role applies whose privileges are not known.
    pub has_unknown_role: bool,
}

impl LevelRange {
    pub fn is_conditional(self) -> bool {
        self.possible > self.sure || self.has_unknown_role
    }
}

/// The form for JSON. What is sure, then what is possible with a question mark: `read`,
/// `read, write?`, `author?`.
impl std::fmt::Display for LevelRange {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let sure = self.sure.name();
        let possible = self.possible.name();
        if !self.is_conditional() {
            out.write_str(sure)
        } else if self.sure == self.possible {
            write!(out, "{sure}, more?")
        } else if self.sure == Level::None {
            write!(out, "{possible}?")
        } else {
            write!(out, "{sure}, {possible}?")
        }
    }
}
