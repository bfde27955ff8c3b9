//! Where a deployment does not come out as the YAML intends.
//!
//! `server` predicts a deployment. This folder compares that prediction with the change to the YAML, and gives a
//! [`DeployWarning`] for each thing that the server ignores or loses. Read that type first, and then `finder`.
//! [`StepChanges`] compares the migrations of two releases. This folder may import `server` and the layers below it.

mod deletion;
mod finder;
mod step_changes;
mod warning;

pub use deletion::DeletedItem;
pub use finder::deploy_warnings;
pub use step_changes::StepChanges;
pub use warning::{DeployEffect, DeployWarning, added_warnings};
