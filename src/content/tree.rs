//! The known tree: the platform's top, the configuration's own nodes, content sources and exports, with their types.

use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use rayon::prelude::*;

use super::node::{File, Found, Node, Property, Witness};
use super::reader::{self, Branch};
use super::types::Types;
use super::{cnd, platform};
use crate::hcm::{
    self, Config, FileText, Location, MIXIN_TYPES, Name, NodePath, NodeType, Provenance, Site,
    ValueType,
};
use crate::yaml::{self, Position};

const UUID: &str = "jcr:uuid";
/// The same in every repository.
const ROOT_UUID: &str = "cafebabe-cafe-babe-cafe-babecafebabe";

/// A content source or CND that cannot be read. The tree is made without it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fault {
    pub location: Location,
    pub message: String,
}

impl Fault {
    fn new(file: PathBuf, error: yaml::Error) -> Self {
        Self {
            location: Location { file, at: error.at },
            message: error.message,
        }
    }
}

/// What was read for a tree, besides the configuration.
#[derive(Debug, Default)]
pub struct Material {
    /// Nodes deeper than this are read, and then let go.
    deepest: Option<usize>,
    branches: Vec<Branch>,
    types: Vec<NodeType>,
    faults: Vec<Fault>,
}

impl Material {
    pub fn down_to(deepest: usize) -> Self {
        Self {
            deepest: Some(deepest),
            ..Self::default()
        }
    }

    /// `fetch` runs in parallel, and gives `None` for a file that is not wanted. The files are in load order.
    pub fn add_content<T: Sync>(
        &mut self,
        config: &Config,
        files: &[T],
        fetch: impl Fn(&T) -> Option<FileText> + Sync,
    ) {
        let read = |file: &T| {
            let FileText {
                module,
                path,
                bytes,
                ..
            } = fetch(file)?;
            let file = Arc::new(File {
                path,
                module: Some(module),
            });
            let (mut branch, error) = match bytes {
                Ok(bytes) => reader::read(&file, bytes),
                Err(reason) => (None, Some(yaml::Error::new(Position::START, reason))),
            };
            if let Some((Branch { path, node }, deepest)) = branch.as_mut().zip(self.deepest) {
                cut(node, deepest.saturating_sub(path.depth()));
            }
            let branch = branch.map(|branch| in_site(branch, config.module(module).site.as_ref()));
            Some((
                branch,
                error.map(|error| Fault::new(file.path.clone(), error)),
            ))
        };
        for (branch, fault) in files.par_iter().flat_map_iter(read).collect::<Vec<_>>() {
            self.branches.extend(branch);
            self.faults.extend(fault);
        }
    }

    pub fn add_cnd(&mut self, path: PathBuf, bytes: &[u8]) {
        match cnd::read(&String::from_utf8_lossy(bytes)) {
            Ok(types) => self.types.extend(types),
            Err(error) => self.faults.push(Fault::new(path, error)),
        }
    }

    pub fn add_fault(&mut self, fault: Fault) {
        self.faults.push(fault);
    }
}

fn cut(node: &mut Node, levels: usize) {
    match levels.checked_sub(1) {
        Some(levels) => node
            .children
            .iter_mut()
            .for_each(|child| cut(child, levels)),
        None => (node.children, node.properties, node.is_whole) = Default::default(),
    }
}

fn in_site(branch: Branch, site: Option<&Site>) -> Branch {
    let moved = site.and_then(|site| {
        branch
            .path
            .moved(&NodePath::new(Site::PLACEHOLDER), &site.root())
    });
    Branch {
        path: moved.unwrap_or(branch.path),
        ..branch
    }
}

#[derive(Debug)]
pub struct Tree {
    pub root: Node,
    pub types: Types,
    pub faults: Vec<Fault>,
    /// The one that the nodes' origins and modules belong to.
    pub config: Config,
    by_uuid: std::sync::OnceLock<FxHashMap<Name, NodePath>>,
}

