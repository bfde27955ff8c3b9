//! Tests of access, which a project states under `expect` in its settings.
//!
//! Read [`Expectation`] first; `written` is its form in YAML. An [`ExpectationChecker`] tests it with
//! all modules and in production. For each of those models a `ModelTester` finds the violations, and
//! `explanation` says through which group, userrole and authrole each comes about.
//!
//! This folder asks `access` for every answer, and may import the rest of `check`.

mod checker;
mod expectation;
mod explanation;
mod tester;
mod written;

pub use checker::ExpectationChecker;
pub use expectation::{Expectation, StatedExpectation, TestedRight};
pub use written::WrittenExpectation;
