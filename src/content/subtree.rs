//! A subtree that one file gives, before it is put into the tree.

use std::path::PathBuf;
use std::sync::Arc;

use super::node::{ContentFile, ContentNode, KnownFrom};
use crate::hcm::{self, Name, NodePath};

/// A node with all below it, and the path at which it belongs.
#[derive(Debug, Clone)]
pub struct Subtree {
    pub path: NodePath,
    pub node: ContentNode,
}

impl Subtree {
    /// The subtree that a server's export shows.
    pub fn exported(file: PathBuf, path: NodePath, node: &Arc<hcm::ConfigNode>) -> Self {
        let file = Arc::new(ContentFile {
            path: file,
            module: None,
        });
        Self {
            path,
            node: exported_node(node, &KnownFrom::File(file, 1)),
        }
    }
}

fn exported_node(node: &Arc<hcm::ConfigNode>, witness: &KnownFrom) -> ContentNode {
    let children = node
        .children
        .iter()
        .map(|child| exported_node(child, witness));
    ContentNode {
        known_from: witness.clone(),
        primary_type: node.primary_type().map(Name::new),
        is_fully_known: true,
        configured: Some(Arc::clone(node)),
        children: children.collect(),
        ..ContentNode::unknown(&node.name)
    }
}
