//! What can be undone, and redone.

use crate::edit::FileEdit;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Undo,
    Redo,
}

/// For each direction, the summaries and the file contents that lead there.
#[derive(Default)]
pub struct UndoStacks(pub [Vec<(String, Vec<FileEdit>)>; 2]);
