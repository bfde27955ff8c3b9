//! Turns a project's files into a model, at the start and again after every change.
//!
//! Read [`Project`] first, and then `steps.rs`, which has the steps of a load from top to bottom. The work tree and
//! every revision are loaded by those same steps. `baseline.rs` loads the project as a pulled server runs it. This
//! folder builds on `discover/`, `dependencies/`, `git/` and `generated.rs`.

mod baseline;
mod imported;
mod order;
mod own_modules;
mod project;
mod server_choice;
mod steps;
mod watch;
mod withheld;

pub use project::{LoadedProject, Project, ProjectOptions};
pub use watch::ProjectWatcher;
