//! A definition on its way from the root of the tree to its node.

use std::sync::Arc;

use crate::hcm::{Definition, ModuleId, NodeDefinition};

#[derive(Clone, Copy)]
pub struct Contribution<'a> {
    /// The name of the node that it has come to.
    pub node_name: &'a str,
    /// The relative path from there to the definition's own node, or `None` once it has come to that.
    remaining_path: Option<&'a str>,
    pub definition: &'a Arc<NodeDefinition>,
}

impl<'a> Contribution<'a> {
    pub fn at_root(definition: &'a Definition) -> Self {
        Self {
            node_name: "",
            remaining_path: (!definition.root.is_root()).then(|| &definition.root[1..]),
            definition: &definition.node,
        }
    }

    fn at_own_node(definition: &'a Arc<NodeDefinition>) -> Self {
        Self {
            node_name: &definition.name,
            remaining_path: None,
            definition,
        }
    }

    /// Adds what it contributes to the children of the node that it has come to.
    pub fn pass_down(self, to_children: &mut Vec<Self>) {
        let Some(path) = self.remaining_path else {
            to_children.extend(self.definition.children.iter().map(Self::at_own_node));
            return;
        };
        to_children.push(match path.split_once('/') {
            Some((child, rest)) => Self {
                node_name: child,
                remaining_path: Some(rest),
                definition: self.definition,
            },
            None => Self::at_own_node(self.definition),
        });
    }

    pub fn module(self) -> ModuleId {
        self.definition.origin.module()
    }

    /// Whether it defines the node that it has come to, rather than one below it.
    pub fn defines_node(self) -> bool {
        self.remaining_path.is_none() && !self.definition.is_implied
    }

    /// Whether it defines the node with a key directly under `config:`.
    pub fn is_rooted_at_node(self) -> bool {
        self.defines_node() && self.definition.is_root
    }

    pub fn creates_node(self) -> bool {
        self.defines_node() && self.definition.primary_type().is_some()
    }

    pub fn removes_node(self) -> bool {
        self.defines_node() && self.definition.is_removal()
    }
}
