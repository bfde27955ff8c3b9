//! A subtree that one file gives, before it is put into the tree.

use std::path::PathBuf;
use std::sync::Arc;

use super::node::{ContentFile, Node, Witness};
use crate::hcm::{self, Name, NodePath};

/// A node with all below it, and the path at which it belongs.
#[derive(Debug, Clone)]
// RENAME: Subtree
pub struct Branch {
    pub path: NodePath,
    pub node: Node,
}

impl Branch {
    /// The subtree that a server's export shows.
    pub fn exported(file: PathBuf, path: NodePath, node: &Arc<hcm::Node>) -> Self {
        let file = Arc::new(ContentFile {
            path: file,
            module: None,
        });
        Self {
            path,
            node: exported_node(node, &Witness::File(file, 1)),
        }
    }
}

fn exported_node(node: &Arc<hcm::Node>, witness: &Witness) -> Node {
    let children = node
        .children
        .iter()
        .map(|child| exported_node(child, witness));
    Node {
        witness: witness.clone(),
        primary_type: node.primary_type().map(Name::new),
        is_whole: true,
        configured: Some(Arc::clone(node)),
        children: children.collect(),
        ..Node::unknown(&node.name)
    }
}
