//! The pin, `.xmadmin-pin.yaml`: what a project's dependencies say about security, in one file that is committed.
//!
//! Read [`Pin`] in `format.rs` first. The pin is a stored format, which `docs/projects.md` describes. This folder
//! builds on the other files of `dependencies/`; the pin is made and written in `write/`.

mod format;
mod line_marks;
mod parse;
mod print;
mod secrets;
mod staleness;
mod wars;

pub use format::{PIN_FILE, Pin};
pub use secrets::{
    may_stand_in_for, source_without_secrets, with_stand_in_passwords, withhold_secrets,
};
pub use staleness::staleness_warnings;
pub use wars::BuiltWars;