impl Tree {
    /// An export stands for all at and below its root, whatever the checkout has there.
    pub fn new(config: Config, material: Material, exports: Vec<Branch>) -> Self {
        let Material {
            mut branches,
            types,
            faults,
            deepest,
            ..
        } = material;
        let mut root = Node::default();
        add_platform(&mut root, &config);
        // An outline is of the content, and the accounts may far outnumber that.
        let outlined = deepest.map(|_| {
            config
                .root
                .with_descendant(&NodePath::new(hcm::CONFIGURATION), None)
        });
        add_configured(
            &mut root,
            outlined.as_ref().unwrap_or(&config.root),
            &config,
        );
        // In order, so that a child is mostly added at the end. Stable, because brXM keeps the first of two.
        branches.sort_by(|a, b| a.path.segments().cmp(b.path.segments()));
        branches
            .into_iter()
            .for_each(|Branch { path, node }| fill(place(&mut root, &path), node));
        for Branch { path, node } in exports {
            let place = place(&mut root, &path);
            *place = Node {
                name: place.name.clone(),
                ..node
            };
        }
        let types = Types::new(
            platform::types()
                .into_iter()
                .chain(config.supply.types.iter().cloned())
                .chain(types),
        );
        Self {
            root,
            types,
            faults,
            config,
            by_uuid: Default::default(),
        }
    }

    /// Only what every repository has.
    pub fn bare() -> &'static Arc<Self> {
        static BARE: LazyLock<Arc<Tree>> = LazyLock::new(|| {
            Arc::new(Tree::new(
                Config::empty(Vec::new(), Vec::new(), false),
                Material::default(),
                Vec::new(),
            ))
        });
        &BARE
    }

    pub fn node(&self, path: &NodePath) -> Option<&Node> {
        path.segments()
            .try_fold(&self.root, |node, name| node.child(name))
    }

    /// The content's nodes of this name that best fit an exported one: by identifier, then type, then children.
    pub fn paths_most_like(&self, name: &str, exported: &hcm::Node) -> Vec<NodePath> {
        let likeness = |node: &Node| {
            let uuid = matches!(node.property(UUID), Found::Present(_, own) if own.first().copied() == exported.text(UUID));
            let shared = exported
                .children
                .iter()
                .filter(|child| node.child(&child.name).is_some());
            (
                uuid,
                node.primary_type.as_deref() == exported.primary_type(),
                shared.count(),
            )
        };
        let mut namesakes = Vec::new();
        walk(&self.root, &NodePath::root(), &mut |path, node| {
            if node.name == name && !matches!(node.witness, Witness::Config(_)) {
                namesakes.push((likeness(node), path.clone()));
            }
        });
        let best = namesakes.iter().map(|(likeness, _)| *likeness).max();
        namesakes
            .into_iter()
            .filter(|(likeness, _)| Some(*likeness) == best)
            .map(|(_, path)| path)
            .collect()
    }

    pub fn with_uuid(&self, uuid: &str) -> Option<&NodePath> {
        let index = || {
            let mut index = FxHashMap::default();
            walk(&self.root, &NodePath::root(), &mut |path, node| {
                if let Found::Present(_, uuids) = node.property(UUID) {
                    index.extend(uuids.into_iter().map(|uuid| (uuid.into(), path.clone())));
                }
            });
            index
        };
        self.by_uuid.get_or_init(index).get(uuid)
    }

    /// As the repository stores it: of the type that its node's type declares, and with the default that it creates.
    pub fn property<'t>(&'t self, node: &'t Node, name: &str) -> Found<'t> {
        let found = node.property(name);
        if name == MIXIN_TYPES || !matches!(found, Found::Absent | Found::Present(..)) {
            return found;
        }
        let mixins = if let Found::Present(_, mixins) = node.property(MIXIN_TYPES) {
            mixins
        } else {
            Default::default()
        };
        let mut types = node.primary_type.as_deref().into_iter().chain(mixins);
        let Some(declared) = types.find_map(|ty| self.types.declaration(ty, name)) else {
            return found;
        };
        match (found, &declared.autocreated) {
            (Found::Present(ty, values), _) => Found::Present(declared.ty.or(ty), values),
            (_, Some(defaults)) if defaults.is_empty() => Found::Unknown,
            (_, Some(defaults)) => {
                Found::Present(declared.ty, defaults.iter().map(Name::as_str).collect())
            }
            (found, None) => found,
        }
    }
}

