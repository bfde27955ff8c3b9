//! What differs between two models.

mod change;
mod deployment;
mod difference;
mod drift;
mod focus;
mod folders;
mod forecast;
mod gates;
mod lens;
mod numbering;
mod rights;
mod side;
mod suspects;
mod text_diff;

pub use change::Change;
pub use deployment::{Deletion, DeployWarning, Hazard, StepChanges};
pub use difference::{ModelDiff, SnapshotDiff};
pub use drift::{Drift, DriftReport};
pub use focus::Focus;
pub use folders::{FolderChange, FolderChanges};
pub use forecast::TargetServer;
pub use numbering::{Delta, Right};
pub use rights::AccessChange;
pub use text_diff::{DiffLine, Version, diff_lines};

#[cfg(test)]
mod tests;
