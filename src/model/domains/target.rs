//! The node that a rule is tried on. What is known of it comes from the asker's facts first, then
//! from the configuration, and then from the known tree.

use smallvec::SmallVec;

use super::verdict::Verdict;
use crate::content::{self, ContentTree, PropertyLookup};
use crate::hcm::{ConfigNode, MIXIN_TYPES, NodePath, ValueType};
use crate::model::items::NodeKind;

/// Only the variants of a document have these.
pub const VARIANT_PROPERTIES: [&str; 3] =
    ["hippostd:state", "hippostd:holder", "hippo:availability"];

/// As the last name of a path, this stands for any child that no rule names. No node has this name.
pub const ANY_CHILD: &str = "*";

/// The name of a same-name sibling such as `news[2]`, without its index.
pub fn without_sibling_index(name: &str) -> &str {
    name.split_once('[').map_or(name, |(name, _)| name)
}

/// What the asker states about a node that the checkout may not have.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct StatedFacts {
    /// The primary type, then any that it extends.
    pub types: Vec<String>,
    pub mixins: Vec<String>,
    pub not_types: Vec<String>,
    /// Names with values. A name that is repeated has several values.
    pub properties: Vec<(String, String)>,
    /// The properties that it lacks.
    pub absent: Vec<String>,
    /// Other nodes that exist.
    pub existing: Vec<NodePath>,
}

impl StatedFacts {
    pub const NONE: &'static Self = &Self {
        types: Vec::new(),
        mixins: Vec::new(),
        not_types: Vec::new(),
        properties: Vec::new(),
        absent: Vec::new(),
        existing: Vec::new(),
    };

    /// Whether they give the property a value, or say that it is absent.
    pub(super) fn mention(&self, property: &str) -> bool {
        self.properties.iter().any(|(name, _)| name == property) || self.says_absent(property)
    }

    fn says_absent(&self, property: &str) -> bool {
        self.absent.iter().any(|name| name == property)
    }

    fn property(&self, property: &str) -> PropertyLookup<'_> {
        let mut values = SmallVec::new();
        for (name, value) in &self.properties {
            if name == property {
                values.push(value.as_str());
            }
        }
        let is_mixins = property == MIXIN_TYPES;
        if is_mixins && values.is_empty() {
            values.extend(self.mixins.iter().map(String::as_str));
        }
        if !values.is_empty() {
            PropertyLookup::Present(is_mixins.then_some(ValueType::Name), values)
        } else if self.says_absent(property) {
            PropertyLookup::Absent
        } else {
            PropertyLookup::Unknown
        }
    }
}

/// What a target stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TargetScope {
    /// The node that the facts describe.
    Node,
    /// An ancestor of the node that the facts describe.
    Ancestor,
    /// Every node at or below the path: yes means all of them, and no means none.
    Subtree,
}

/// What the known tree says of a node. The default is to have no tree at all.
#[derive(Debug, Clone, Copy, Default)]
pub struct TreeKnowledge<'a> {
    pub tree: Option<&'a ContentTree>,
    pub node: Option<&'a content::ContentNode>,
    /// The node's own, or the one that is assumed for a folder that the tree lacks.
    pub primary_type: Option<&'a str>,
    pub is_no_variant: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct RuleTarget<'a> {
    pub path: &'a NodePath,
    /// The node in the configuration, if all its properties are known there.
    pub node: Option<&'a ConfigNode>,
    pub facts: &'a StatedFacts,
    pub extent: TargetScope,
    pub known: TreeKnowledge<'a>,
}

impl<'a> RuleTarget<'a> {
    /// All nodes at or below a path, of which nothing else is known.
    pub fn subtree(path: &'a NodePath) -> Self {
        Self {
            path,
            node: None,
            facts: StatedFacts::NONE,
            extent: TargetScope::Subtree,
            known: TreeKnowledge::default(),
        }
    }

    /// `None` if it stands for nodes of any name.
    pub(super) fn name(&self) -> Option<&'a str> {
        let name = without_sibling_index(self.path.name());
        (self.extent != TargetScope::Subtree && name != ANY_CHILD).then_some(name)
    }

    fn own_facts(&self) -> &'a StatedFacts {
        match self.extent {
            TargetScope::Node => self.facts,
            TargetScope::Ancestor | TargetScope::Subtree => StatedFacts::NONE,
        }
    }

    pub(super) fn is_stated_not_to_be(&self, node_type: &str) -> bool {
        self.own_facts().not_types.iter().any(|ty| ty == node_type)
    }

    pub fn primary_type(&self) -> Option<&'a str> {
        let stated = self.own_facts().types.first().map(String::as_str);
        stated
            .or_else(|| self.node?.primary_type())
            .or(self.known.primary_type)
    }

    /// Whether its primary type is or extends this one.
    pub fn is_a(&self, wanted: &str) -> Verdict {
        if self.is_stated_not_to_be(wanted) {
            return Verdict::No;
        }
        if wanted == "nt:base" || self.own_facts().types.iter().any(|ty| ty == wanted) {
            return Verdict::Yes;
        }
        let Some(primary_type) = self.primary_type() else {
            return Verdict::Maybe;
        };
        if let Some(tree) = self.known.tree {
            Verdict::from(tree.types.is_a(primary_type, wanted))
        } else if primary_type == wanted {
            Verdict::Yes
        } else if NodeKind::of_type(primary_type).is_some() {
            // Without the tree it is known only of the security types what they extend.
            Verdict::from(primary_type.replace(":external", ":") == wanted)
        } else {
            Verdict::Maybe
        }
    }

    /// Whether this mixin was added to the node itself. Without a name, whether any was.
    pub(super) fn has_mixin(&self, wanted: Option<&str>) -> Verdict {
        if wanted.is_some_and(|mixin| self.is_stated_not_to_be(mixin)) {
            return Verdict::No;
        }
        match self.property(MIXIN_TYPES) {
            PropertyLookup::Present(_, mixins) => Verdict::from(match wanted {
                Some(wanted) => mixins.contains(&wanted),
                None => !mixins.is_empty(),
            }),
            PropertyLookup::Absent => Verdict::No,
            PropertyLookup::Unknown | PropertyLookup::Unread(_) => {
                match (self.known.tree, wanted) {
                    (Some(tree), Some(name)) if tree.types.is_mixin(name) == Some(false) => {
                        Verdict::No
                    }
                    _ => Verdict::Maybe,
                }
            }
        }
    }

    pub(super) fn property(&self, name: &str) -> PropertyLookup<'a> {
        let stated = self.own_facts().property(name);
        if stated != PropertyLookup::Unknown {
            return stated;
        }
        let found = match (self.node, self.known.tree, self.known.node) {
            (Some(node), _, _) => PropertyLookup::in_config(node, name),
            (None, Some(tree), Some(node)) => tree.property(node, name),
            (None, _, _) => PropertyLookup::Unknown,
        };
        if found == PropertyLookup::Unknown
            && self.known.is_no_variant
            && VARIANT_PROPERTIES.contains(&name)
        {
            return PropertyLookup::Absent;
        }
        found
    }
}
