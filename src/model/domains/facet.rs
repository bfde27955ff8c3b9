//! A facet rule as it is written: one condition of a domain rule.

use crate::content::Prefixes;
use crate::hcm::{Name, NodePath, Origin};
use crate::model::items::{Item, prop};

const JCR_PATH: &str = "jcr:path";
/// The facets that do not name a property. brXM ignores their letter case.
pub const SPECIAL_FACETS: [(&str, FacetKind); 5] = [
    (JCR_PATH, FacetKind::Path),
    ("jcr:uuid", FacetKind::Uuid),
    ("nodetype", FacetKind::NodeType),
    ("nodename", FacetKind::NodeName),
    ("jcr:primaryType", FacetKind::PrimaryType),
];
pub(super) const ANY_VALUE: &str = "*";
pub(super) const ASKERS_NAME: &str = "__user__";
pub(super) const ASKERS_GROUP: &str = "__group__";
pub const ASKERS_ROLE: &str = "__role__";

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
        let special = SPECIAL_FACETS
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(facet));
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

/// The fields from `facet` to `filter` are the properties of a `hipposys:facetrule`.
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
    pub referenced_path: Option<NodePath>,
}

impl Facet {
    pub(super) fn read(item: Item, federated_root: Option<&NodePath>) -> Self {
        let node = &item.node;
        let facet = Name::new(node.text(prop::FACET).unwrap_or_default());
        let value = Name::new(node.text(prop::VALUE).unwrap_or_default());
        let ty = Name::new(node.text(prop::TYPE).unwrap_or("String"));
        // Only a repository can follow an [identifier] or a {namespace}name.
        let is_plain_path = !value.split('/').any(|name| name.starts_with(['[', '{']));
        let mut target = None;
        if ty == "Reference" && is_plain_path {
            target = Some(federated_root.unwrap_or(&NodePath::root()).resolve(&value));
        }
        Self {
            kind: FacetKind::of(&facet),
            equals: node.flag(prop::EQUALS) != Some(false),
            filter: node.flag(prop::FILTER) == Some(true),
            referenced_path: target,
            facet,
            value,
            ty,
            item,
        }
    }

    pub fn depends_on_asker(&self) -> bool {
        matches!(&*self.value, ASKERS_NAME | ASKERS_GROUP | ASKERS_ROLE)
    }

    /// Only a `jcr:path` in this letter case makes the ancestors of its node readable.
    pub fn gives_implicit_read(&self) -> bool {
        self.equals && self.facet == JCR_PATH
    }

    /// Whether it has a path that brXM compares with identifiers, because its type is not Reference.
    pub fn is_unresolved_path(&self) -> bool {
        matches!(self.kind, FacetKind::Path | FacetKind::Uuid)
            && self.ty != "Reference"
            && !is_identifier(&self.value)
            && !self.item.node.is_partial()
    }

    /// At login brXM takes such a value for an identifier, to work out implicit read, and fails.
    pub fn breaks_login(&self) -> bool {
        self.gives_implicit_read() && self.ty == "String" && self.is_unresolved_path()
    }

    pub(super) fn has_empty_segment(&self) -> bool {
        self.referenced_path.is_some() && self.value.contains("//")
    }

    /// Whether a node must have what the facet names. A filter also passes a node that lacks it.
    pub(super) fn is_requirement(&self) -> bool {
        self.equals && !(self.filter && self.kind == FacetKind::Property)
    }

    /// The namespace prefixes that brXM has to resolve for this facet.
    pub(super) fn prefixes(&self) -> impl Iterator<Item = &str> {
        let mut names = vec![self.facet.as_str()];
        if self.ty == "Name" {
            names.push(&self.value);
        }
        if let Some(path) = &self.referenced_path {
            names.extend(path.segments());
        }
        names.into_iter().filter_map(Prefixes::prefix_in)
    }

    /// The line to cite: that of its value, unless a later module changes another property.
    pub fn origin(&self) -> Option<Origin> {
        // Of several in one module, `max_by_key` takes the last.
        let properties = [
            prop::FACET,
            prop::TYPE,
            prop::EQUALS,
            prop::FILTER,
            prop::VALUE,
        ];
        let values = properties.map(|name| self.item.values(name).first());
        let origins = values.into_iter().flatten().map(|value| value.origin);
        origins
            .max_by_key(|origin| origin.module())
            .or_else(|| self.item.node.origin())
    }

    /// The condition that it sets on a node, in words.
    pub fn in_words(&self) -> String {
        let condition = self.intended_condition();
        let needs_type_name = matches!(self.kind, FacetKind::NodeName | FacetKind::PrimaryType)
            && self.value != ANY_VALUE;
        if needs_type_name && self.ty != "Name" {
            format!("{condition} (this needs type Name)")
        } else {
            condition
        }
    }

    fn intended_condition(&self) -> String {
        let facet = &self.facet;
        let value = self.value_in_words();
        let is = if self.equals { "is" } else { "is not" };
        let is_any = self.value == ANY_VALUE;
        if facet.is_empty() {
            return format!("what a dependency's {} demands", self.item.name);
        }
        if self.is_unresolved_path() {
            return format!("the identifier {is} \"{value}\" (a path needs type Reference)");
        }
        match self.kind {
            FacetKind::Path if self.equals => format!("at or below {value}"),
            FacetKind::Path => format!("outside {value}"),
            FacetKind::Uuid => format!("the node {is} {value}"),
            FacetKind::NodeType if is_any && self.equals => "it has a mixin".to_owned(),
            FacetKind::NodeType if is_any => "it has no mixin".to_owned(),
            FacetKind::NodeType => format!("the type {is} {value} or a subtype"),
            FacetKind::NodeName => format!("the name {is} {value}"),
            FacetKind::PrimaryType if is_any && self.equals => "any node".to_owned(),
            FacetKind::PrimaryType if is_any => "no node".to_owned(),
            FacetKind::PrimaryType => format!("the primary type {is} {value}"),
            FacetKind::Property if is_any => format!("{facet} {is} set"),
            FacetKind::Property if self.filter => format!("{facet} is absent or {is} {value}"),
            FacetKind::Property if self.equals => format!("{facet} is {value}"),
            FacetKind::Property => format!("{facet} is set and is not {value}"),
        }
    }

    fn value_in_words(&self) -> &str {
        match &*self.value {
            ASKERS_NAME => "the user's own name",
            ASKERS_GROUP => "one of the user's groups",
            ASKERS_ROLE => "a role that the user holds here",
            value => self.referenced_path.as_deref().unwrap_or(value),
        }
    }
}

fn is_identifier(text: &str) -> bool {
    text.len() == 36 && text.chars().all(|c| c == '-' || c.is_ascii_hexdigit())
}
