//! Where something is written: a source, and a position in it.

use std::fmt;
use std::path::PathBuf;

use super::ModuleId;
use crate::yaml::Position;

/// Names a source within one `Config`, and within those derived from it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SourceId {
    module: u32,
    index: u32,
}

impl SourceId {
    pub(super) fn new(module: ModuleId, index: usize) -> Self {
        Self {
            module: module.0 as u32,
            index: index as u32,
        }
    }

    pub fn module(self) -> ModuleId {
        ModuleId(self.module as usize)
    }

    /// Its place among the sources of all modules.
    pub(super) fn index(self) -> usize {
        self.index as usize
    }
}

/// Small enough for every value to have one. `Config::locate` turns it into a [`Location`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Origin {
    pub source: SourceId,
    pub at: Position,
}

impl Origin {
    pub fn module(self) -> ModuleId {
        self.source.module()
    }
}

/// A position in a file of any kind, as a person is told of it.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    pub file: PathBuf,
    pub at: Position,
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Position { line, column } = self.at;
        write!(formatter, "{}:{line}:{column}", self.file.display())
    }
}
