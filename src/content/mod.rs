//! The nodes, node types and prefixes that a repository is known to have. No I/O.

pub mod cnd;
pub mod platform;
mod prefixes;

pub use prefixes::{Prefixes, Registration};
