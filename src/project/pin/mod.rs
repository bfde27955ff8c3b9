//! `.xmadmin-pin.yaml`: what a project's dependencies say, in one file that is committed with it.

mod format;
mod secrets;
mod staleness;
mod wars;

pub use format::{PIN, Pin};
pub use secrets::withheld;
pub use staleness::{Versions, stale};
pub use wars::BuiltWars;
