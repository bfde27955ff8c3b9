//! What a row of a tree stands for.

use std::any::Any;
use std::sync::Arc;

use crate::check::Finding;
use crate::edit::NodeRef;
use crate::hcm::{Name, Provenance};
use crate::model::{Domain, Facet, Item, Kind, Model, Permission, Rule};
use crate::output::{Line, Presenter, Sheet, Tone};
use crate::session::{GatedModel, Session};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Section {
    FeatureToggles,
    RepositoryAccess,
    DefaultUsers,
    OwnUserroles,
    Domains,
    Roles,
}

impl Section {
    pub fn title(self) -> &'static str {
        [
            "Feature toggles",
            "Repository access",
            "Default users",
            "Project's own",
            "Domains",
            "Roles",
        ][self as usize]
    }

    pub fn kind(self) -> Kind {
        match self {
            Self::Domains => Kind::Domain,
            Self::Roles => Kind::Role,
            _ => Kind::Userrole,
        }
    }

    pub fn items(self, gated: &GatedModel) -> impl Iterator<Item = &Item> {
        gated
            .items(self.kind())
            .iter()
            .filter(move |item| Self::of(&gated.model, self.kind(), item) == Some(self))
    }

    pub fn of(model: &Model, kind: Kind, item: &Item) -> Option<Self> {
        let is_projects = || {
            let creator = item
                .node
                .origin()
                .map(|origin| model.config.module(origin.module()).provenance);
            !item.name.starts_with("xm.")
                || (creator == Some(Provenance::Project) && !item.node.is_partial())
        };
        Some(match kind {
            Kind::User | Kind::Group => return None,
            Kind::Domain => Self::Domains,
            Kind::Role => Self::Roles,
            Kind::Userrole if is_projects() => Self::OwnUserroles,
            Kind::Userrole if item.name.starts_with("xm.default-user.") => Self::DefaultUsers,
            Kind::Userrole if item.name.ends_with(".user") => Self::FeatureToggles,
            Kind::Userrole => Self::RepositoryAccess,
        })
    }
}

/// A list that belongs to a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Branch {
    Groups,
    Members,
    /// Those that the owner lists, or has through a group.
    Userroles,
    /// Those that it has only because another implies them.
    Implied,
    ImpliedBy,
    Holders,
    Permissions,
    Features,
    Rules,
    Authroles,
    /// The userrole, groups and users of an authrole.
    Bound,
    Privileges,
    Roles,
}

