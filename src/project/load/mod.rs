//! Turns a project's files into a model, at the start and again after every change.
//!
//! Read [`Project`] first, and then `steps.rs`, which has the steps of a load from top to bottom. The work tree and
//! every revision are loaded by those same steps. `server_choice.rs` finds the snapshot of a server to load it with. This
//! folder builds on `discover/`, `dependencies/` and `git/`.

mod imported;
mod order;
mod own_modules;
mod project;
mod server_choice;
mod steps;
mod watch;

pub use order::ModuleOrdering;
pub use project::{LoadedProject, Project, ProjectOptions};
pub use steps::read_source;
pub use watch::ProjectWatcher;
