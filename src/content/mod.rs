//! The nodes, node types and prefixes that a repository is known to have. No I/O.

pub mod cnd;
mod node;
pub mod platform;
mod prefixes;
mod reader;
mod tree;
mod types;

pub use node::{Found, Node, Witness};
pub use prefixes::{Prefixes, Registration};
pub use reader::Branch;
pub use tree::{Fault, Material, Tree};
