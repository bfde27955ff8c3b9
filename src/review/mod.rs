//! Findings in one model, and differences between two.

mod check;
mod deploy;
mod difference;
mod drift;
mod gates;
mod rights;
mod rule;
mod snapshot;
mod suspects;
mod text_diff;

pub use check::{Finding, Fix, Known, Policy, Silence, check, new_errors};
pub use deploy::{DeployWarning, Hazard};
pub use difference::{Change, Difference, Review};
pub use drift::{Drift, DriftReport};
pub use rights::{AccessChange, Delta, Right};
pub use rule::{Rule, Severity};
pub use snapshot::Snapshot;
pub use text_diff::{DiffLine, diff_lines};
