//! Facet rules, and whether one holds for a node of which little may be known.

use super::{Item, NodeKind, Subject, names, prop};
use crate::hcm::{MIXIN_TYPES, Name, Node, NodePath, ValueType};

pub const SPECIAL_FACETS: [(&str, FacetKind); 5] = [
    ("jcr:path", FacetKind::Path),
    ("jcr:uuid", FacetKind::Uuid),
    ("nodetype", FacetKind::NodeType),
    ("nodename", FacetKind::NodeName),
    ("jcr:primaryType", FacetKind::PrimaryType),
];
const ANY: &str = "*";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FacetKind {
    Path,
    Uuid,
    NodeType,
    NodeName,
    PrimaryType,
    Property,
}

impl FacetKind {
    pub fn of(facet: &str) -> Self {
        let special = SPECIAL_FACETS.iter().find(|(name, _)| name.eq_ignore_ascii_case(facet));
        special.map_or(Self::Property, |(_, kind)| *kind)
    }

    /// The `type` with which such a facet does what one expects.
    pub fn usual_type(self) -> &'static str {
        match self {
            Self::Path | Self::Uuid => "Reference",
            Self::NodeType | Self::NodeName | Self::PrimaryType => "Name",
            Self::Property => "String",
        }
    }
}

/// Ordered, so that `min` is "and" and `max` is "or".
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Verdict {
    No,
    Maybe,
    Yes,
}

impl From<bool> for Verdict {
    fn from(holds: bool) -> Self {
        if holds { Self::Yes } else { Self::No }
    }
}

impl std::ops::Not for Verdict {
    type Output = Self;

    fn not(self) -> Self {
        [Self::Yes, Self::Maybe, Self::No][self as usize]
    }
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

#[derive(Debug, Clone, Copy)]
pub struct Target<'a> {
    pub path: &'a NodePath,
    /// Where the configuration holds the whole node.
    pub node: Option<&'a Node>,
    pub facts: &'a Facts,
    pub extent: Extent,
}

enum Found<'a> {
    Unknown,
    Absent,
    Present(Option<ValueType>, Vec<&'a str>),
}

impl<'a> Target<'a> {
    pub fn subtree(path: &'a NodePath) -> Self {
        Self { path, node: None, facts: Facts::NONE, extent: Extent::Subtree }
    }

    fn own_facts(&self) -> &'a Facts {
        if self.extent == Extent::Node { self.facts } else { Facts::NONE }
    }

    fn primary_type(&self) -> Option<&'a str> {
        self.own_facts().types.first().map(String::as_str).or_else(|| self.node?.primary_type())
    }

    fn property(&self, name: &str) -> Found<'a> {
        let facts = self.own_facts();
        let stated: Vec<_> = facts.properties.iter().filter(|(key, _)| key == name).map(|(_, it)| &**it).collect();
        if !stated.is_empty() {
            return Found::Present(None, stated);
        }
        if name == MIXIN_TYPES && !facts.mixins.is_empty() {
            return Found::Present(Some(ValueType::Name), facts.mixins.iter().map(String::as_str).collect());
        }
        if facts.absent.iter().any(|absent| absent == name) {
            return Found::Absent;
        }
        match self.node.map(|node| node.property(name).map(|property| (property, &property.values))) {
            Some(Some((_, Some(values)))) => {
                Found::Present(Some(values.ty), values.items.iter().map(|value| &*value.text).collect())
            }
            Some(Some((property, None))) if property.is_system() => Found::Unknown,
            Some(_) => Found::Absent,
            None => Found::Unknown,
        }
    }
}

#[derive(Debug)]
pub struct Facet {
    pub item: Item,
    pub kind: FacetKind,
    pub facet: Name,
    pub value: Name,
    pub ty: Name,
    pub equals: bool,
    pub filter: bool,
    /// The node that a value of type Reference points to.
    pub target: Option<NodePath>,
}

