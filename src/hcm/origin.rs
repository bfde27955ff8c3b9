//! Where something was said: a source, and a place in it.

use super::ModuleId;
use crate::yaml::Position;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SourceId {
    module: u32,
    pub(super) index: u32,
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
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Origin {
    pub source: SourceId,
    pub at: Position,
}

impl Origin {
    pub fn module(self) -> ModuleId {
        self.source.module()
    }

    #[inline]
    pub(super) fn moved_by(self, lines: i32) -> Self {
        Self {
            at: Position {
                line: self.at.line.saturating_add_signed(lines),
                ..self.at
            },
            ..self
        }
    }
}
