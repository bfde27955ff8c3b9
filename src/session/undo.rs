//! The edits that can be undone and redone.

use crate::edit::{FileEdit, Reason};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum UndoDirection {
    Undo,
    Redo,
}

impl UndoDirection {
    pub(super) fn verb(self) -> &'static str {
        match self {
            Self::Undo => "Undo",
            Self::Redo => "Redo",
        }
    }
}

/// The changes to files that take one edit back, or make it again.
#[derive(Clone)]
pub struct UndoEntry {
    /// The summary of the edit itself.
    pub summary: String,
    /// The reason of the edit itself, which its undo and its redo repeat.
    pub reason: Option<Reason>,
    pub files: Vec<FileEdit>,
}

impl UndoEntry {
    fn reversing(summary: String, reason: Option<Reason>, written: &[FileEdit]) -> Self {
        let files = written.iter().map(FileEdit::reversed).collect();
        Self {
            summary,
            reason,
            files,
        }
    }
}

#[derive(Default)]
pub struct UndoStacks {
    undo: Vec<UndoEntry>,
    redo: Vec<UndoEntry>,
}

impl UndoStacks {
    pub fn next(&self, direction: UndoDirection) -> Option<&UndoEntry> {
        match direction {
            UndoDirection::Undo => self.undo.last(),
            UndoDirection::Redo => self.redo.last(),
        }
    }

    pub fn record_edit(&mut self, summary: String, reason: Option<Reason>, written: &[FileEdit]) {
        self.undo
            .push(UndoEntry::reversing(summary, reason, written));
        self.redo.clear();
    }

    /// Moves the next entry in this direction to the other stack, now that its files are written.
    pub fn record(&mut self, direction: UndoDirection, written: &[FileEdit]) {
        let (from, to) = match direction {
            UndoDirection::Undo => (&mut self.undo, &mut self.redo),
            UndoDirection::Redo => (&mut self.redo, &mut self.undo),
        };
        if let Some(entry) = from.pop() {
            to.push(UndoEntry::reversing(entry.summary, entry.reason, written));
        }
    }
}
