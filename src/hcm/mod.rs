//! brXM's configuration model (HCM): modules, their YAML sources, and the tree of nodes that these merge into.
//!
//! Read [`Config`] first. It holds the modules in load order (`module/`), each file as a [`Source`] with the definitions
//! that it makes (`source/`), and the tree (`tree/`) that results from applying those as brXM does (`merge/`). Every node
//! and value keeps its [`Origin`], so an answer can cite a line and an edit can find it. What brXM would refuse becomes a
//! [`LoadDiagnostic`], and loading goes on. The security nodes that brXM imports from `hcm-content` are added to the tree
//! after the merge. This folder imports only `yaml`, and does no I/O.

mod config;
mod dependencies;
mod diagnostic;
pub mod key;
mod merge;
mod module;
mod origin;
mod path;
mod property;
mod source;
mod tree;
mod update;

pub use config::Config;
pub use dependencies::{DeclaredProperty, DependencyDeclarations, NodeType, UnloadedModules};
pub use diagnostic::{DiagnosticKind, LoadDiagnostic};
pub use key::{MIXIN_TYPES, PRIMARY_TYPE};
pub use merge::merge_property_definitions;
pub use module::{
    Descriptor, Module, ModuleId, ModuleLayout, OrderedName, Provenance, Site, load_order,
};
pub use origin::{Location, Origin, SourceId};
pub use path::{CONFIGURATION, Name, NodePath, without_first_index};
pub use property::{
    Category, Operation, Properties, Property, PropertyValue, TypedValues, ValueList, ValueType,
    is_secret, mentions_secret, names_in_list, values_missing_from,
};
pub use source::{
    Definition, ModuleFile, Namespace, NodeDefinition, SecurityRelevance, ServerOrigin, Source,
    SourceForm, looks_like_source,
};
pub use tree::{ConfigNode, NodeChange, children_side_by_side, node_changes, read_export};
pub use update::SourceChange;

#[cfg(test)]
mod tests;
