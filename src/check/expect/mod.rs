//! Tests of access, which a project states in its settings.

mod examiner;
mod expectation;
mod inquiry;

pub use examiner::Examiner;
pub use expectation::{Expectation, Stated, Written};
