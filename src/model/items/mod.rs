//! The named things of the security model, and brXM's rules for their types and names. Read
//! [`Item`] and [`ItemKind`] first, then [`Table`]. Nothing here knows of a `Model`; it may import
//! `password`, `hcm` and `yaml`.

mod graph;
mod item;
mod kind;
mod membership_index;
pub mod names;
pub mod privilege;
pub mod prop;
mod shape;
mod subject;
mod suggestions;
mod table;
pub mod userrole;

pub use graph::ImplicationGraph;
pub use item::Item;
pub use kind::{ItemKind, NodeKind};
pub use membership_index::MembershipIndex;
pub use shape::PropertyShape;
pub use subject::{Principal, Subject};
pub use table::Table;
