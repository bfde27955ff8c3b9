//! What a row of a tree stands for, and what it unfolds into. Children are made only when a row is opened.

use std::sync::Arc;

use super::screen::Screen;
use crate::edit::Handle;
use crate::hcm::{ModuleId, Name, Provenance};
use crate::review::Finding;
use crate::security::{Domain, Facet, Item, Kind, Model, Permission, Rule, prop};
use crate::session::GatedModel;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Section {
    FeatureToggles,
    RepositoryAccess,
    DefaultUsers,
    OwnUserroles,
    Domains,
    Roles,
    Overview,
}

impl Section {
    pub fn title(self) -> &'static str {
        ["Feature toggles", "Repository access", "Default users", "Project's own", "Domains", "Roles", "Overview"]
            [self as usize]
    }

    pub fn kind(self) -> Option<Kind> {
        match self {
            Self::Overview => None,
            Self::Domains => Some(Kind::Domain),
            Self::Roles => Some(Kind::Role),
            _ => Some(Kind::Userrole),
        }
    }

    pub fn of(model: &Model, kind: Kind, item: &Item) -> Option<Self> {
        let is_projects = || {
            let creator = item.node.origin().map(|origin| model.config.module(origin.module()).provenance);
            !item.name.starts_with("xm.") || (creator == Some(Provenance::Project) && !item.node.is_partial())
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
            Kind::User => &[Self::Groups, Self::Userroles, Self::Permissions, Self::Features],
            Kind::Group => &[Self::Members, Self::Userroles, Self::Permissions],
            Kind::Userrole => &[Self::Userroles, Self::ImpliedBy, Self::Holders, Self::Permissions],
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
    pub owner: Handle,
    pub branch: Branch,
}

/// A finding, which stays the same row when its line number changes.
#[derive(Debug, Clone)]
pub struct Problem(pub Arc<Finding>);

impl PartialEq for Problem {
    fn eq(&self, other: &Self) -> bool {
        (&self.0.message, &self.0.location.file) == (&other.0.message, &other.0.location.file)
    }
}

impl Eq for Problem {}

impl std::hash::Hash for Problem {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.message.hash(state);
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Entry {
    Section(Section),
    Item(Kind, Name),
    /// A rule, facet or authrole, in its domain.
    Part(Arc<Handle>),
    Branch(Arc<Listing>),
    /// A reference to an item.
    Link(Arc<Listing>, Kind, Name),
    /// A privilege or a feature.
    Word(Arc<Listing>, Name),
    /// An authrole, seen from one who holds it.
    Permission(Arc<Handle>),
    Problem(Problem),
    Module(ModuleId),
    File(ModuleId, Arc<std::path::Path>),
}

/// A part of a domain, found in the model.
pub enum Part<'m> {
    Authrole(Permission<'m>),
    Rule(&'m Domain, &'m Rule),
    Facet(&'m Rule, &'m Facet),
}

impl<'m> Part<'m> {
    pub fn find(model: &'m Model, handle: &Handle) -> Option<Self> {
        match handle {
            Handle::Authrole { domain, name } => {
                let domain = model.domain(domain)?;
                Some(Self::Authrole(Permission { domain, authrole: domain.authrole(name)? }))
            }
            Handle::Rule { domain, name } => model.domain(domain).and_then(|it| Some(Self::Rule(it, it.rule(name)?))),
            Handle::Facet { domain, rule, name } => {
                let rule = model.domain(domain)?.rule(rule)?;
                Some(Self::Facet(rule, rule.facets.iter().find(|facet| facet.item.name == *name)?))
            }
            Handle::Item(..) | Handle::Node(_) => None,
        }
    }
}

pub fn item_of<'m>(model: &'m Model, handle: &Handle) -> Option<&'m Item> {
    match (handle, Part::find(model, handle)) {
        (Handle::Item(kind, name), _) => model.item(*kind, name),
        (_, Some(Part::Authrole(permission))) => Some(permission.authrole),
        (_, Some(Part::Rule(_, rule))) => Some(&rule.item),
        (_, Some(Part::Facet(_, facet))) => Some(&facet.item),
        (_, None) => None,
    }
}

fn listing(owner: Handle, branch: Branch) -> Arc<Listing> {
    Arc::new(Listing { owner, branch })
}

