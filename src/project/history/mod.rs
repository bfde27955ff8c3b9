//! Loads a project as git has it: one revision, the two sides of a diff, or its states back through the commits.
//!
//! A revision is read as a checkout of it would be, with its own settings, poms and pin. What cannot be read is never
//! taken to be unchanged. Read `revisions.rs` first. This folder builds on `load/` and `git/`.

mod caveats;
mod generated;
mod relevance;
mod revisions;
mod timeline;

pub use timeline::{CommitChange, GIT_FILTER_ADVICE, TimelineEvent};