impl Branch {
    pub fn of(kind: Kind) -> &'static [Self] {
        match kind {
            Kind::User => &[
                Self::Groups,
                Self::Userroles,
                Self::Permissions,
                Self::Features,
            ],
            Kind::Group => &[Self::Members, Self::Userroles, Self::Permissions],
            Kind::Userrole => &[
                Self::Userroles,
                Self::ImpliedBy,
                Self::Holders,
                Self::Permissions,
            ],
            Kind::Role => &[Self::Privileges, Self::Roles],
            Kind::Domain => &[Self::Rules, Self::Authroles],
        }
    }

    /// The kind whose panel must be open to look inside.
    pub fn shows(self) -> Option<Kind> {
        match self {
            Self::Groups => Some(Kind::Group),
            Self::Members => Some(Kind::User),
            Self::Userroles | Self::Implied | Self::ImpliedBy => Some(Kind::Userrole),
            Self::Permissions => Some(Kind::Domain),
            _ => None,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Listing {
    pub owner: NodeRef,
    pub branch: Branch,
}

/// A finding, or several that fold into one row. It stays the same row when line numbers change.
#[derive(Debug, Clone)]
pub struct Problem(pub Arc<[Arc<Finding>]>);

impl Problem {
    pub fn first(&self) -> &Finding {
        &self.0[0]
    }

    pub fn is_fold(&self) -> bool {
        self.0.len() > 1
    }
}

impl PartialEq for Problem {
    fn eq(&self, other: &Self) -> bool {
        let [one, other] =
            [self, other].map(|it| (&it.first().message, &it.first().location.file, it.is_fold()));
        one == other
    }
}

impl Eq for Problem {}

impl std::hash::Hash for Problem {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.first().message.hash(state);
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Entry {
    Section(Section),
    Item(Kind, Name),
    /// A rule, facet or authrole, in its domain.
    Part(Arc<NodeRef>),
    Branch(Arc<Listing>),
    /// A reference to an item.
    Link(Arc<Listing>, Kind, Name),
    /// A privilege or a feature.
    Word(Arc<Listing>, Name),
    /// An authrole, seen from one who holds it.
    Permission(Arc<NodeRef>),
    Problem(Problem),
    Own(Arc<dyn ScreenRow>),
}

/// A row's words in the tree.
pub struct Label {
    pub text: Line,
    /// At the right edge, where there is room.
    pub aside: Line,
    pub can_unfold: bool,
    /// The text gives way to the aside, and not the other way round.
    pub needs_aside: bool,
}

impl Label {
    pub fn new(text: impl Into<Line>, aside: impl AsRef<str>, can_unfold: bool) -> Self {
        Self {
            text: text.into(),
            aside: Tone::Faint.of(aside),
            can_unfold,
            needs_aside: false,
        }
    }
}

/// A kind of row that only one screen has, and that is defined with that screen.
pub trait ScreenRow: Any + Send + Sync {
    /// Tells it from the screen's other rows, and stays the same when the files change.
    fn key(&self) -> &str;

    fn label(&self, presenter: Presenter<'_>) -> Label;

    fn detail(&self, presenter: Presenter<'_>, session: &Session) -> Option<Sheet>;

    /// The name to copy, and the place.
    fn identity(&self, model: &Model) -> (String, Option<String>);

    fn children(&self, _: &GatedModel) -> Vec<Entry> {
        Vec::new()
    }

    fn starts_open(&self) -> bool {
        false
    }

    fn is_heading(&self) -> bool {
        false
    }

    /// Whether no row of its kind ever unfolds.
    fn is_leaf(&self) -> bool {
        false
    }
}

impl PartialEq for dyn ScreenRow {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for dyn ScreenRow {}

impl std::hash::Hash for dyn ScreenRow {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

/// A part of a domain, found in the model.
pub enum Part<'m> {
    Authrole(Permission<'m>),
    Rule(&'m Domain, &'m Rule),
    Facet(&'m Rule, &'m Facet),
}

impl<'m> Part<'m> {
    pub fn find(model: &'m Model, handle: &NodeRef) -> Option<Self> {
        match handle {
            NodeRef::Authrole { domain, name } => {
                let domain = model.domain(domain)?;
                Some(Self::Authrole(Permission {
                    domain,
                    authrole: domain.authrole(name)?,
                }))
            }
            NodeRef::Rule { domain, name } => model
                .domain(domain)
                .and_then(|it| Some(Self::Rule(it, it.rule(name)?))),
            NodeRef::Facet { domain, rule, name } => {
                let rule = model.domain(domain)?.rule(rule)?;
                Some(Self::Facet(
                    rule,
                    rule.facets.iter().find(|facet| facet.item.name == *name)?,
                ))
            }
            NodeRef::Item(..) | NodeRef::Node(_) => None,
        }
    }
}

pub fn item_of<'m>(model: &'m Model, handle: &NodeRef) -> Option<&'m Item> {
    match (handle, Part::find(model, handle)) {
        (NodeRef::Item(kind, name), _) => model.item(*kind, name),
        (_, Some(Part::Authrole(permission))) => Some(permission.authrole),
        (_, Some(Part::Rule(_, rule))) => Some(&rule.item),
        (_, Some(Part::Facet(_, facet))) => Some(&facet.item),
        (_, None) => None,
    }
}

pub(super) fn listing(owner: NodeRef, branch: Branch) -> Arc<Listing> {
    Arc::new(Listing { owner, branch })
}

impl Entry {
    pub fn own(row: impl ScreenRow) -> Self {
        Self::Own(Arc::new(row))
    }

    pub fn as_own<T: ScreenRow>(&self) -> Option<&T> {
        if let Self::Own(row) = self {
            (&**row as &dyn Any).downcast_ref()
        } else {
            None
        }
    }

    #[inline]
    pub fn starts_open(&self) -> bool {
        match self {
            Self::Own(row) => row.starts_open(),
            other => matches!(other, Self::Section(_)),
        }
    }

    pub fn is_heading(&self) -> bool {
        match self {
            Self::Own(row) => row.is_heading(),
            other => matches!(other, Self::Section(_)),
        }
    }

    #[inline]
    pub fn shown_name(&self) -> Option<&str> {
        match self {
            Self::Item(_, name) | Self::Link(_, _, name) => Some(name),
            _ => None,
        }
    }

    pub fn is_leaf(&self) -> bool {
        match self {
            Self::Own(row) => row.is_leaf(),
            Self::Problem(problem) => !problem.is_fold(),
            other => matches!(other, Self::Word(..)),
        }
    }

    /// Where Enter leads from a row that is a reference.
    pub fn destination(&self) -> Option<NodeRef> {
        match self {
            Self::Link(_, kind, name) => Some(NodeRef::item(*kind, name)),
            Self::Permission(handle) => Some(NodeRef::clone(handle)),
            Self::Problem(problem) if !problem.is_fold() => {
                problem.first().node.clone().map(NodeRef::Node)
            }
            _ => None,
        }
    }

    /// The node that the row is.
    pub fn handle(&self) -> Option<NodeRef> {
        match self {
            Self::Item(kind, name) => Some(NodeRef::Item(*kind, name.clone())),
            Self::Part(handle) => Some(NodeRef::clone(handle)),
            _ => None,
        }
    }

    pub fn listing(&self) -> Option<&Listing> {
        match self {
            Self::Branch(listing) | Self::Link(listing, ..) | Self::Word(listing, _) => {
                Some(listing)
            }
            _ => None,
        }
    }

    /// The item that the row is or names, or else the one that it belongs to.
    pub fn topic(&self) -> Option<(Kind, &Name)> {
        match (self, self.listing().map(|listing| &listing.owner)) {
            (Self::Item(kind, name) | Self::Link(_, kind, name), _)
            | (_, Some(NodeRef::Item(kind, name))) => Some((*kind, name)),
            _ => None,
        }
    }

    /// The rows that lead to a node, from the top of the screen that lists this kind.
    pub fn trail_to(model: &Model, handle: &NodeRef) -> Option<(Kind, Vec<Self>)> {
        let (kind, name, branch) = match handle {
            NodeRef::Item(kind, name) => (*kind, name, None),
            NodeRef::Authrole { domain, .. } => (Kind::Domain, domain, Some(Branch::Authroles)),
            NodeRef::Rule { domain, .. } | NodeRef::Facet { domain, .. } => {
                (Kind::Domain, domain, Some(Branch::Rules))
            }
            NodeRef::Node(path) => {
                let (kind, item) = model.item_around(path)?;
                let domain = item.name.clone();
                let names: Vec<_> = path
                    .segments()
                    .skip(item.path().depth())
                    .map(|it| crate::model::names::decode(&it.into()))
                    .collect();
                let handle = match (&names[..], model.kind_at(path)?.0) {
                    ([name], crate::model::NodeKind::Authrole) => NodeRef::Authrole {
                        domain,
                        name: name.clone(),
                    },
                    ([name], _) => NodeRef::Rule {
                        domain,
                        name: name.clone(),
                    },
                    ([rule, name], _) => NodeRef::Facet {
                        domain,
                        rule: rule.clone(),
                        name: name.clone(),
                    },
                    _ => NodeRef::Item(kind, domain),
                };
                return Self::trail_to(model, &handle);
            }
        };
        let item = model.item(kind, name)?;
        let mut trail: Vec<_> = Section::of(model, kind, item)
            .map(Self::Section)
            .into_iter()
            .collect();
        trail.push(Self::Item(kind, item.name.clone()));
        if let Some(branch) = branch {
            trail.push(Self::Branch(listing(
                NodeRef::Item(kind, item.name.clone()),
                branch,
            )));
            if let NodeRef::Facet { domain, rule, .. } = handle {
                trail.push(Self::Part(Arc::new(NodeRef::Rule {
                    domain: domain.clone(),
                    name: rule.clone(),
                })));
            }
            trail.push(Self::Part(Arc::new(handle.clone())));
        }
        Some((kind, trail))
    }
}
