//! The jobs that start from a spreadsheet: importing users, and applying a review.
//!
//! Read `import` or `review` first. Each checks every row before it gives any intent, so that one error names all wrong
//! rows. `names` finds the user or group that a cell stands for. This folder may import the rest of `people`.

pub(super) mod import;
mod import_rows;
mod names;
mod remaining_access;
pub(super) mod review;
mod review_rows;
mod wrong_rows;

pub use remaining_access::warnings_of_remaining_access;
