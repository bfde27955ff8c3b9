//! Reads what a checkout's poms say: the brXM release, the plugins, and which war packages which module.
//!
//! Maven is never run, and nothing is fetched. Read [`Reactor`] first, which has Maven's name for all the poms of one
//! build. This folder imports only `files/` from `project`.

mod pom;
mod reactor;
mod release;

pub use reactor::{PomId, Reactor};
pub use release::{BrxmRelease, Edition, MavenBuild, Versions};
