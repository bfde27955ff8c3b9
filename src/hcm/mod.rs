//! brXM's configuration model: modules, their order, definitions and the merge. Every value keeps its origin.

mod config;
mod definition;
mod export;
mod kept_text;
mod lists;
mod merge;
mod module;
mod namespace;
mod node;
mod node_change;
mod note;
mod order;
mod origin;
mod overlap;
mod path;
mod property;
mod reader;
mod reading;
mod rebuild;
mod relevance;
mod siblings;
mod source;
mod supply;
mod unwritten;
mod values;
mod vocabulary;

pub use config::{Config, LoadDiagnostic, Location, SourceChange};
pub use definition::{Definition, Form, NodeDefinition};
pub use export::read_export;
pub use lists::{listed_among, only_in};
pub use module::{Descriptor, Layout, Module, ModuleId, Ordered, Provenance, Site};
pub use namespace::Namespace;
pub use node::Node;
pub use node_change::{NodeChange, node_changes};
pub use note::{DiagnosticKind, Note};
pub use order::load_order;
pub use origin::{Origin, SourceId};
pub use path::{CONFIGURATION, Name, NodePath};
pub use property::{
    Category, Operation, Properties, Property, ValueType, Values, is_secret, mentions_secret,
    merge_all,
};
pub use rebuild::{side_by_side, unshared_children};
pub use relevance::{Relevance, looks_like_source};
pub use source::{FileText, Source};
pub use supply::{DeclaredProperty, NodeType, Supply, Unloaded};
pub use unwritten::Unwritten;
pub use values::{Items, List, Value};

pub const PRIMARY_TYPE: &str = "jcr:primaryType";
pub const MIXIN_TYPES: &str = "jcr:mixinTypes";

/// The keys of the format that are not names of nodes or properties.
pub mod key {
    pub const DEFINITIONS: &str = "definitions";
    pub const CONFIG: &str = "config";
    pub const VALUE: &str = "value";
    pub const TYPE: &str = "type";
    pub const OPERATION: &str = "operation";
    pub const CATEGORY: &str = ".meta:category";
    pub const ADD_NEW: &str = ".meta:add-new-system-values";
    pub const RESIDUAL: &str = ".meta:residual-child-node-category";
    pub const DELETE: &str = ".meta:delete";
    pub const ORDER_BEFORE: &str = ".meta:order-before";
}

#[cfg(test)]
mod tests;
