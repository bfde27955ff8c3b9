//! What one source says about nodes, before any merging.

use std::sync::Arc;

use crate::hcm::{Category, Name, NodePath, Origin, PRIMARY_TYPE, Properties, Property};

/// How a file lays out its definitions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SourceForm {
    /// Under `definitions: config:`, as brXM needs them.
    Wrapped,
    /// With absolute paths at the top, as documentation prints them.
    Bare,
    /// A Console export: one tree, rooted at its node's own name.
    Export,
}

/// One key under `config:`, with all that stands below it.
#[derive(Debug, Clone)]
pub struct Definition {
    pub(in crate::hcm) root: NodePath,
    pub node: Arc<NodeDefinition>,
}

impl Definition {
    /// The path of the node at which it is rooted.
    pub fn root(&self) -> NodePath {
        self.root.clone()
    }

    /// The outermost keys of this definition that lie at or below a path, each with the path of its node.
    pub fn outermost_keys_within(&self, path: &NodePath) -> Vec<(NodePath, &NodeDefinition)> {
        let mut found = Vec::new();
        if self.root.is_within(path) || path.is_within(&self.root) {
            self.node.find_outermost_keys(self.root(), path, &mut found);
        }
        found
    }
}

/// The key of one node, with all that stands below it.
#[derive(Debug, Clone)]
pub struct NodeDefinition {
    pub name: Name,
    /// Where the node's key is.
    pub origin: Origin,
    /// Whether its key stands directly under `config:`.
    pub is_root: bool,
    /// Whether it is an ancestor in a key of several names, such as `a` in `/a/b:`. Then it has one child and no more.
    pub is_implied: bool,
    /// What `.meta:delete` says.
    pub delete: bool,
    pub category: Option<Category>,
    /// The category of the children that no definition declares.
    pub residual_child_category: Option<Category>,
    /// The sibling that `.meta:order-before` names, and where that key is.
    pub order_before: Option<Box<(Name, Origin)>>,
    pub properties: Properties,
    pub children: Vec<Arc<NodeDefinition>>,
}

impl NodeDefinition {
    pub(super) fn empty(name: &str, origin: Origin) -> Self {
        Self {
            name: name.into(),
            origin,
            is_root: false,
            is_implied: false,
            delete: false,
            category: None,
            residual_child_category: None,
            order_before: None,
            properties: Properties::default(),
            children: Vec::new(),
        }
    }

    pub(super) fn implied_parent(name: &str, child: Arc<Self>) -> Arc<Self> {
        let mut parent = Self::empty(name, child.origin);
        parent.is_implied = true;
        parent.children.push(child);
        Arc::new(parent)
    }

    fn implied_child(&self) -> Option<&Arc<Self>> {
        self.children.first().filter(|_| self.is_implied)
    }

    /// How many names its key has ahead of the last.
    pub(super) fn implied_levels(&self) -> usize {
        self.implied_child()
            .map_or(0, |child| 1 + child.implied_levels())
    }

    /// The definition that stands under the key: this one, unless it is implied.
    pub(in crate::hcm) fn written(self: &Arc<Self>) -> &Arc<Self> {
        self.implied_child().map_or(self, Self::written)
    }

    /// `path` is this node's own, and lies either within the subtree or on the way to it.
    fn find_outermost_keys<'d>(
        &'d self,
        path: NodePath,
        subtree: &NodePath,
        found: &mut Vec<(NodePath, &'d Self)>,
    ) {
        if path.is_within(subtree) && !self.is_implied {
            found.push((path, self));
            return;
        }
        let next_name = subtree.segments().nth(path.depth());
        for child in &self.children {
            if next_name.is_none_or(|name| child.name == name) {
                child.find_outermost_keys(path.child(&child.name), subtree, found);
            }
        }
    }

    pub fn property(&self, name: &str) -> Option<&Property> {
        self.properties
            .iter()
            .find(|property| property.name == name)
    }

    pub fn primary_type(&self) -> Option<&str> {
        self.property(PRIMARY_TYPE)?.text()
    }

    /// Whether it takes its node out of the configuration, by deleting it or by giving it another category.
    pub(in crate::hcm) fn is_removal(&self) -> bool {
        self.delete || matches!(self.category, Some(Category::System | Category::Content))
    }

    /// Whether it merely leads to its children, and says nothing of the node itself.
    pub fn holds_only_children(&self) -> bool {
        self.properties.is_empty()
            && !self.delete
            && self.category.is_none()
            && self.order_before.is_none()
    }
}
