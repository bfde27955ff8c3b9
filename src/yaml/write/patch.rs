//! The changes that can be made to a document.

use rustc_hash::FxHashSet;

use super::fragment::YamlFragment;

/// The keys that lead from the top of a document to an entry.
pub type KeyPath = Vec<String>;

/// One change to the entry at a path.
#[derive(Debug, Clone)]
pub enum Patch {
    /// Replaces the value. A new entry goes ahead of the first key with one of the prefixes `ahead_of`, or else last.
    Set {
        path: KeyPath,
        value: YamlFragment,
        ahead_of: &'static [&'static str],
    },
    /// Removes the entry. Mappings that this empties go too, except those at the first `keep` keys of the path.
    Remove {
        path: KeyPath,
        keep: usize,
    },
    RenameKey {
        path: KeyPath,
        key: String,
    },
    /// Adds items at the start of a list.
    Prepend {
        path: KeyPath,
        items: Vec<YamlFragment>,
    },
    /// Adds items at the end of a list.
    Append {
        path: KeyPath,
        items: Vec<YamlFragment>,
    },
    /// Takes every item with one of these texts out of a list.
    RemoveItems {
        path: KeyPath,
        items: FxHashSet<String>,
    },
    /// Keeps only the first of equal items in a list.
    RemoveRepeats {
        path: KeyPath,
    },
    /// Gives every item with one text another.
    ReplaceItem {
        path: KeyPath,
        old: String,
        new: String,
    },
}

/// The order in which patches apply.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Phase {
    ChangeValues,
    /// This follows the additions, so that no mapping goes for being empty that is about to be filled.
    RemoveEntries,
    /// This comes last, because the other patches find their way by the old keys.
    RenameKeys,
}

impl Patch {
    pub(super) fn path(&self) -> &KeyPath {
        match self {
            Self::Set { path, .. }
            | Self::Remove { path, .. }
            | Self::RenameKey { path, .. }
            | Self::Prepend { path, .. }
            | Self::Append { path, .. }
            | Self::RemoveItems { path, .. }
            | Self::RemoveRepeats { path }
            | Self::ReplaceItem { path, .. } => path,
        }
    }

    pub(super) fn phase(&self) -> Phase {
        match self {
            Self::Set { .. }
            | Self::Prepend { .. }
            | Self::Append { .. }
            | Self::RemoveItems { .. }
            | Self::RemoveRepeats { .. }
            | Self::ReplaceItem { .. } => Phase::ChangeValues,
            Self::Remove { .. } => Phase::RemoveEntries,
            Self::RenameKey { .. } => Phase::RenameKeys,
        }
    }
}
