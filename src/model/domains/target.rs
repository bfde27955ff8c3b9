//! The node that a rule is tried on, and what is known of it: from the asker, the configuration and the known tree.

use super::schema::NodeKind;
use super::verdict::Verdict;
use crate::content::{self, Found, Tree};
use crate::hcm::{MIXIN_TYPES, Node, NodePath, ValueType};

/// Only the variants of a document have these.
const OF_VARIANTS: [&str; 3] = ["hippostd:state", "hippostd:holder", "hippo:availability"];

/// As the last name of a path, this stands for any child that no rule names. No node has this name.
pub const ANY_CHILD: &str = "*";

/// The name of a same-name sibling such as `news[2]`, without its index.
pub fn without_sibling_index(name: &str) -> &str {
    name.split_once('[').map_or(name, |(name, _)| name)
}

/// What the asker knows about a node that the checkout does not hold.
#[derive(Debug, Clone, Default)]
pub struct Facts {
    /// The primary type, then any that it extends.
    pub types: Vec<String>,
    pub mixins: Vec<String>,
    pub not_types: Vec<String>,
    pub properties: Vec<(String, String)>,
    pub absent: Vec<String>,
    /// Other nodes that exist.
    pub existing: Vec<NodePath>,
}

impl Facts {
    pub const NONE: &'static Self = &Self {
        types: Vec::new(),
        mixins: Vec::new(),
        not_types: Vec::new(),
        properties: Vec::new(),
        absent: Vec::new(),
        existing: Vec::new(),
    };
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Node,
    /// A folder above the node that the facts describe.
    Above,
    /// Every node at or below the path: yes means all of them, and no means none.
    Subtree,
}

/// What the known tree says of a node. The default is no tree at all.
#[derive(Debug, Clone, Copy, Default)]
pub struct Known<'a> {
    pub tree: Option<&'a Tree>,
    pub node: Option<&'a content::Node>,
    /// The node's own, or the one that a folder which the tree lacks is taken to have.
    pub primary_type: Option<&'a str>,
    pub is_no_variant: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct Target<'a> {
    pub path: &'a NodePath,
    /// Where the configuration holds the whole node.
    pub node: Option<&'a Node>,
    pub facts: &'a Facts,
    pub extent: Extent,
    pub known: Known<'a>,
}

impl<'a> Target<'a> {
    pub fn subtree(path: &'a NodePath) -> Self {
        Self {
            path,
            node: None,
            facts: Facts::NONE,
            extent: Extent::Subtree,
            known: Known::default(),
        }
    }

    /// `None` if it stands for nodes of any name.
    pub fn name(&self) -> Option<&'a str> {
        let name = without_sibling_index(self.path.name());
        (self.extent != Extent::Subtree && name != ANY_CHILD).then_some(name)
    }

    pub fn own_facts(&self) -> &'a Facts {
        if self.extent == Extent::Node {
            self.facts
        } else {
            Facts::NONE
        }
    }

    pub fn primary_type(&self) -> Option<&'a str> {
        let stated = self.own_facts().types.first().map(String::as_str);
        stated
            .or_else(|| self.node?.primary_type())
            .or(self.known.primary_type)
    }

    /// Whether its primary type is or extends this one.
    pub fn is_a(&self, wanted: &str) -> Verdict {
        let facts = self.own_facts();
        if facts.not_types.iter().any(|ty| ty == wanted) {
            return Verdict::No;
        }
        match (self.primary_type(), self.known.tree) {
            _ if wanted == "nt:base" || facts.types.iter().any(|ty| ty == wanted) => Verdict::Yes,
            (Some(ty), Some(tree)) => tree.types.is_a(ty, wanted).into(),
            (Some(ty), None) if ty == wanted => Verdict::Yes,
            // Without the tree it is known only of the security types what they extend.
            (Some(ty), None) if NodeKind::of_type(ty).is_some() => {
                (ty.replace(":external", ":") == wanted).into()
            }
            _ => Verdict::Maybe,
        }
    }

    /// Whether it has been given this mixin itself, or without a name any.
    pub fn has_mixin(&self, wanted: Option<&str>) -> Verdict {
        let is_primary = |name| {
            self.known
                .tree
                .is_some_and(|tree| tree.types.is_mixin(name) == Some(false))
        };
        match self.property(MIXIN_TYPES) {
            _ if wanted
                .is_some_and(|wanted| self.own_facts().not_types.iter().any(|ty| ty == wanted)) =>
            {
                Verdict::No
            }
            Found::Present(_, mixins) => mixins
                .iter()
                .any(|mixin| wanted.is_none_or(|it| it == *mixin))
                .into(),
            Found::Absent => Verdict::No,
            _ if wanted.is_some_and(is_primary) => Verdict::No,
            _ => Verdict::Maybe,
        }
    }

    /// Stated facts come first.
    pub fn property(&self, name: &str) -> Found<'a> {
        let facts = self.own_facts();
        let mut stated = facts
            .properties
            .iter()
            .filter(|(key, _)| key == name)
            .map(|(_, it)| &**it)
            .peekable();
        if stated.peek().is_some() {
            return Found::Present(
                (name == MIXIN_TYPES).then_some(ValueType::Name),
                stated.collect(),
            );
        }
        if name == MIXIN_TYPES && !facts.mixins.is_empty() {
            return Found::Present(
                Some(ValueType::Name),
                facts.mixins.iter().map(String::as_str).collect(),
            );
        }
        if facts.absent.iter().any(|absent| absent == name) {
            return Found::Absent;
        }
        let found = match (self.node, self.known.tree.zip(self.known.node)) {
            (Some(node), _) => Found::in_config(node, name),
            (None, Some((tree, node))) => tree.property(node, name),
            (None, None) => Found::Unknown,
        };
        match found {
            Found::Unknown if self.known.is_no_variant && OF_VARIANTS.contains(&name) => {
                Found::Absent
            }
            found => found,
        }
    }
}