fn authrole_handle(permission: Permission<'_>) -> Arc<Handle> {
    Arc::new(Handle::Authrole { domain: permission.domain.item.name.clone(), name: permission.authrole.name.clone() })
}

impl Entry {
    /// The node that the row is.
    pub fn handle(&self) -> Option<Handle> {
        match self {
            Self::Item(kind, name) => Some(Handle::Item(*kind, name.clone())),
            Self::Part(handle) => Some(Handle::clone(handle)),
            _ => None,
        }
    }

    pub fn listing(&self) -> Option<&Listing> {
        match self {
            Self::Branch(listing) | Self::Link(listing, ..) | Self::Word(listing, _) => Some(listing),
            _ => None,
        }
    }

    /// The item that the row is or names, or else the one that it belongs to.
    pub fn topic(&self) -> Option<(Kind, &Name)> {
        match (self, self.listing().map(|listing| &listing.owner)) {
            (Self::Item(kind, name) | Self::Link(_, kind, name), _) | (_, Some(Handle::Item(kind, name))) => {
                Some((*kind, name))
            }
            _ => None,
        }
    }

    /// The rows that lead to a node, from the top of its screen.
    pub fn trail_to(model: &Model, handle: &Handle) -> Option<(Screen, Vec<Self>)> {
        let (kind, name, branch) = match handle {
            Handle::Item(kind, name) => (*kind, name, None),
            Handle::Authrole { domain, .. } => (Kind::Domain, domain, Some(Branch::Authroles)),
            Handle::Rule { domain, .. } | Handle::Facet { domain, .. } => (Kind::Domain, domain, Some(Branch::Rules)),
            Handle::Node(path) => {
                let (kind, item) = model.item_around(path)?;
                let domain = item.name.clone();
                let names: Vec<_> = path
                    .segments()
                    .skip(item.path().depth())
                    .map(|it| crate::security::names::decode(&it.into()))
                    .collect();
                let handle = match (&names[..], model.kind_at(path)?.0) {
                    ([name], crate::security::NodeKind::Authrole) => Handle::Authrole { domain, name: name.clone() },
                    ([name], _) => Handle::Rule { domain, name: name.clone() },
                    ([rule, name], _) => Handle::Facet { domain, rule: rule.clone(), name: name.clone() },
                    _ => Handle::Item(kind, domain),
                };
                return Self::trail_to(model, &handle);
            }
        };
        let item = model.item(kind, name)?;
        let mut trail: Vec<_> = Section::of(model, kind, item).map(Self::Section).into_iter().collect();
        trail.push(Self::Item(kind, item.name.clone()));
        if let Some(branch) = branch {
            trail.push(Self::Branch(listing(Handle::Item(kind, item.name.clone()), branch)));
            if let Handle::Facet { domain, rule, .. } = handle {
                trail.push(Self::Part(Arc::new(Handle::Rule { domain: domain.clone(), name: rule.clone() })));
            }
            trail.push(Self::Part(Arc::new(handle.clone())));
        }
        Some((Screen::of(kind), trail))
    }

    pub fn children(&self, gated: &GatedModel) -> Vec<Self> {
        let model = &*gated.model;
        match self {
            Self::Item(kind, name) => Branch::of(*kind)
                .iter()
                .map(|branch| Self::Branch(listing(Handle::Item(*kind, name.clone()), *branch)))
                .collect(),
            Self::Branch(listing) if listing.branch.shows().is_none_or(|kind| gated.sees(kind)) => {
                branch_children(gated, listing)
            }
            Self::Link(from, Kind::Userrole, name) if matches!(from.branch, Branch::Userroles | Branch::Implied) => {
                let names = model.userroles.named(name).map(|userrole| userrole.distinct_names(prop::USERROLES));
                links(&listing(from.owner.clone(), Branch::Implied), Kind::Userrole, names.unwrap_or_default())
                    .collect()
            }
            Self::Part(handle) => match (Part::find(model, handle), &**handle) {
                (Some(Part::Authrole(permission)), _) => {
                    let bound = listing(Handle::clone(handle), Branch::Bound);
                    let mut seen = rustc_hash::FxHashSet::default();
                    let visible =
                        permission.bindings().filter(|binding| gated.sees(binding.kind) && seen.insert(*binding));
                    visible.map(|binding| Self::Link(Arc::clone(&bound), binding.kind, binding.name.into())).collect()
                }
                (Some(Part::Rule(_, found)), Handle::Rule { domain, name: rule }) => {
                    let handle =
                        |name: &Name| Handle::Facet { domain: domain.clone(), rule: rule.clone(), name: name.clone() };
                    found.facets.iter().map(|facet| Self::Part(Arc::new(handle(&facet.item.name)))).collect()
                }
                _ => Vec::new(),
            },
            // File names tell of users and groups.
            Self::Module(module) if gated.require(&Kind::ALL).is_ok() => {
                let sources = model.config.sources().filter(|source| source.id.module() == *module);
                let mut paths: Vec<_> = sources.map(|source| &*source.path).collect();
                paths.sort_by_key(|path| path.as_os_str());
                paths.into_iter().map(|path| Self::File(*module, path.into())).collect()
            }
            _ => Vec::new(),
        }
    }
}

