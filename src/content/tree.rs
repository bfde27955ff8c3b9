//! The known tree with its node types, and what can be asked of it.

use std::sync::{Arc, LazyLock, OnceLock};

use itertools::{Itertools, chain};
use rustc_hash::FxHashMap;

use super::input::{ContentSource, TreeInput};
use super::node::{ContentNode, KnownFrom, PropertyLookup, UUID};
use super::problem::ContentProblem;
use super::subtree::Subtree;
use super::types::NodeTypes;
use super::{assemble, platform};
use crate::hcm::{self, CONFIGURATION, Config, DeclaredProperty, MIXIN_TYPES, Name, NodePath};

#[derive(Debug)]
pub struct ContentTree {
    pub root: ContentNode,
    pub types: NodeTypes,
    /// One for each content source or CND file that cannot be read. The tree is made without those.
    pub diagnostics: Vec<ContentProblem>,
    /// The problems that take nothing away from the tree, such as a missing resource or a mistake in the actions.
    pub other_problems: Vec<ContentProblem>,
    /// The content sources that were read, in load order.
    pub sources: Vec<ContentSource>,
    /// The configuration that the nodes' origins and modules belong to.
    pub config: Config,
    path_by_uuid: OnceLock<FxHashMap<Name, NodePath>>,
}

/// How well a known node fits an exported one. The earlier fields count for more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Similarity {
    has_same_uuid: bool,
    has_same_type: bool,
    shared_children: usize,
}

impl Similarity {
    fn between(known: &ContentNode, exported: &hcm::ConfigNode) -> Self {
        let shared = exported
            .children
            .iter()
            .filter(|child| known.child(&child.name).is_some());
        Self {
            has_same_uuid: matches!(
                known.property(UUID),
                PropertyLookup::Present(_, uuids) if uuids.first().copied() == exported.text(UUID)
            ),
            has_same_type: known.primary_type.as_deref() == exported.primary_type(),
            shared_children: shared.count(),
        }
    }
}

impl ContentTree {
    /// An export stands for all at and below its root, whatever the checkout has there.
    pub fn new(config: Config, input: TreeInput, exports: Vec<Subtree>) -> Self {
        // A tree of limited depth serves to outline the content, and the accounts may far outnumber that.
        let configured = match input.max_depth {
            Some(_) => config
                .configured_root()
                .with_descendant(&NodePath::new(CONFIGURATION), None),
            None => Arc::clone(config.configured_root()),
        };
        let mut root = assemble::built_in_tree(&config);
        assemble::add_configured(&mut root, &configured, &config);
        assemble::add_content(&mut root, input.subtrees);
        for export in exports {
            assemble::add_export(&mut root, export);
        }
        let types = chain!(
            platform::types(),
            config.dependency_declarations.types.clone(),
            input.types
        );
        Self {
            root,
            types: NodeTypes::new(types),
            diagnostics: input.diagnostics,
            other_problems: input.other_problems,
            sources: input.sources,
            config,
            path_by_uuid: OnceLock::new(),
        }
    }

    /// The tree with only what every repository has.
    pub fn built_in() -> &'static Arc<Self> {
        static BUILT_IN: LazyLock<Arc<ContentTree>> = LazyLock::new(|| {
            let config = Config::empty(Vec::new(), Vec::new(), false);
            Arc::new(ContentTree::new(config, TreeInput::default(), Vec::new()))
        });
        &BUILT_IN
    }

    pub fn node(&self, path: &NodePath) -> Option<&ContentNode> {
        path.segments().try_fold(&self.root, ContentNode::child)
    }

    /// The content nodes of this name that best fit an exported one: by identifier, then by type, then by children.
    pub fn paths_most_like(&self, name: &str, exported: &hcm::ConfigNode) -> Vec<NodePath> {
        let mut candidates = Vec::new();
        walk(&self.root, &NodePath::root(), &mut |path, node| {
            if node.name == name && !matches!(node.known_from, KnownFrom::Config(_)) {
                candidates.push((Similarity::between(node, exported), path.clone()));
            }
        });
        let best = candidates
            .into_iter()
            .max_set_by_key(|(similarity, _)| *similarity);
        best.into_iter().map(|(_, path)| path).collect()
    }

    pub fn path_of_uuid(&self, uuid: &str) -> Option<&NodePath> {
        self.path_by_uuid
            .get_or_init(|| self.index_uuids())
            .get(uuid)
    }

    fn index_uuids(&self) -> FxHashMap<Name, NodePath> {
        let mut index = FxHashMap::default();
        walk(&self.root, &NodePath::root(), &mut |path, node| {
            if let PropertyLookup::Present(_, uuids) = node.property(UUID) {
                index.extend(uuids.into_iter().map(|uuid| (uuid.into(), path.clone())));
            }
        });
        index
    }

    /// A property as the repository stores it: with the type that the node's type declares, and with its default.
    pub fn property<'t>(&'t self, node: &'t ContentNode, name: &str) -> PropertyLookup<'t> {
        let written = node.property(name);
        if name == MIXIN_TYPES {
            return written;
        }
        match written {
            PropertyLookup::Unknown | PropertyLookup::Unread(_) => written,
            PropertyLookup::Present(ty, values) => {
                let declared = self
                    .declaration(node, name)
                    .and_then(|declared| declared.ty);
                PropertyLookup::Present(declared.or(ty), values)
            }
            PropertyLookup::Absent => self
                .declaration(node, name)
                .map_or(PropertyLookup::Absent, default_of),
        }
    }

    /// The primary type's declaration of a property, or else a mixin's.
    fn declaration<'t>(
        &'t self,
        node: &'t ContentNode,
        property: &str,
    ) -> Option<&'t DeclaredProperty> {
        let mixins = match node.property(MIXIN_TYPES) {
            PropertyLookup::Present(_, mixins) => mixins,
            PropertyLookup::Unknown | PropertyLookup::Absent | PropertyLookup::Unread(_) => {
                Default::default()
            }
        };
        chain(node.primary_type.as_deref(), mixins)
            .find_map(|ty| self.types.declaration(ty, property))
    }
}

/// What a node has whose source leaves a declared property out.
fn default_of(declared: &DeclaredProperty) -> PropertyLookup<'_> {
    match &declared.autocreated {
        None => PropertyLookup::Absent,
        Some(defaults) if defaults.is_empty() => PropertyLookup::Unknown,
        Some(defaults) => {
            PropertyLookup::Present(declared.ty, defaults.iter().map(Name::as_str).collect())
        }
    }
}

fn walk(node: &ContentNode, path: &NodePath, visit: &mut impl FnMut(&NodePath, &ContentNode)) {
    visit(path, node);
    for child in &node.children {
        walk(child, &path.child(&child.name), visit);
    }
}
