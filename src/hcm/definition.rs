//! What one source says about nodes, before any merging.

use std::sync::Arc;

use super::{Category, Name, NodePath, Origin, PRIMARY_TYPE, Properties, Property};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// Under `definitions: config:`.
    Wrapped,
    /// Absolute paths at the top, as documentation prints them.
    Bare,
    /// A Console export: one tree, rooted at its node's own name.
    Export,
}

/// One key under `config:`.
#[derive(Debug, Clone)]
pub struct Definition {
    /// Of the node at which it is rooted; `None` for the root of the tree. Siblings share the text.
    pub(super) parent: Option<NodePath>,
    pub(super) depth: usize,
    pub node: Arc<NodeDefinition>,
}

impl Definition {
    /// `previous` is the one before it in the file.
    pub(super) fn new(root: &NodePath, node: Arc<NodeDefinition>, previous: Option<&Self>) -> Self {
        let is_parent = |parent: &&NodePath| {
            root.below(parent)
                .is_some_and(|rest| !rest.is_empty() && rest == node.name)
        };
        let shared = previous
            .and_then(|previous| previous.parent.as_ref())
            .filter(is_parent)
            .cloned();
        Self {
            parent: shared.or_else(|| root.parent()),
            depth: root.depth(),
            node,
        }
    }

    pub fn root(&self) -> NodePath {
        self.parent
            .as_ref()
            .map_or_else(NodePath::root, |parent| parent.child(&self.node.name))
    }

    /// Of its root.
    pub(super) fn segments(&self) -> impl Iterator<Item = &str> {
        self.parent
            .iter()
            .flat_map(|parent| parent.segments().chain([&*self.node.name]))
    }

    /// As it reads when it is written so many lines further down.
    pub(super) fn moved_by(&self, lines: i32) -> Self {
        let node = if lines == 0 {
            Arc::clone(&self.node)
        } else {
            self.node.moved_by(lines)
        };
        Self {
            parent: self.parent.clone(),
            depth: self.depth,
            node,
        }
    }

    /// The keys at which this definition enters the subtree at a path, each with the path of its node.
    pub fn entrances(&self, path: &NodePath) -> Vec<(NodePath, &NodeDefinition)> {
        let mut found = Vec::new();
        if self
            .segments()
            .zip(path.segments())
            .all(|(own, other)| own == other)
        {
            self.node.gather_entrances(self.root(), path, &mut found);
        }
        found
    }
}

#[derive(Debug, Clone)]
pub struct NodeDefinition {
    pub name: Name,
    /// Of the node's key.
    pub origin: Origin,
    pub is_root: bool,
    /// An ancestor in a key of several names, such as `a` in `/a/b:`. It has no key of its own, and one child.
    pub is_implied: bool,
    pub delete: bool,
    pub category: Option<Category>,
    /// The category of the children that no definition declares.
    pub residual: Option<Category>,
    pub order_before: Option<Box<(Name, Origin)>>,
    pub properties: Properties,
    pub children: Box<[Arc<NodeDefinition>]>,
}

impl NodeDefinition {
    pub(super) fn empty(origin: Origin) -> Self {
        Self {
            name: Name::default(),
            origin,
            is_root: false,
            is_implied: false,
            delete: false,
            category: None,
            residual: None,
            order_before: None,
            properties: Vec::new().into(),
            children: Box::default(),
        }
    }

    pub(super) fn implied(name: &str, child: Arc<Self>) -> Arc<Self> {
        let empty = Self::empty(child.origin);
        Arc::new(Self {
            name: name.into(),
            is_implied: true,
            children: [child].into(),
            ..empty
        })
    }

    fn moved_by(&self, lines: i32) -> Arc<Self> {
        Arc::new(Self {
            name: self.name.clone(),
            origin: self.origin.moved_by(lines),
            order_before: self
                .order_before
                .as_ref()
                .map(|it| Box::new((it.0.clone(), it.1.moved_by(lines)))),
            properties: self
                .properties
                .iter()
                .map(|property| property.moved_by(lines))
                .collect(),
            children: self
                .children
                .iter()
                .map(|child| child.moved_by(lines))
                .collect(),
            ..*self
        })
    }

    #[inline]
    fn implied_child(&self) -> Option<&Arc<Self>> {
        self.children.first().filter(|_| self.is_implied)
    }

    pub(super) fn implied_levels(&self) -> usize {
        self.implied_child()
            .map_or(0, |child| 1 + child.implied_levels())
    }

    /// The definition that stands under the key: this one, unless it is implied.
    #[inline]
    pub(super) fn written(self: &Arc<Self>) -> &Arc<Self> {
        self.implied_child().map_or(self, Self::written)
    }

    fn gather_entrances<'d>(
        &'d self,
        own: NodePath,
        subtree: &NodePath,
        found: &mut Vec<(NodePath, &'d Self)>,
    ) {
        if own.is_within(subtree) && !self.is_implied {
            return found.push((own, self));
        }
        let next = subtree.segments().nth(own.depth());
        for child in self
            .children
            .iter()
            .filter(|child| next.is_none_or(|next| child.name == next))
        {
            child.gather_entrances(own.child(&child.name), subtree, found);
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

    /// Whether it merely leads to its children, and says nothing of the node itself.
    pub fn holds_only_children(&self) -> bool {
        self.properties.is_empty()
            && !self.delete
            && self.category.is_none()
            && self.order_before.is_none()
    }
}
