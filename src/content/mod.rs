//! What a repository is known to hold: its nodes, node types and prefixes.
//!
//! Facet rules match nodes, so an answer about a folder or document needs to know those. Read [`ContentTree`] first. It
//! joins what every repository has (`platform`), the configured nodes, the content sources (`reader`) and a server's
//! exports. A checkout never shows everything, so a [`PropertyLookup`] says present, absent or unknown. `syntax/` and
//! `actions/` know with which files brXM does not start. This folder imports `hcm` and `yaml`, and does no I/O.

mod actions;
mod assemble;
pub mod cnd;
mod input;
mod node;
pub mod platform;
mod prefixes;
mod problem;
mod reader;
mod server_folders;
mod subtree;
mod syntax;
mod tree;
mod types;

pub use actions::{ActionLists, ReloadVersions};
pub use input::{ContentSource, TreeInput};
pub use node::{ContentNode, KnownFrom, PropertyLookup};
pub use prefixes::{PrefixRegistration, Prefixes};
pub use problem::{ContentProblem, ProblemKind};
pub use server_folders::ServerFolder;
pub use subtree::Subtree;
pub use tree::ContentTree;
