//! The state of the console, apart from its dialogs.
//!
//! Read [`State`] first. It owns the session, an [`Outline`] of open rows for each screen, and the
//! progress of the work that runs on other threads. This folder imports `key`, `rows` and `screens`.

mod background;
mod console_state;
mod outline;
mod pulling;

pub use background::TaskResult;
pub use console_state::{DetailLayout, FileLine, State, TerminalTask};
pub use outline::{Outline, OutlineRow};
pub use pulling::PullInput;
