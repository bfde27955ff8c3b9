//! The console. State (`app`, `outline`, `dialog`), change (`keys`, `command`, `edits`, `asks`) and drawing
//! (`draw`) live apart, and only `terminal` and `events` touch the outside.

mod action;
mod app;
mod asks;
mod command;
mod dialog;
mod draw;
mod edits;
mod entry;
mod events;
mod forms;
mod keys;
mod offer;
mod outline;
mod present;
mod screen;
mod terminal;
mod wire;

pub use events::{Purpose, run};
