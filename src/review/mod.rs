//! Findings in one model, and differences between two.

mod change;
mod check;
mod deploy;
mod difference;
mod drift;
mod expect;
mod focus;
mod folders;
mod forecast;
mod gates;
mod lens;
mod numbering;
mod rights;
mod rule;
mod side;
mod snapshot;
mod steps;
mod suspects;
mod text_diff;
mod warning;

pub use change::Change;
pub use check::{Finding, Fix, Known, Policy, ServerFacts, Silence, check, dropped_on_server, new_errors};
pub use deploy::Deletion;
pub use difference::{Difference, Review};
pub use drift::{Drift, DriftReport};
pub use expect::{Examiner, Expectation, Stated, Written};
pub use focus::Focus;
pub use folders::{FolderChange, FolderChanges};
pub use forecast::Outlook;
pub use numbering::{Delta, Right};
pub use rights::AccessChange;
pub use rule::{Rule, Severity};
pub use snapshot::Snapshot;
pub use steps::StepChanges;
pub use text_diff::{DiffLine, Version, diff_lines};
pub use warning::{DeployWarning, Hazard};

#[cfg(test)]
mod tests;
