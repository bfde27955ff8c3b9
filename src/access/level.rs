//! Access in one word.

use crate::model::Verdict;
use crate::model::privilege::{Privileges, READ, WRITE};

/// Weakest first.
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
        [
            "none",
            "sees folder",
            "read",
            "write",
            "author",
            "editor",
            "admin",
        ][self as usize]
    }

    /// What these privileges make of someone who can read the node.
    pub fn of(privileges: &Privileges<'_>) -> Self {
        let workflow = [
            ("hippo:admin", Self::Admin),
            ("hippo:editor", Self::Editor),
            ("hippo:author", Self::Author),
        ];
        let mut marks = workflow
            .into_iter()
            .chain(WRITE.map(|it| (it, Self::Write)))
            .chain([(READ, Self::Read)]);
        marks
            .find(|(privilege, _)| privileges.contains(privilege))
            .map_or(Self::None, |(_, level)| level)
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LevelRange {
    pub sure: Level,
    /// If every condition holds. Never less than `sure`.
    pub possible: Level,
    /// A role applies whose privileges are not known.
    pub has_unknown_role: bool,
}

impl LevelRange {
    pub(super) fn by(level_if: impl Fn(Verdict) -> Level, has_unknown_role: bool) -> Self {
        Self {
            sure: level_if(Verdict::Yes),
            possible: level_if(Verdict::Maybe),
            has_unknown_role,
        }
    }

    pub fn is_conditional(self) -> bool {
        self.possible > self.sure || self.has_unknown_role
    }
}

/// What is sure, then what is possible with a question mark: `read`, `read, write?`, `author?`.
impl std::fmt::Display for LevelRange {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (sure, possible) = (self.sure.name(), self.possible.name());
        match self.sure {
            _ if !self.is_conditional() => out.write_str(sure),
            _ if self.sure == self.possible => write!(out, "{sure}, more?"),
            Level::None => write!(out, "{possible}?"),
            _ => write!(out, "{sure}, {possible}?"),
        }
    }
}
