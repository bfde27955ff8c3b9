//! The outside: the loop that waits for keys and files, and the terminal that it draws on.

mod device;
mod events;
mod wire;

pub use events::{Purpose, run};
