//! Loads the project as a pulled server runs it, from the baseline in the server's snapshot.
//!
//! Read `Project::load_baseline` in `deployed.rs` first. The result is compared with the checkout to predict the next
//! release. This folder builds on `load/` and `generated.rs`.

mod deployed;
mod withheld;
