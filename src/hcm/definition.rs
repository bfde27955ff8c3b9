//! What one source says about nodes, before any merging.

use std::sync::Arc;

use super::{Category, ModuleId, Name, NodePath, PRIMARY_TYPE, Property, SourceId};
use crate::yaml::Position;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Origin {
    pub source: SourceId,
    pub at: Position,
}

impl Origin {
    pub fn module(self) -> ModuleId {
        self.source.module()
    }
}

/// One key under `config:`.
#[derive(Debug)]
pub struct Definition {
    pub root: NodePath,
    pub(super) depth: usize,
    /// Of the last name of the root, at hand without following a pointer.
    pub(super) name_hash: u64,
    pub node: Arc<NodeDefinition>,
}

pub(super) fn hash_of(name: &str) -> u64 {
    std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, name)
}

impl Definition {
    pub(super) fn new(root: NodePath, node: Arc<NodeDefinition>) -> Self {
        Self { depth: root.depth(), name_hash: hash_of(root.name()), root, node }
    }
}

#[derive(Debug)]
pub struct NodeDefinition {
    pub name: Name,
    /// Of the node's key.
    pub origin: Origin,
    pub is_root: bool,
    pub delete: bool,
    pub category: Option<Category>,
    /// The category of the children that no definition declares.
    pub residual: Option<Category>,
    pub order_before: Option<Box<(Name, Origin)>>,
    pub properties: Arc<[Property]>,
    pub children: Box<[Arc<NodeDefinition>]>,
}

impl NodeDefinition {
    pub fn property(&self, name: &str) -> Option<&Property> {
        self.properties.iter().find(|property| property.name == name)
    }

    pub fn primary_type(&self) -> Option<&str> {
        self.property(PRIMARY_TYPE)?.text()
    }

    /// Whether it merely leads to its children, and says nothing of the node itself.
    pub fn holds_only_children(&self) -> bool {
        self.properties.is_empty() && !self.delete && self.category.is_none() && self.order_before.is_none()
    }
}
