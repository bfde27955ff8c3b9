//! What a project's dependencies bring besides definitions, and how much of that is known.

use super::{Name, ValueType};

/// Whether a server runs modules that are not loaded here.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum UnloadedModules {
    /// The dependencies are loaded, or the poms name nothing beyond the platform.
    Nothing,
    /// The poms name plugins, or an edition, whose modules are not loaded.
    Plugins,
    /// There is no pom to tell.
    #[default]
    Unknown,
}

/// The prefixes and node types that the dependencies declare.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct DependencyDeclarations {
    pub unloaded: UnloadedModules,
    /// These come on top of those that a loaded source registers under `namespace:`.
    pub prefixes: Vec<Name>,
    pub types: Vec<NodeType>,
}

/// A node type, as a CND file declares it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct NodeType {
    pub name: Name,
    pub extends: Vec<Name>,
    pub is_mixin: bool,
    pub properties: Vec<DeclaredProperty>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DeclaredProperty {
    pub name: Name,
    /// `None` where any type will do.
    pub ty: Option<ValueType>,
    /// What the repository gives a new node that states no value.
    pub autocreated: Option<Vec<Name>>,
}
