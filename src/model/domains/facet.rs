//! Facet rules, and whether one holds for a node of which little may be known.

use super::item::Item;
use super::schema::prop;
use super::subject::Subject;
use super::target::{Extent, Known, Target};
use super::verdict::Verdict;
use crate::content::Found;
use crate::hcm::{Name, NodePath, Origin, ValueType};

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

/// Who asks, with the roles that they hold in the domain at hand.
pub type Asker<'a> = Option<(&'a Subject<'a>, &'a [&'a str])>;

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
    pub fn read(item: Item, federated_root: Option<&NodePath>) -> Self {
        let text = |name, default| Name::new(item.node.text(name).unwrap_or(default));
        let (facet, value, ty) = (
            text(prop::FACET, ""),
            text(prop::VALUE, ""),
            text(prop::TYPE, "String"),
        );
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
        let is_identifier = self.value.len() == 36
            && self
                .value
                .bytes()
                .all(|it| it == b'-' || it.is_ascii_hexdigit());
        matches!(self.kind, FacetKind::Path | FacetKind::Uuid)
            && self.ty != "Reference"
            && !is_identifier
            && !self.item.node.is_partial()
    }

    /// brXM takes its value for an identifier when it works out what someone may read, and fails.
    pub fn breaks_login(&self) -> bool {
        self.gives_implicit_read() && self.ty == "String" && self.is_unresolved_path()
    }

    /// The line that gives it its meaning: that of its value, unless a later definition changes something else.
    pub fn origin(&self) -> Option<Origin> {
        let origins = [
            prop::FACET,
            prop::TYPE,
            prop::EQUALS,
            prop::FILTER,
            prop::VALUE,
        ]
        .into_iter()
        .filter_map(|name| Some(self.item.values(name).first()?.origin));
        origins
            .max_by_key(|origin| origin.module())
            .or_else(|| self.item.node.origin())
    }

    /// The names in it that brXM resolves, each of which needs a registered prefix.
    pub fn qualified_names(&self) -> impl Iterator<Item = &str> {
        let value = (self.ty == "Name").then_some(&*self.value);
        [&*self.facet]
            .into_iter()
            .chain(value)
            .chain(self.target.iter().flat_map(|target| target.segments()))
    }

    /// The node that it names, by path or by an identifier that the tree has.
    pub fn node_named<'a>(&'a self, known: Known<'a>) -> Option<&'a NodePath> {
        self.target.as_ref().or_else(|| {
            known
                .tree?
                .with_uuid(self.value.trim_matches(['[', ']', '/']))
        })
    }

    /// Only this spelling anchors a federated domain and makes the folders above readable.
    pub fn gives_implicit_read(&self) -> bool {
        self.equals && self.facet == SPECIAL_FACETS[0].0
    }

    /// Without an asker, it could be anyone.
    pub fn holds(&self, target: &Target<'_>, asker: Asker<'_>) -> Verdict {
        if self.item.node.is_partial()
            && [prop::FACET, prop::VALUE, prop::TYPE]
                .iter()
                .any(|it| self.item.node.text(it).is_none())
        {
            return Verdict::Maybe;
        }
        let by_name = || self.ty == "Name";
        let matched = match self.kind {
            FacetKind::Property => return self.property_holds(target, asker),
            FacetKind::Path | FacetKind::Uuid => self.names_node(target),
            FacetKind::NodeType if self.value == ANY => target.has_mixin(None),
            FacetKind::NodeType if by_name() => target
                .is_a(&self.value)
                .max(target.has_mixin(Some(&self.value))),
            FacetKind::NodeType => target.is_a(&self.value),
            FacetKind::NodeName if !by_name() || self.value == ANY => Verdict::No,
            FacetKind::NodeName => {
                let Some(name) = target.name() else {
                    return Verdict::Maybe;
                };
                match &*self.value {
                    "__user__" | "__group__" => self.is_askers(name, asker),
                    value => (value == name).into(),
                }
            }
            FacetKind::PrimaryType if self.value == ANY => Verdict::Yes,
            FacetKind::PrimaryType if !by_name() => Verdict::No,
            FacetKind::PrimaryType => match target.primary_type() {
                _ if target
                    .own_facts()
                    .not_types
                    .iter()
                    .any(|ty| *ty == self.value) =>
                {
                    Verdict::No
                }
                ty => ty.map(|ty| ty == self.value).into(),
            },
        };
        if self.equals { matched } else { !matched }
    }

    /// Whether the target is the node that a path or an identifier names, or for `jcr:path` lies below it.
    fn names_node(&self, target: &Target<'_>) -> Verdict {
        if self.target.is_none() {
            match target.property("jcr:uuid") {
                _ if self.is_unresolved_path() => return Verdict::No,
                Found::Present(_, uuids) if uuids.contains(&&*self.value) => return Verdict::Yes,
                Found::Present(..) if self.kind == FacetKind::Uuid && self.ty != "Reference" => {
                    return Verdict::No;
                }
                _ => {}
            }
        }
        match self.node_named(target.known) {
            None => Verdict::Maybe,
            Some(named) if self.kind == FacetKind::Path && target.path.is_within(named) => {
                Verdict::Yes
            }
            Some(named) if target.extent == Extent::Subtree && named.is_within(target.path) => {
                Verdict::Maybe
            }
            Some(named) => (named == target.path).into(),
        }
    }

    fn property_holds(&self, target: &Target<'_>, asker: Asker<'_>) -> Verdict {
        let Some(referenced) = &self.target else {
            return self.value_holds(target, Some(&self.value), asker);
        };
        let node = target.known.tree.and_then(|tree| tree.node(referenced));
        let uuid = match node.map(|node| node.property("jcr:uuid")) {
            Some(Found::Present(_, uuids)) => uuids.first().copied(),
            _ => None,
        };
        let if_it_exists = self.value_holds(target, uuid, None);
        if node.is_some() {
            if_it_exists
        } else {
            if_it_exists.either((!self.equals).into())
        }
    }

    /// `wanted` is `None` for the identifier of a node, where that is not known.
    fn value_holds(&self, target: &Target<'_>, wanted: Option<&str>, asker: Asker<'_>) -> Verdict {
        let stated_below = || {
            target
                .facts
                .properties
                .iter()
                .any(|(name, _)| *name == self.facet)
                || target.facts.absent.iter().any(|name| *name == self.facet)
        };
        let is_any = wanted == Some(ANY);
        let matched = match target.property(&self.facet) {
            // What was said of a document is taken not to be a property of the folders above it.
            Found::Unknown if self.filter && target.extent == Extent::Above && stated_below() => {
                return Verdict::Yes;
            }
            Found::Unknown if self.filter && self.equals && is_any => return Verdict::Yes,
            Found::Unknown => return Verdict::Maybe,
            Found::Absent => return (self.filter || (!self.equals && is_any)).into(),
            _ if is_any => Verdict::Yes,
            Found::Unread(ValueType::Binary) | Found::Present(Some(ValueType::Binary), _) => {
                return Verdict::No;
            }
            Found::Present(Some(ValueType::Name), names) => {
                (self.ty == "Name" && names.contains(&&*self.value)).into()
            }
            // The repository spells these its own way.
            Found::Unread(_) | Found::Present(Some(ValueType::Date), _) => Verdict::Maybe,
            Found::Present(_, values) => {
                let matches = |found: &&str| {
                    Verdict::from(wanted.map(|it| it == *found)).max(self.is_askers(found, asker))
                };
                values.iter().map(matches).max().unwrap_or(Verdict::No)
            }
        };
        if self.equals { matched } else { !matched }
    }

    /// Whether this is the user, group or role that the value stands for.
    fn is_askers(&self, found: &str, asker: Asker<'_>) -> Verdict {
        let Some((subject, roles)) = asker.filter(|_| self.depends_on_subject()) else {
            return if self.depends_on_subject() {
                Verdict::Maybe
            } else {
                Verdict::No
            };
        };
        let matched = match &*self.value {
            "__user__" => subject.user == Some(found),
            "__group__" => subject.groups.iter().any(|group| group.name == found),
            _ => roles.contains(&found),
        };
        // Of a group's members, some may bring the name, group or role that the group itself does not.
        if matched || subject.user.is_some() {
            matched.into()
        } else {
            Verdict::Maybe
        }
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
            _ if self.is_unresolved_path() => {
                format!("the identifier {is} \"{value}\" (a path needs type Reference)")
            }
            FacetKind::Path if self.equals => format!("at or below {value}"),
            FacetKind::Path => format!("outside {value}"),
            FacetKind::Uuid => format!("the node {is} {value}"),
            FacetKind::NodeType if any => {
                format!("it has {} mixin", if self.equals { "a" } else { "no" })
            }
            FacetKind::NodeType => format!("the type {is} {value} or a subtype"),
            FacetKind::NodeName => format!("the name {is} {value}"),
            FacetKind::PrimaryType if any => {
                (if self.equals { "any node" } else { "no node" }).to_owned()
            }
            FacetKind::PrimaryType => format!("the primary type {is} {value}"),
            FacetKind::Property if any => format!("{} {is} set", self.facet),
            FacetKind::Property if self.filter => {
                format!("{} is absent or {is} {value}", self.facet)
            }
            FacetKind::Property if self.equals => format!("{} is {value}", self.facet),
            FacetKind::Property => format!("{} is set and is not {value}", self.facet),
        };
        let needs_name = matches!(self.kind, FacetKind::NodeName | FacetKind::PrimaryType) && !any;
        if needs_name && self.ty != "Name" {
            format!("{words} (this needs type Name)")
        } else {
            words
        }
    }
}
