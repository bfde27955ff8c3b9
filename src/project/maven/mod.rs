//! Reads what a checkout's poms say: the brXM release, the plugins, and which war packages which module.
//!
//! Maven is never run, and nothing is fetched. Read [`Reactor`] first, which has Maven's name for all the poms of one
//! build, and then [`Packager`], which works out what a war gets. This folder imports only
//! `files/` from `project`.

mod effective;
mod packaging;
mod pom;
mod profiles;
mod reactor;
mod release;

pub use packaging::{Packager, Route, WarContents};
pub use profiles::ProfileChoice;
pub use reactor::{PomId, Reactor};
pub use release::{BrxmRelease, Edition, MavenBuild, Versions};
