//! The console. `docs/architecture.md` lists its parts, which import one way.

mod action;
mod dialogs;
mod draw;
mod keys;
mod rows;
mod screens;
mod state;
mod terminal;

pub use terminal::{Purpose, run};
