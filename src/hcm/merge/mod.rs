//! Merges definitions into a tree, with the result that brXM has.
//!
//! brXM applies one definition after another to a mutable tree. Here each definition travels down from the root as a
//! `Contribution`, and each node is built from the contributions that reach it, in brXM's order. A node therefore
//! depends on nothing else, and after an edit only the nodes in a [`Scope`] are built again.
//!
//! Read [`Merger`] and `node.rs` first. This folder may import all of `hcm` but `config` and `update`.

mod category;
mod contribution;
mod merger;
mod node;
mod order_before;
mod property;
mod replay;
mod scope;

pub use property::merge_property_definitions;

pub(super) use merger::Merger;
pub(super) use scope::Scope;
