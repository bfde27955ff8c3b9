//! The state with its dialogs, and the one place where either is changed.
//!
//! Read [`Console`] first. `input` hands a key to the dialog on top, to the filter or to a verb, and
//! `Console::carry_out` does what comes back. `help` makes the help and the palette from the table
//! of verbs. This folder imports all of `tui` from `key` to `verbs`.

mod help;
mod input;
mod outcomes;
mod pulling;

pub use outcomes::Console;
