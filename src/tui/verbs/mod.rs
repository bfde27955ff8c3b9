//! Everything that a key can do outside a dialog.
//!
//! Read `table.rs` first. A verb is one line there and one function here, and that gives it its
//! key and its place in the footer, the help and the palette. The function gets the state and gives
//! an `Offer`: either the reason why the verb does not apply, or the action that its key runs.
//! `items::rename` is a short example. This folder imports all of `tui` from `key` to `dialogs`.

mod account;
mod can;
mod content;
mod editor;
mod environments;
mod expectations;
mod forms;
mod items;
mod lists;
mod navigation;
mod people;
mod questions;
mod relation;
mod server;
mod spreadsheets;
mod table;
mod teams;
mod users;
mod verb;
mod views;

pub use account::{own_account_sheet, viewer_picker};
pub use environments::is_pull_form;
pub use forms::sign_in_form;
pub use lists::can_add;
pub use table::{VERBS, verb_for};
pub use verb::{Topic, Verb};
