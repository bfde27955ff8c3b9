//! The JSON of `history` and `why --history`.

use serde::Serialize;

use super::changes::{AbilityChangeJson, AccessChangeJson, DomainChangeJson, MigrationJson};

#[derive(Serialize)]
pub struct CommitJson {
    /// The full hash.
    pub commit: String,
    /// In ISO 8601.
    pub date: String,
    pub author: String,
    pub subject: String,
    /// The `Reason:` trailer of the commit message, or null.
    pub reason: Option<String>,
}

/// A commit that changed access, or that may have.
#[derive(Serialize)]
pub struct HistoryEntryJson {
    #[serde(flatten)]
    pub commit: CommitJson,
    pub access: Vec<AccessChangeJson>,
    /// The changes that show only without the modules that do not ship.
    pub production_only_access: Vec<AccessChangeJson>,
    pub domains: Vec<DomainChangeJson>,
    /// Null if there is an `error`.
    pub migration: Option<MigrationJson>,
    /// Why the changes of the commit cannot be told.
    pub error: Option<String>,
    pub caveats: Vec<String>,
    pub abilities: Vec<AbilityChangeJson>,
}

/// When a link of a chain was added.
#[derive(Serialize)]
#[serde(untagged)]
pub enum LinkAddedJson {
    Committed {
        #[serde(flatten)]
        commit: CommitJson,
        /// False if an earlier commit that does not load may have added it.
        certain: bool,
    },
    NotCommitted {
        /// Always null.
        commit: (),
        /// Always true.
        certain: bool,
    },
}