impl Facet {
    pub(super) fn read(item: Item, federated_root: Option<&NodePath>) -> Self {
        let text = |name, default| Name::new(item.node.text(name).unwrap_or(default));
        let (facet, value, ty) = (text(prop::FACET, ""), text(prop::VALUE, ""), text(prop::TYPE, "String"));
        let resolve = || federated_root.unwrap_or(&NodePath::root()).resolve(&value);
        // Only a repository can follow an [identifier] or a {namespace}name.
        let is_opaque = value.split('/').any(|name| name.starts_with(['[', '{']));
        Self {
            kind: FacetKind::of(&facet),
            equals: item.node.flag(prop::EQUALS) != Some(false),
            filter: item.node.flag(prop::FILTER) == Some(true),
            target: (ty == "Reference" && !is_opaque).then(resolve),
            facet,
            value,
            ty,
            item,
        }
    }

    pub fn depends_on_subject(&self) -> bool {
        matches!(&*self.value, "__user__" | "__group__" | "__role__")
    }

    /// A path that is compared with identifiers, because its type is not Reference.
    pub fn is_unresolved_path(&self) -> bool {
        let is_identifier = self.value.len() == 36 && self.value.bytes().all(|it| it == b'-' || it.is_ascii_hexdigit());
        matches!(self.kind, FacetKind::Path | FacetKind::Uuid)
            && self.ty != "Reference"
            && !is_identifier
            && !self.item.node.is_partial()
    }

