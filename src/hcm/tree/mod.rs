//! The tree of nodes that the configuration describes, or that a server holds.
//!
//! Read [`ConfigNode`] first. A tree never changes: a changed copy shares every untouched subtree with the original, so
//! comparing the two passes over those by their address. This folder may import `source` and `property`, but not `merge`.

mod build;
mod compare;
mod export;
mod import;
mod node;

pub use compare::{NodeChange, children_side_by_side, node_changes};
pub use export::read_export;
pub use node::ConfigNode;

pub(super) use node::{MergeRecord, NodeState};
