//! What a user, group or userrole has: its groups and effective userroles (`userroles`), the
//! authroles that bind it (`authroles`), the privileges of their roles (`roles`), and the chain of
//! definitions that leads to a userrole (`chains`).
//!
//! Read `Model::subject` first, then `Model::permissions_of`. There is no other way to find these
//! things, and both are cheap enough to call for every user. This folder may import `model`,
//! `domains` and `items`.

mod authroles;
mod chains;
mod roles;
mod userroles;

pub use chains::ChainLink;
