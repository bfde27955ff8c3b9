//! The known tree with its node types, and what can be asked of it.

use std::sync::{Arc, LazyLock, OnceLock};

use itertools::{Itertools, chain};
use rustc_hash::FxHashMap;

use super::branch::Branch;
use super::material::Material;
use super::node::{Found, Node, UUID, Witness};
use super::types::NodeTypes;
use super::{assemble, platform};
use crate::hcm::{
    self, CONFIGURATION, Config, DeclaredProperty, LoadDiagnostic, MIXIN_TYPES, Name, NodePath,
};

#[derive(Debug)]
// RENAME: ContentTree
pub struct Tree {
    pub root: Node,
    pub types: NodeTypes,
    /// One for each content source or CND file that cannot be read. The tree is made without those.
    // RENAME: diagnostics
    pub faults: Vec<LoadDiagnostic>,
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
    fn between(known: &Node, exported: &hcm::Node) -> Self {
        let shared = exported
            .children
            .iter()
            .filter(|child| known.child(&child.name).is_some());
        Self {
            has_same_uuid: matches!(
                known.property(UUID),
                Found::Present(_, uuids) if uuids.first().copied() == exported.text(UUID)
            ),
            has_same_type: known.primary_type.as_deref() == exported.primary_type(),
            shared_children: shared.count(),
        }
    }
}

impl Tree {
    /// An export stands for all at and below its root, whatever the checkout has there.
    pub fn new(config: Config, input: Material, exports: Vec<Branch>) -> Self {
        // A tree of limited depth serves to outline the content, and the accounts may far outnumber that.
        let configured = match input.max_depth {
            Some(_) => config
                .root
                .with_descendant(&NodePath::new(CONFIGURATION), None),
            None => Arc::clone(&config.root),
        };
        let mut root = assemble::built_in_tree(&config);
        assemble::add_configured(&mut root, &configured, &config);
        assemble::add_content(&mut root, input.subtrees);
        for export in exports {
            assemble::add_export(&mut root, export);
        }
        let types = chain!(platform::types(), config.supply.types.clone(), input.types);
        Self {
            root,
            types: NodeTypes::new(types),
            faults: input.diagnostics,
            config,
            path_by_uuid: OnceLock::new(),
        }
    }

    /// The tree with only what every repository has.
    // RENAME: built_in
    pub fn bare() -> &'static Arc<Self> {
        static BUILT_IN: LazyLock<Arc<Tree>> = LazyLock::new(|| {
            let config = Config::empty(Vec::new(), Vec::new(), false);
            Arc::new(Tree::new(config, Material::default(), Vec::new()))
        });
        &BUILT_IN
    }

    pub fn node(&self, path: &NodePath) -> Option<&Node> {
        path.segments().try_fold(&self.root, Node::child)
    }

    /// The content nodes of this name that best fit an exported one: by identifier, then by type, then by children.
    pub fn paths_most_like(&self, name: &str, exported: &hcm::Node) -> Vec<NodePath> {
        let mut candidates = Vec::new();
        walk(&self.root, &NodePath::root(), &mut |path, node| {
            if node.name == name && !matches!(node.witness, Witness::Config(_)) {
                candidates.push((Similarity::between(node, exported), path.clone()));
            }
        });
        let best = candidates
            .into_iter()
            .max_set_by_key(|(similarity, _)| *similarity);
        best.into_iter().map(|(_, path)| path).collect()
    }

    // RENAME: path_of_uuid
    pub fn with_uuid(&self, uuid: &str) -> Option<&NodePath> {
        self.path_by_uuid
            .get_or_init(|| self.index_uuids())
            .get(uuid)
    }

    fn index_uuids(&self) -> FxHashMap<Name, NodePath> {
        let mut index = FxHashMap::default();
        walk(&self.root, &NodePath::root(), &mut |path, node| {
            if let Found::Present(_, uuids) = node.property(UUID) {
                index.extend(uuids.into_iter().map(|uuid| (uuid.into(), path.clone())));
            }
        });
        index
    }

    /// A property as the repository stores it: with the type that the node's type declares, and with its default.
    pub fn property<'t>(&'t self, node: &'t Node, name: &str) -> Found<'t> {
        let written = node.property(name);
        if name == MIXIN_TYPES {
            return written;
        }
        match written {
            Found::Unknown | Found::Unread(_) => written,
            Found::Present(ty, values) => {
                let declared = self
                    .declaration(node, name)
                    .and_then(|declared| declared.ty);
                Found::Present(declared.or(ty), values)
            }
            Found::Absent => self
                .declaration(node, name)
                .map_or(Found::Absent, default_of),
        }
    }

    /// The primary type's declaration of a property, or else a mixin's.
    fn declaration<'t>(&'t self, node: &'t Node, property: &str) -> Option<&'t DeclaredProperty> {
        let mixins = match node.property(MIXIN_TYPES) {
            Found::Present(_, mixins) => mixins,
            Found::Unknown | Found::Absent | Found::Unread(_) => Default::default(),
        };
        chain(node.primary_type.as_deref(), mixins)
            .find_map(|ty| self.types.declaration(ty, property))
    }
}

/// What a node has whose source leaves a declared property out.
fn default_of(declared: &DeclaredProperty) -> Found<'_> {
    match &declared.autocreated {
        None => Found::Absent,
        Some(defaults) if defaults.is_empty() => Found::Unknown,
        Some(defaults) => Found::Present(declared.ty, defaults.iter().map(Name::as_str).collect()),
    }
}

fn walk(node: &Node, path: &NodePath, visit: &mut impl FnMut(&NodePath, &Node)) {
    visit(path, node);
    for child in &node.children {
        walk(child, &path.child(&child.name), visit);
    }
}
