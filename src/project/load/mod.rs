//! Turns a project's files into a model, at the start and again after every change.
//!
//! Read [`Project`] first, and then `steps.rs`, which has the steps of a load from top to bottom. The work tree and
//! every revision are loaded by those same steps. This folder builds on `discover/`, `dependencies/` and `git/`.

mod imported;
mod order;
mod project;
mod steps;
mod watch;

pub use project::{LoadedProject, Project, ProjectOptions};
pub use watch::ProjectWatcher;
