//! What is known when a question of access is asked, and what is assumed about the rest.

use crate::content::ContentTree;
use crate::hcm::{ConfigNode, NodePath};
use crate::model::{
    Model, NodeKind, RuleTarget, StatedFacts, TargetScope, TreeKnowledge, without_sibling_index,
};

/// The nodes that the platform's own rules name. Every repository has them.
const ALWAYS_PRESENT: [&str; 12] = [
    "/content/assets",
    "/content/attic",
    "/content/documents",
    "/content/gallery",
    "/hippo:configuration/hippo:derivatives",
    "/hippo:configuration/hippo:modules/autoexport/hippo:moduleconfig",
    "/hippo:configuration/hippo:queries",
    "/hippo:configuration/hippo:translations",
    "/hippo:configuration/hippo:workflows",
    "/hippo:log",
    "/hippo:namespaces",
    "/jcr:system",
];
pub(super) const HANDLE_TYPE: &str = "hippo:handle";
const FOLDER_TYPES: [&str; 2] = ["hippostd:folder", "hippostd:directory"];

/// Everything that an answer depends on, apart from who is asking.
#[derive(Debug, Clone, Copy)]
pub struct AccessContext<'m> {
    pub model: &'m Model,
    tree: Option<&'m ContentTree>,
    scope: Scope<'m>,
}

/// Which nodes the question is about. That decides what is assumed of a node that the tree lacks.
#[derive(Debug, Clone, Copy)]
enum Scope<'m> {
    OneNode {
        path: &'m NodePath,
        facts: &'m StatedFacts,
    },
    Folders,
    RulePaths,
}

impl<'m> AccessContext<'m> {
    /// For a question about one node. It exists and has these facts; nothing else is assumed.
    pub fn for_node(
        model: &'m Model,
        path: &'m NodePath,
        facts: &'m StatedFacts,
        tree: Option<&'m ContentTree>,
    ) -> Self {
        Self {
            model,
            tree,
            scope: Scope::OneNode { path, facts },
        }
    }

    /// For browsing the known tree. A path that only a rule names counts as an existing folder of
    /// its parent's type, so whoever shows the answer must say that the checkout lacks that node.
    pub fn for_folders(model: &'m Model, tree: &'m ContentTree) -> Self {
        Self {
            model,
            tree: Some(tree),
            scope: Scope::Folders,
        }
    }

    /// For the paths that rules name, when the project's content has not been read. Their types
    /// stay unknown, and a path is taken to exist only for an answer at or below it.
    pub fn for_rule_paths(model: &'m Model) -> Self {
        Self {
            model,
            tree: Some(ContentTree::built_in()),
            scope: Scope::RulePaths,
        }
    }

    pub(super) fn is_known_to_exist(self, path: &NodePath) -> bool {
        let is_assumed = match self.scope {
            Scope::OneNode { path: asked, facts } => {
                asked.is_within(path) || facts.existing.iter().any(|node| node.is_within(path))
            }
            Scope::Folders => true,
            Scope::RulePaths => false,
        };
        is_assumed
            || self.tree.is_some_and(|tree| tree.node(path).is_some())
            || self.model.config.node(path).is_some()
            || ALWAYS_PRESENT
                .iter()
                .any(|present| NodePath::new(present).is_within(path))
    }

    /// What the tree says of the root.
    pub(super) fn known_root(self) -> TreeKnowledge<'m> {
        let node = self.tree.map(|tree| &tree.root);
        TreeKnowledge {
            tree: self.tree,
            node,
            primary_type: node.and_then(|root| root.primary_type.as_deref()),
            is_no_variant: node.is_some(),
        }
    }

    /// What the tree says of a child, or what is assumed if the tree lacks it.
    pub(super) fn known_child(
        self,
        parent: TreeKnowledge<'m>,
        parent_name: &str,
        name: &str,
    ) -> TreeKnowledge<'m> {
        let Some(tree) = self.tree else {
            return TreeKnowledge::default();
        };
        let node = parent.node.and_then(|parent| parent.child(name));
        let mut primary_type = node.and_then(|node| node.primary_type.as_deref());
        if primary_type.is_none() && matches!(self.scope, Scope::Folders) {
            primary_type = parent.primary_type.filter(|ty| is_folder_type(tree, ty));
        }
        let may_be_variant = match parent.primary_type {
            Some(parent_type) => parent_type == HANDLE_TYPE,
            // A variant has the name of its handle.
            None => without_sibling_index(name) == parent_name,
        };
        // Whoever asks about one node that the tree lacks can state what it is.
        let is_left_open = node.is_none() && matches!(self.scope, Scope::OneNode { .. });
        TreeKnowledge {
            tree: self.tree,
            node,
            primary_type,
            is_no_variant: !may_be_variant && !is_left_open,
        }
    }

    /// The user, group, domain or other security node at a path, if all its properties are known.
    pub(super) fn security_node_at(self, path: &NodePath) -> Option<&'m ConfigNode> {
        let (kind, node) = self.model.kind_at(path)?;
        if kind == NodeKind::Other || node.is_partial() {
            return None;
        }
        Some(node)
    }

    /// A node as a rule sees it: what is known of it, with the stated facts if they concern it.
    pub(super) fn target<'t>(
        self,
        path: &'t NodePath,
        known: TreeKnowledge<'m>,
        security_node: Option<&'m ConfigNode>,
    ) -> RuleTarget<'t>
    where
        'm: 't,
    {
        let (facts, extent) = match self.scope {
            Scope::OneNode { path: asked, facts } if asked == path => (facts, TargetScope::Node),
            Scope::OneNode { path: asked, facts } if asked.is_within(path) => {
                (facts, TargetScope::Ancestor)
            }
            Scope::OneNode { .. } | Scope::Folders | Scope::RulePaths => {
                (StatedFacts::NONE, TargetScope::Node)
            }
        };
        RuleTarget {
            path,
            node: security_node,
            facts,
            extent,
            known,
        }
    }

    /// As `target`, for a node that has to be looked up from the root.
    pub(super) fn target_at<'t>(self, path: &'t NodePath) -> RuleTarget<'t>
    where
        'm: 't,
    {
        let mut known = self.known_root();
        let mut parent_name = "";
        for name in path.segments() {
            known = self.known_child(known, parent_name, name);
            parent_name = name;
        }
        self.target(path, known, self.security_node_at(path))
    }
}

pub(super) fn is_folder_type(tree: &ContentTree, primary_type: &str) -> bool {
    FOLDER_TYPES
        .iter()
        .any(|folder| tree.types.is_a(primary_type, folder) == Some(true))
}
