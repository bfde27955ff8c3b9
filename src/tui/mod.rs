//! The console, which shows the project in a terminal and edits it by keyboard.
//!
//! A key goes to the dialog on top, or else to its line in `verbs/table.rs`, which is the file to
//! read first. Either answers with an `Outcome`, the `Console` carries that out, and `draw` makes
//! the next frame. The console sees the project only through `session` and `output`.
//!
//! Each part imports only those above it in this list:
//!
//! - `key` names keys and the motions of a cursor.
//! - `rows` says what a row stands for, and gives its children, its label and its detail.
//! - `screens` says which rows are at the top of each screen.
//! - `state` holds the session, the open rows of each screen, and the work on other threads.
//! - `dialogs` has the forms, pickers, pagers and previews, and `Outcome`.
//! - `verbs` has the table of keys, and a function for each verb.
//! - `console` passes keys on, and carries out outcomes.
//! - `draw` turns the console into a frame.
//! - `terminal` has the event loop and the real terminal.

mod console;
mod dialogs;
mod draw;
mod key;
mod rows;
mod screens;
mod state;
mod terminal;
#[cfg(test)]
mod tests;
mod verbs;

pub use terminal::{RunMode, run};
