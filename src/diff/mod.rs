//! What differs between two models. The preview of an edit, the guards, `diff`, `history` and the drift
//! report all read the same comparison.
//!
//! Read [`ModelDiff`] first. It lists the nodes that changed, and says who gains and loses which
//! [`Right`]. It gets that by asking both models what each principal holds, and evaluates nothing
//! itself. A [`SnapshotDiff`] has a `ModelDiff` with all modules, one for production, and what a
//! deployment makes of the change. `effects` says what the change lets people do in the CMS, and
//! `text_diff` compares files line by line.
//!
//! This folder does no I/O. It may import `yaml`, `hcm`, `content`, `model`, `access` and `server`.

mod access_changes;
mod affected;
mod deployment;
mod drift;
mod effects;
mod focus;
mod model_diff;
mod pending;
mod right;
mod servers;
mod snapshot_diff;
mod target_server;
mod text_diff;

pub use deployment::{DeletedItem, DeployEffect, DeployWarning, StepChanges};
pub use drift::{Drift, DriftReport};
pub use effects::{
    AbilityChange, AbilityChanges, AbilityList, AccessSource, Direction, FolderActions,
    RenamableExclusion, abilities_given_by,
};
pub use focus::HistoryFocus;
pub use model_diff::{ChangedNode, ModelDiff};
pub use pending::{ItemDifference, NodeDifference, PendingChanges, PendingPresence};
pub use right::{AccessChange, Delta, Right};
pub use servers::{KnownServer, ServerComparison};
pub use snapshot_diff::SnapshotDiff;
pub use target_server::TargetServer;
pub use text_diff::{DiffLine, diff_texts};

#[cfg(test)]
mod tests;
