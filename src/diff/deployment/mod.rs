//! Where a deployment does not come out as the YAML intends.

mod deploy;
mod steps;
mod warning;

pub use deploy::{Deletion, warnings};
pub use steps::StepChanges;
pub use warning::{DeployWarning, Hazard, added_warnings};
