//! Tests of access, which a project states in its settings.

mod examiner;
mod expectation;
mod inquiry;

pub use examiner::ExpectationChecker;
pub use expectation::{Expectation, StatedExpectation, Written};
