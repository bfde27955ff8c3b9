//! Sources: the YAML files of a module, and what each of them defines before any merging.
//!
//! Read [`Source`] first, then [`Definition`]. Most files of a real project have nothing to do with security, so
//! [`SecurityRelevance`] tells from a file's bytes whether it must be parsed. This folder may import `module` and `property`,
//! but knows nothing of the merged tree.

mod content;
mod definition;
mod file;
mod namespace;
mod reader;
mod relevance;
mod server_origin;
mod table;

pub use definition::{Definition, NodeDefinition, SourceForm};
pub use file::{ModuleFile, Source};
pub use namespace::Namespace;
pub use relevance::{SecurityRelevance, looks_like_source};
pub use server_origin::ServerOrigin;

pub(super) use file::Parsing;
pub(super) use reader::Reader;
pub(super) use relevance::is_security_name;
pub(super) use server_origin::SERVER_MODULE;
pub(super) use table::SourceTable;
