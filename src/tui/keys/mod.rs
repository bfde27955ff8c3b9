//! What keys do. `press` takes a key to an action or a dialog, `availability` says whether the action can be taken,
//! `edits`, `questions` and `palette` say what it comes to, and `console` carries that out.

mod availability;
mod bindings;
mod console;
mod edits;
mod forms;
mod palette;
mod press;
mod questions;
mod teams;

pub use availability::availability;
pub use bindings::BINDINGS;
pub use console::Console;
pub use press::{paste, press};
pub use questions::myself;
