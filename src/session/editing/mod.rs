//! From a request to the disk.
//!
//! Read `planning.rs` first: it makes a `Proposal` of a request. `guarding.rs` holds a plan against
//! the guards, and `writing.rs` takes the lock, reads the project again, and writes. `permission.rs`
//! tells a front end beforehand what the viewer may change. This folder may import all the rest of
//! the session.

mod adopting;
mod alternatives;
mod expectations;
mod guarding;
mod permission;
mod planning;
mod reasons;
mod remedies;
mod same_effect;
mod writing;

pub(super) use reasons::ChangeDescription;
pub use remedies::{RemedyPermit, remedy_requests, userroles_for_remedy};
