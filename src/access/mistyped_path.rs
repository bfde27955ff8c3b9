//! Tells a typing mistake in a path from a folder that only the server may have.

use super::tree_access::TreeAccess;
use crate::hcm::NodePath;
use crate::model::names::nearest_by_typo;

impl TreeAccess {
    /// The nearest node above a path that is known.
    pub fn known_ancestor(&self, path: &NodePath) -> NodePath {
        let known = path.ancestors().find(|above| self.has_node(above));
        known.unwrap_or_else(NodePath::root)
    }

    /// The path that was probably meant, if this one is unknown and nearly the same.
    pub fn path_meant_by(&self, path: &NodePath) -> Option<NodePath> {
        if self.has_node(path) {
            return None;
        }
        let known = self.known_ancestor(path);
        let rest = path.relative_to(&known)?;
        let (name, below) = rest.split_once('/').unwrap_or((rest, ""));
        let meant = nearest_by_typo(name, self.children(&known).map(|child| child.name))?;
        Some(known.child(meant).join(below))
    }
}
