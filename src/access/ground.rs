//! What a question of access rests on, and what that says of each node on the way to the one asked about.

use smallvec::SmallVec;

use crate::content::Tree;
use crate::hcm::{Node, NodePath};
use crate::model::Model;
use crate::model::NodeKind;
use crate::model::Verdict;
use crate::model::{Extent, Facts, Known, Target};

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
const HANDLE: &str = "hippo:handle";
const DOCUMENT: &str = "hippo:document";
const FOLDERS: [&str; 2] = ["hippostd:folder", "hippostd:directory"];

#[derive(Debug, Clone, Copy)]
pub struct AccessContext<'g> {
    pub model: &'g Model,
    tree: Option<&'g Tree>,
    /// The node that is asked about, with what was stated of it. Without one, the question is about folders at large:
    /// each path that a rule names then counts as a folder, of the type of the one that it lies in.
    asked: Option<(&'g NodePath, &'g Facts)>,
}

/// One node on the way from the root.
#[derive(Debug, Clone)]
pub(super) struct PathNode<'g> {
    pub path: NodePath,
    pub known: Known<'g>,
    /// Where the configuration holds the whole node.
    whole: Option<&'g Node>,
    is_handle: Verdict,
    is_variant: Verdict,
    /// The depths of the document variants that this may be a part of, each with how sure that is.
    pub variants: SmallVec<[(usize, Verdict); 2]>,
}

fn without_index(name: &str) -> &str {
    name.split('[').next().unwrap_or(name)
}

impl<'g> AccessContext<'g> {
    pub fn for_node(
        model: &'g Model,
        path: &'g NodePath,
        facts: &'g Facts,
        tree: Option<&'g Tree>,
    ) -> Self {
        Self {
            model,
            tree,
            asked: Some((path, facts)),
        }
    }

    pub fn for_folders(model: &'g Model, tree: &'g Tree) -> Self {
        Self {
            model,
            tree: Some(tree),
            asked: None,
        }
    }

    pub(super) fn exists(self, path: &NodePath) -> bool {
        let Some((asked, facts)) = self.asked else {
            return true;
        };
        asked.is_within(path)
            || self.tree.is_some_and(|tree| tree.node(path).is_some())
            || self.model.config.node(path).is_some()
            || facts.existing.iter().any(|known| known.is_within(path))
            || ALWAYS_PRESENT
                .iter()
                .any(|known| NodePath::new(known).is_within(path))
    }

    fn known_root(self) -> Known<'g> {
        let node = self.tree.map(|tree| &tree.root);
        Known {
            tree: self.tree,
            node,
            primary_type: node.and_then(|it| it.primary_type.as_deref()),
            is_no_variant: node.is_some(),
        }
    }

    fn known_child(self, parent: Known<'g>, parent_name: &str, name: &str) -> Known<'g> {
        let Some(tree) = self.tree else { return parent };
        let node = parent.node.and_then(|node| node.child(name));
        let is_folder = |ty: &&str| {
            FOLDERS
                .iter()
                .any(|folder| tree.types.is_a(ty, folder) == Some(true))
        };
        let presumed = || {
            parent
                .primary_type
                .filter(|_| self.asked.is_none())
                .filter(is_folder)
        };
        // A variant has the name of its handle.
        let may_be_variant = parent
            .primary_type
            .map_or(without_index(name) == parent_name, |ty| ty == HANDLE);
        Known {
            tree: self.tree,
            node,
            primary_type: node
                .and_then(|node| node.primary_type.as_deref())
                .or_else(presumed),
            is_no_variant: !may_be_variant && (node.is_some() || self.asked.is_none()),
        }
    }

    fn whole_at(self, path: &NodePath) -> Option<&'g Node> {
        let whole = self
            .model
            .kind_at(path)
            .filter(|(kind, node)| *kind != NodeKind::Other && !node.is_partial());
        whole.map(|(_, node)| &**node)
    }

    fn target_with<'t>(
        self,
        path: &'t NodePath,
        known: Known<'g>,
        node: Option<&'g Node>,
    ) -> Target<'t>
    where
        'g: 't,
    {
        let (facts, extent) = match self.asked {
            Some((asked, facts)) if asked == path => (facts, Extent::Node),
            Some((asked, facts)) if asked.is_within(path) => (facts, Extent::Above),
            _ => (Facts::NONE, Extent::Node),
        };
        Target {
            path,
            node,
            facts,
            extent,
            known,
        }
    }

    pub(super) fn target<'t>(self, spot: &'t PathNode<'g>) -> Target<'t> {
        self.target_with(&spot.path, spot.known, spot.whole)
    }

    /// For a node that is not on the way.
    pub(super) fn target_at<'t>(self, path: &'t NodePath) -> Target<'t>
    where
        'g: 't,
    {
        let step = |(known, above), name| (self.known_child(known, above, name), name);
        self.target_with(
            path,
            path.segments().fold((self.known_root(), ""), step).0,
            self.whole_at(path),
        )
    }

    pub(super) fn root(self) -> PathNode<'g> {
        let (path, known, variants) = (NodePath::root(), self.known_root(), SmallVec::new());
        PathNode {
            path,
            known,
            whole: None,
            is_handle: Verdict::No,
            is_variant: Verdict::No,
            variants,
        }
    }

    /// `depth` is the parent's.
    pub(super) fn child(self, parent: &PathNode<'g>, depth: usize, name: &str) -> PathNode<'g> {
        let path = parent.path.child(name);
        let (known, whole) = (
            self.known_child(parent.known, parent.path.name(), name),
            self.whole_at(&path),
        );
        let target = self.target_with(&path, known, whole);
        let is_handle = Verdict::from(target.primary_type().map(|ty| ty == HANDLE));
        let mut variants = parent.variants.clone();
        variants.extend((parent.is_variant != Verdict::No).then_some((depth, parent.is_variant)));
        let in_handle = match parent.is_handle {
            Verdict::Maybe if without_index(name) != parent.path.name() => Verdict::No,
            is_handle => is_handle,
        };
        let matters = in_handle != Verdict::No || !variants.is_empty();
        let is_document = if matters {
            target.is_a(DOCUMENT)
        } else {
            Verdict::No
        };
        // A document or a handle is a part of nothing above it.
        variants.retain(|(_, certainty)| {
            *certainty = (*certainty).min(!is_document.max(is_handle));
            *certainty != Verdict::No
        });
        PathNode {
            path,
            known,
            whole,
            is_handle,
            is_variant: in_handle.min(is_document),
            variants,
        }
    }
}
