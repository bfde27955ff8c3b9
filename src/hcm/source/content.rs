//! Cuts a source in `hcm-content` down to its security nodes.

use std::sync::Arc;

use super::definition::{Definition, NodeDefinition};
use super::relevance::is_security_name;

/// The definition with only its security nodes and the nodes on the way to them. `None` if it has none.
pub fn security_part(definition: Definition) -> Option<Definition> {
    Some(Definition {
        node: security_part_of_node(&definition.node)?,
        root: definition.root,
    })
}

fn security_part_of_node(node: &Arc<NodeDefinition>) -> Option<Arc<NodeDefinition>> {
    if node.primary_type().is_some_and(is_security_name) {
        return Some(Arc::clone(node));
    }
    let children = node.children.iter().filter_map(security_part_of_node);
    let children: Vec<_> = children.collect();
    if children.is_empty() {
        return None;
    }
    Some(Arc::new(NodeDefinition {
        children,
        ..NodeDefinition::clone(node)
    }))
}
