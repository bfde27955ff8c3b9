//! What a repository is known to hold: its nodes, node types and prefixes.
//!
//! Facet rules match nodes, so an answer about a folder or document needs to know those. Read [`Tree`] first. It joins
//! what every repository has (`platform`), the configured nodes, the content sources (`reader`) and a server's exports.
//! A checkout never shows everything, so a property is [`Found`] to be present, absent or unknown. This folder imports
//! `hcm` and `yaml`, and does no I/O.

mod assemble;
mod branch;
pub mod cnd;
mod material;
mod node;
pub mod platform;
mod prefixes;
mod reader;
mod tree;
mod types;

pub use branch::Subtree;
pub use material::TreeInput;
pub use node::{ContentNode, KnownFrom, PropertyLookup};
pub use prefixes::{PrefixRegistration, Prefixes};
pub use tree::ContentTree;
