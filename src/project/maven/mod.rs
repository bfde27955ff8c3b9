//! What a checkout's poms say. Maven is never run, and nothing is fetched.

mod pom;
mod reactor;
mod release;

pub use reactor::{PomId, Reactor};
pub use release::{Edition, Release};