fn walk(node: &Node, path: &NodePath, visit: &mut impl FnMut(&NodePath, &Node)) {
    visit(path, node);
    node.children
        .iter()
        .for_each(|child| walk(child, &path.child(&child.name), visit));
}

fn place<'n>(root: &'n mut Node, path: &NodePath) -> &'n mut Node {
    path.segments()
        .fold(root, |node, name| node.child_to_change(name))
}

/// Content is imported only where there is no node yet.
fn fill(place: &mut Node, mut node: Node) {
    let children = std::mem::take(&mut node.children);
    if place.primary_type.is_none() && node.witness != Witness::Descendant {
        *place = Node {
            name: place.name.clone(),
            children: std::mem::take(&mut place.children),
            ..node
        };
    }
    if place.children.is_empty() {
        place.children = children;
    } else {
        children
            .into_iter()
            .for_each(|child| fill(place.child_to_change(&child.name), child));
    }
}

fn mixins_property(mixins: impl Iterator<Item = Name>) -> Box<[Property]> {
    [Property {
        name: Name::new_static(MIXIN_TYPES),
        ty: ValueType::Name,
        values: Some(mixins.collect()),
    }]
    .into()
}

fn add_platform(root: &mut Node, config: &Config) {
    let mut sites: Vec<_> = config
        .modules
        .iter()
        .filter_map(|module| Some(module.site.as_ref()?.root()))
        .collect();
    sites.dedup();
    for top in platform::nodes() {
        let path = NodePath::new(top.path);
        let paths = match path.below(Site::PLACEHOLDER) {
            Some(rest) => sites.iter().map(|site| site.join(rest)).collect(),
            None => vec![path],
        };
        for path in paths {
            let node = place(root, &path);
            (node.witness, node.primary_type) =
                (Witness::Platform, Some(Name::new_static(top.primary_type)));
            node.is_top = true;
            if !top.mixins.is_empty() {
                node.properties = mixins_property(top.mixins.iter().copied().map(Name::new_static));
            }
        }
    }
    let values = Some([Name::new_static(ROOT_UUID)].into());
    let uuid = Property {
        name: Name::new_static(UUID),
        ty: ValueType::String,
        values,
    };
    root.properties = root.properties.iter().cloned().chain([uuid]).collect();
}

fn add_configured(node: &mut Node, configured: &Arc<hcm::Node>, config: &Config) {
    if let Some(first) = configured.definitions.first() {
        // The built-in platform has only those properties that bear on security.
        let is_platforms = node.witness == Witness::Platform
            || config.module(first.origin.module()).provenance == Provenance::Platform;
        node.is_whole = !is_platforms && !configured.is_partial();
        node.witness = if is_platforms {
            Witness::Platform
        } else {
            Witness::Config(first.origin)
        };
        node.primary_type = configured
            .primary_type()
            .map(Name::new)
            .or(node.primary_type.take());
        node.configured = Some(Arc::clone(configured));
        if let Some(Property {
            values: Some(mixins),
            ..
        }) = node.properties.first_mut()
        {
            mixins.extend(
                configured
                    .values(MIXIN_TYPES)
                    .iter()
                    .map(|mixin| mixin.text.clone()),
            );
        }
    }
    configured
        .children
        .iter()
        .for_each(|child| add_configured(node.child_to_change(&child.name), child, config));
}
