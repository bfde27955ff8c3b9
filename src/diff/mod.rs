//! What differs between two models.

mod change;
mod deploy;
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
mod steps;
mod suspects;
mod text_diff;
mod warning;

pub use change::Change;
pub use deploy::Deletion;
pub use difference::{ModelDiff, SnapshotDiff};
pub use drift::{Drift, DriftReport};
pub use focus::Focus;
pub use folders::{FolderChange, FolderChanges};
pub use forecast::TargetServer;
pub use numbering::{Delta, Right};
pub use rights::AccessChange;
pub use steps::StepChanges;
pub use text_diff::{DiffLine, Version, diff_lines};
pub use warning::{DeployWarning, Hazard};

#[cfg(test)]
mod tests;