    /// `roles` are those that the subject holds in this facet's domain. Without a subject, it could be anyone.
    pub fn holds(&self, target: &Target<'_>, subject: Option<(&Subject<'_>, &[&str])>) -> Verdict {
        if self.item.node.is_partial()
            && [prop::FACET, prop::VALUE, prop::TYPE].iter().any(|it| self.item.node.text(it).is_none())
        {
            return Verdict::Maybe;
        }
        let by_name = self.ty == "Name";
        let whole_subtree = target.extent == Extent::Subtree;
        let matched = match (self.kind, &self.target) {
            (FacetKind::Property, _) => return self.property_holds(target, subject),
            _ if self.is_unresolved_path() => Verdict::No,
            (FacetKind::Path, Some(path)) if target.path.is_within(path) => Verdict::Yes,
            (FacetKind::Path | FacetKind::Uuid, Some(path)) if whole_subtree && path.is_within(target.path) => {
                Verdict::Maybe
            }
            (FacetKind::Path | FacetKind::Uuid, Some(path)) => (path == target.path).into(),
            (FacetKind::Path | FacetKind::Uuid, None) => match target.property("jcr:uuid") {
                Found::Present(_, uuids) if uuids.contains(&&*self.value) => Verdict::Yes,
                Found::Present(..) if self.kind == FacetKind::Uuid && self.ty != "Reference" => Verdict::No,
                _ => Verdict::Maybe,
            },
            (FacetKind::NodeType, _) => self.is_of_type(target, by_name),
            (FacetKind::NodeName, _) if !by_name || self.value == ANY => Verdict::No,
            (FacetKind::NodeName, _) if whole_subtree => Verdict::Maybe,
            (FacetKind::NodeName, _) => {
                let name = target.path.name().split('[').next().unwrap_or_default();
                match &*self.value {
                    "__user__" | "__group__" => self.value_matches(&names::decode(&name.into()), subject),
                    value => (value == name).into(),
                }
            }
            (FacetKind::PrimaryType, _) if self.value == ANY => Verdict::Yes,
            (FacetKind::PrimaryType, _) if !by_name => Verdict::No,
            (FacetKind::PrimaryType, _) => match target.primary_type() {
                Some(ty) => (ty == self.value).into(),
                None if target.own_facts().not_types.iter().any(|ty| *ty == self.value) => Verdict::No,
                None => Verdict::Maybe,
            },
        };
        if self.equals { matched } else { !matched }
    }

    fn is_of_type(&self, target: &Target<'_>, by_name: bool) -> Verdict {
        let (facts, wanted) = (target.own_facts(), &*self.value);
        let mixin = match target.property(MIXIN_TYPES) {
            Found::Unknown => Verdict::Maybe,
            Found::Absent => Verdict::No,
            Found::Present(_, mixins) => mixins.iter().any(|mixin| wanted == ANY || *mixin == wanted).into(),
        };
        if wanted == ANY {
            return mixin;
        }
        if facts.not_types.iter().any(|ty| ty == wanted) {
            return Verdict::No;
        }
        let primary = match target.primary_type() {
            _ if wanted == "nt:base" || facts.types.iter().any(|ty| ty == wanted) => Verdict::Yes,
            Some(ty) if ty == wanted => Verdict::Yes,
            // Only of the security types is it known what they extend.
            Some(ty) if NodeKind::of_type(ty).is_some() => (ty.replace(":external", ":") == wanted).into(),
            _ => Verdict::Maybe,
        };
        if by_name { primary.max(mixin) } else { primary }
    }

    fn property_holds(&self, target: &Target<'_>, subject: Option<(&Subject<'_>, &[&str])>) -> Verdict {
        let stated_below = || {
            target.facts.properties.iter().any(|(name, _)| *name == self.facet)
                || target.facts.absent.iter().any(|name| *name == self.facet)
        };
        let matched = match target.property(&self.facet) {
            // What was said of a document is taken not to be a property of the folders above it.
            Found::Unknown if self.filter && target.extent == Extent::Above && stated_below() => return Verdict::Yes,
            Found::Unknown if self.filter && self.equals && self.value == ANY => return Verdict::Yes,
            Found::Unknown => return Verdict::Maybe,
            Found::Absent => return (self.filter || (!self.equals && self.value == ANY)).into(),
            Found::Present(..) if self.value == ANY => Verdict::Yes,
            Found::Present(Some(ValueType::Binary), _) => return Verdict::No,
            Found::Present(Some(ValueType::Name), _) if self.ty != "Name" => Verdict::No,
            Found::Present(..) if self.ty == "Reference" => Verdict::Maybe,
            Found::Present(_, values) => {
                values.iter().map(|value| self.value_matches(value, subject)).max().unwrap_or(Verdict::No)
            }
        };
        if self.equals { matched } else { !matched }
    }

    fn value_matches(&self, found: &str, subject: Option<(&Subject<'_>, &[&str])>) -> Verdict {
        let Some((subject, roles)) = subject.filter(|_| self.depends_on_subject()) else {
            return if self.depends_on_subject() { Verdict::Maybe } else { (self.value == found).into() };
        };
        let matched = match &*self.value {
            "__user__" => subject.user == Some(found),
            "__group__" => subject.groups.iter().any(|group| group.name == found),
            _ => roles.contains(&found),
        };
        // Of a group's members, some may bring the name, group or role that the group itself does not.
        if matched || subject.user.is_some() { matched.into() } else { Verdict::Maybe }
    }

    pub fn in_words(&self) -> String {
        let value = match &*self.value {
            "__user__" => "the user's own name",
            "__group__" => "one of the user's groups",
            "__role__" => "a role that the user holds here",
            value => self.target.as_deref().unwrap_or(value),
        };
        let (is, any) = (if self.equals { "is" } else { "is not" }, self.value == ANY);
        let words = match self.kind {
            _ if self.facet.is_empty() => format!("what a dependency's {} demands", self.item.name),
            _ if self.is_unresolved_path() => format!("the identifier {is} \"{value}\" (a path needs type Reference)"),
            FacetKind::Path if self.equals => format!("at or below {value}"),
            FacetKind::Path => format!("outside {value}"),
            FacetKind::Uuid => format!("the node {is} {value}"),
            FacetKind::NodeType if any => format!("it has {} mixin", if self.equals { "a" } else { "no" }),
            FacetKind::NodeType => format!("the type {is} {value} or a subtype"),
            FacetKind::NodeName => format!("the name {is} {value}"),
            FacetKind::PrimaryType if any => (if self.equals { "any node" } else { "no node" }).to_owned(),
            FacetKind::PrimaryType => format!("the primary type {is} {value}"),
            FacetKind::Property if any => format!("{} {is} set", self.facet),
            FacetKind::Property if self.filter => format!("{} is absent or {is} {value}", self.facet),
            FacetKind::Property if self.equals => format!("{} is {value}", self.facet),
            FacetKind::Property => format!("{} is set and is not {value}", self.facet),
        };
        let needs_name = matches!(self.kind, FacetKind::NodeName | FacetKind::PrimaryType) && !any;
        if needs_name && self.ty != "Name" { format!("{words} (this needs type Name)") } else { words }
    }
}
