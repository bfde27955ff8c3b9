//! The event loop, and the real terminal that it draws on.
//!
//! Read [`run`] first. This is the only part of the console that reads the keyboard, writes to the
//! terminal or watches the files, so the rest can be tested without them. It imports `state`,
//! `console` and `draw`.

mod device;
mod editor;
mod event_loop;

pub use event_loop::{RunMode, run};