fn links<'a>(
    listing: &Arc<Listing>,
    kind: Kind,
    names: impl IntoIterator<Item = &'a str>,
) -> impl Iterator<Item = Entry> {
    names.into_iter().map(move |name| Entry::Link(Arc::clone(listing), kind, name.into()))
}

fn branch_children(gated: &GatedModel, listing: &Arc<Listing>) -> Vec<Entry> {
    let model = &*gated.model;
    let Handle::Item(kind, name) = &listing.owner else { return Vec::new() };
    let Some(item) = model.item(*kind, name) else { return Vec::new() };
    let word = |word: &str| Entry::Word(Arc::clone(listing), word.into());
    let domain = model.domain(name).filter(|_| *kind == Kind::Domain);
    match listing.branch {
        Branch::Groups => {
            links(listing, Kind::Group, model.groups_of(name).into_iter().map(|group| &*group.name)).collect()
        }
        Branch::Members => links(listing, Kind::User, item.distinct_names(prop::MEMBERS)).collect(),
        Branch::Roles => links(listing, Kind::Role, item.distinct_names(prop::ROLES)).collect(),
        Branch::Privileges => item.distinct_names(prop::PRIVILEGES).into_iter().map(word).collect(),
        Branch::Features => model.features().iter().map(|feature| word(&feature.name)).collect(),
        Branch::Userroles => {
            let groups = if *kind == Kind::User { model.groups_of(name) } else { Vec::new() };
            let own = item.distinct_names(prop::USERROLES);
            let others = groups
                .iter()
                .flat_map(|group| group.names(prop::USERROLES))
                .filter(|it| own.binary_search(it).is_err());
            let others: std::collections::BTreeSet<_> = others.collect();
            links(listing, Kind::Userrole, own.into_iter().chain(others)).collect()
        }
        Branch::ImpliedBy => {
            let sources =
                model.userroles.position(name).map_or(&[][..], |position| model.implications.implied_by(position));
            links(listing, Kind::Userrole, sources.iter().map(|source| &*model.userroles[*source].name)).collect()
        }
        Branch::Holders => {
            let holders = model.holders(name);
            let of = |kind, positions: fixedbitset::FixedBitSet| {
                links(
                    listing,
                    kind,
                    positions.into_ones().filter_map(move |it| gated.items(kind).get(it)).map(|it| &*it.name),
                )
            };
            of(Kind::Group, holders.groups).chain(of(Kind::User, holders.users)).collect()
        }
        Branch::Permissions => {
            let held = model.permissions_of(&model.subject(*kind, &item.name));
            held.into_iter().map(|(permission, _)| Entry::Permission(authrole_handle(permission))).collect()
        }
        Branch::Rules => {
            let rules = domain.into_iter().flat_map(|domain| &domain.rules);
            rules
                .map(|rule| Entry::Part(Arc::new(Handle::Rule { domain: name.clone(), name: rule.item.name.clone() })))
                .collect()
        }
        Branch::Authroles => {
            let all = domain
                .into_iter()
                .flat_map(|domain| domain.authroles.iter().map(move |authrole| Permission { domain, authrole }));
            all.map(|permission| Entry::Part(authrole_handle(permission))).collect()
        }
        Branch::Implied | Branch::Bound => Vec::new(),
    }
}
