//! Adopting: writing into the YAML what was defined only on the server.
//!
//! Read [`Adoption`] first. It finds the items to adopt, each a [`ServerOnlyItem`], and says why it
//! leaves others out. `outcome` makes sure that a release then changes nothing of them, and
//! `preview` words the result. The nodes themselves are written by `resolve/adopt.rs`, through
//! `Plan::of_adoption`. This folder may import `request`, `resolve` and `plan`.

mod finder;
mod outcome;
mod preview;

pub use finder::{Adoption, LeftOut, ServerOnlyItem};
pub use outcome::ExpectedServer;
