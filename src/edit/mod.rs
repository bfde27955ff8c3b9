//! Intents, where they go, their plans, and the verification of those. No I/O.
//!
//! An intent is resolved into a goal for the model, that into patches of files, and the patched files are
//! merged again and held against the goal.

mod amend;
mod create;
mod expect;
mod files;
mod goal;
mod intent;
mod job;
mod jobs;
mod likeness;
mod migration;
mod placement;
mod plan;
mod references;
mod render;
mod resolve;
mod structure;
mod twins;
mod verify;
mod writer;

pub use expect::{EXPECT, SETTINGS, with_expectation};
pub use intent::{Content, FacetSpec, Intent, Migrate, NewPassword, NodeRef, Op, Request, Values};
pub use job::{Job, Outline, Rewording};
pub use migration::{Rollout, YamlPart};
pub(crate) use placement::Placement;
pub use plan::{FileEdit, Plan, Text};
pub use resolve::Context;
pub(crate) use resolve::find;
pub use twins::Unbound;

/// Why an edit cannot be planned. Nothing has been written.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct PlanError(String);

type Result<T> = std::result::Result<T, PlanError>;

fn impossible<T>(reason: impl Into<String>) -> Result<T> {
    Err(PlanError(reason.into()))
}
