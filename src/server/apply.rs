//! How brXM applies a new configuration to a repository that has an older one.

use std::sync::Arc;

use serde::Deserialize;

use itertools::Itertools;

use crate::hcm::{
    Category, Config, Name, Node, NodePath, Operation, PRIMARY_TYPE, Property, Provenance, Site,
    Unwritten, Value, ValueType, Values, listed_among, only_in, side_by_side, unshared_children,
};
use crate::model::{Kind, NodeKind, prop};

/// The server's `repo.bootstrap`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Bootstrap {
    /// Apply what differs from the last release
    #[default]
    True,
    /// Apply everything, and remove what the configuration does not declare
    Full,
}

impl Bootstrap {
    pub fn name(self) -> &'static str {
        ["true", "full"][self as usize]
    }
}

/// YAML reads a plain `true` as a boolean.
impl<'de> Deserialize<'de> for Bootstrap {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let word = String::deserialize(deserializer)?;
        clap::ValueEnum::from_str(&word, true)
            .map_err(|_| serde::de::Error::custom("expected true or full"))
    }
}

/// A property of the server that the configuration writes over or removes, or with `None` a node that it removes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Overwrite {
    pub path: NodePath,
    pub property: Option<Name>,
}

/// Whether a deployed tree has the nodes that the deployment has nothing to do with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Untouched {
    Kept,
    LeftOut,
}

/// The tree of a server that held `server` under `baseline`, once it has started with `new`.
pub fn deploy(
    baseline: &Config,
    new: &Config,
    server: &Arc<Node>,
    mode: Bootstrap,
    untouched: Untouched,
) -> (Arc<Node>, Vec<Overwrite>) {
    let mut deployer = Deployer {
        baseline,
        new,
        mode,
        untouched,
        overwrites: Vec::new(),
    };
    let root = deployer.node(
        &NodePath::root(),
        NodeKind::Other,
        Some(&baseline.root),
        &new.root,
        Some(server),
    );
    (root, deployer.overwrites)
}

/// Whether a deployment leaves the server's value alone.
/// Of a node that a missing dependency creates, that is known only by custom.
pub fn is_server_owned(kind: NodeKind, node: &Node, name: &str) -> bool {
    let by_custom =
        || kind.has_system_list(name) || matches!(name, prop::PASSWORD | prop::USERROLE);
    // The category of a deleted property still counts.
    let declared = || {
        node.definitions
            .iter()
            .rev()
            .find_map(|definition| definition.property(name)?.category)
    };
    match node
        .property(name)
        .and_then(|property| property.category.or_else(declared))
    {
        Some(category) => category == Category::System,
        None => node.is_partial() && by_custom(),
    }
}

/// Whether `full` leaves a node on the server that this configuration lacks.
pub fn survives_full(config: &Config, path: &NodePath) -> bool {
    let Some(parent) = path.parent().and_then(|parent| config.node(&parent)) else {
        return false;
    };
    let is_deleted = config.root.is_told_to_delete(path);
    let has_other_category = parent.child_removed_at(path.name()).is_some() && !is_deleted;
    is_never_removed(path)
        || has_other_category
        || (parent.is_partial() && !is_deleted)
        || parent
            .residual_category()
            .is_some_and(|category| category != Category::Config)
}

fn is_never_removed(path: &NodePath) -> bool {
    path.is_within(Site::PLACEHOLDER)
}

struct Deployer<'c> {
    baseline: &'c Config,
    new: &'c Config,
    mode: Bootstrap,
    untouched: Untouched,
    overwrites: Vec<Overwrite>,
}

fn valued<'n>(node: Option<&'n Arc<Node>>, name: &str) -> Option<&'n Property> {
    node?
        .property(name)
        .filter(|property| property.has_values())
}

impl Deployer<'_> {
    fn has_nothing_to_do(
        &self,
        baseline: Option<&Arc<Node>>,
        new: &Arc<Node>,
        held: &Arc<Node>,
    ) -> bool {
        let is_as_it_was = |baseline: &Arc<Node>| {
            Arc::ptr_eq(baseline, new)
                || (self.untouched == Untouched::LeftOut && baseline.has_only_moved_to(new))
        };
        baseline.is_some_and(is_as_it_was)
            && (self.mode == Bootstrap::True || Arc::ptr_eq(held, new))
    }

    fn node(
        &mut self,
        path: &NodePath,
        kind: NodeKind,
        baseline: Option<&Arc<Node>>,
        new: &Arc<Node>,
        held: Option<&Arc<Node>>,
    ) -> Arc<Node> {
        let mut properties =
            held.map_or_else(|| autocreated(kind, new), |held| held.properties.to_vec());
        properties.retain(|property| property.has_values());
        let earlier_overwrites = self.overwrites.len();
        self.write_properties(path, kind, baseline, new, &mut properties);
        self.remove_properties(path, kind, baseline, new, &mut properties);
        if held.is_none() {
            self.overwrites.truncate(earlier_overwrites);
        }
        let states = [baseline, Some(new), held];
        let visited: &mut dyn Iterator<Item = _> = match self.untouched {
            Untouched::Kept => &mut side_by_side(states),
            Untouched::LeftOut => &mut unshared_children(states),
        };
        let children: Vec<_> = visited
            .filter_map(|[old, new, held]| self.child(path, kind, old, new, held))
            .collect();
        held.unwrap_or(new)
            .holding(properties.into(), children.into())
    }

    fn child(
        &mut self,
        parent: &NodePath,
        parent_kind: NodeKind,
        baseline: Option<&Arc<Node>>,
        new: Option<&Arc<Node>>,
        held: Option<&Arc<Node>>,
    ) -> Option<Arc<Node>> {
        match (new, held) {
            (Some(new), Some(held)) if self.has_nothing_to_do(baseline, new, held) => {
                (self.untouched == Untouched::Kept).then(|| Arc::clone(held))
            }
            // Someone deleted it on the server, and that stands.
            (Some(_), None) if baseline.is_some() && self.mode == Bootstrap::True => None,
            (Some(new), _) => Some(self.node(
                &parent.child(&new.name),
                parent_kind.of_child(new),
                baseline,
                new,
                held,
            )),
            (None, Some(held)) => self.undeclared(parent, parent_kind, baseline, held),
            (None, None) => None,
        }
    }

    /// What becomes of a node that the server has and the new configuration lacks.
    fn undeclared(
        &mut self,
        parent: &NodePath,
        parent_kind: NodeKind,
        baseline: Option<&Arc<Node>>,
        held: &Arc<Node>,
    ) -> Option<Arc<Node>> {
        let (path, kind) = (parent.child(&held.name), parent_kind.of_child(held));
        let is_deleted = self.new.root.is_told_to_delete(&path);
        if let Some(amended) = baseline.filter(|node| node.is_partial() && !is_deleted) {
            // Only the amendment goes: the dependency still creates the node.
            return Some(self.node(
                &path,
                kind,
                baseline,
                &Node::unknown(&amended.name),
                Some(held),
            ));
        }
        let was_supplied = is_deleted
            && !self.baseline.is_complete()
            && !self.baseline.root.is_told_to_delete(&path);
        let is_removed = match self.mode {
            // Outside the security nodes, too little of the platform is known to call a node undeclared.
            Bootstrap::Full => {
                (baseline.is_some() || kind != NodeKind::Other) && !survives_full(self.new, &path)
            }
            Bootstrap::True => (baseline.is_some() || was_supplied) && !is_never_removed(&path),
        };
        if is_removed {
            self.overwrites.push(Overwrite {
                path,
                property: None,
            });
        }
        (!is_removed).then(|| Arc::clone(held))
    }

    fn write_properties(
        &mut self,
        path: &NodePath,
        kind: NodeKind,
        baseline: Option<&Arc<Node>>,
        new: &Node,
        held: &mut Vec<Property>,
    ) {
        for property in new
            .properties
            .iter()
            .filter(|property| property.has_values())
        {
            let (name, old) = (
                property.name.as_str(),
                valued(baseline, property.name.as_str()),
            );
            if self.mode == Bootstrap::True
                && old.is_some_and(|old| old.values() == property.values())
            {
                continue;
            }
            let is_owned = is_server_owned(kind, new, name) || self.has_own_wording(property);
            let adds =
                property.adds_new_values || (new.is_partial() && is_amendment(kind, property));
            match held.iter_mut().find(|it| it.name == name) {
                on_server if adds => {
                    let added = with_new_values(property, old, on_server.as_deref());
                    held.retain(|it| it.name != name || added.is_none());
                    held.extend(added);
                }
                Some(_) if is_owned => {}
                on_server => {
                    match on_server {
                        Some(on_server) => on_server.clone_from(property),
                        None => held.push(property.clone()),
                    }
                    let overwrite = || Overwrite {
                        path: path.clone(),
                        property: Some(name.into()),
                    };
                    self.overwrites.extend((!is_owned).then(overwrite));
                }
            }
        }
    }

    /// The built-in platform has descriptions of its own, which no server gets.
    fn has_own_wording(&self, property: &Property) -> bool {
        property.name == prop::DESCRIPTION
            && self.new.module(property.origin.module()).provenance == Provenance::Platform
    }

    fn remove_properties(
        &mut self,
        path: &NodePath,
        kind: NodeKind,
        baseline: Option<&Arc<Node>>,
        new: &Arc<Node>,
        held: &mut Vec<Property>,
    ) {
        let is_known_whole = kind != NodeKind::Other && !new.is_partial();
        let is_from_platform = new.origin().is_some_and(|origin| {
            self.new.module(origin.module()).provenance == Provenance::Platform
        });
        let goes = |name: &str| {
            let is_deleted = new
                .property(name)
                .is_some_and(|it| it.operation == Operation::Delete);
            let was_declared = valued(baseline, name).is_some();
            let is_due = match self.mode {
                _ if new.is_partial() => is_deleted,
                Bootstrap::Full if is_known_whole => {
                    was_declared || !(is_from_platform && name == prop::DESCRIPTION)
                }
                _ => was_declared,
            };
            is_due
                && valued(Some(new), name).is_none()
                && !is_server_owned(kind, new, name)
                && !must_stay(kind, name)
        };
        let declared = baseline.into_iter().flat_map(|node| node.properties.iter());
        let names = held
            .iter()
            .chain(declared)
            .map(|it| it.name.clone())
            .filter(|it| goes(it))
            .sorted()
            .dedup()
            .collect::<Vec<_>>();
        held.retain(|property| !names.iter().any(|name| name == property.name.as_str()));
        self.overwrites
            .extend(names.into_iter().map(|name| Overwrite {
                path: path.clone(),
                property: Some(name),
            }));
    }
}

/// A list that is only the project's part of one which a missing dependency starts.
fn is_amendment(kind: NodeKind, property: &Property) -> bool {
    property.category.is_none()
        && (property.operation == Operation::Add || kind.has_system_list(property.name.as_str()))
}

/// The server's list with the values that neither it nor the baseline has; `None` if it stays as it is.
fn with_new_values(
    new: &Property,
    old: Option<&Property>,
    held: Option<&Property>,
) -> Option<Property> {
    let fresh = only_in(new.items(), old.map(Property::items).unwrap_or_default());
    let on_server = listed_among(
        fresh.iter().map(|it| it.text.as_str()),
        held.into_iter().flat_map(Property::items),
    );
    let added: Vec<_> = fresh
        .into_iter()
        .filter(|value| !on_server.contains(value.text.as_str()))
        .cloned()
        .collect();
    let is_first = old.is_none() && held.is_none();
    let kept = held.into_iter().flat_map(Property::items).cloned();
    (is_first || !added.is_empty()).then(|| new.with_items(kept.chain(added)))
}

/// The mandatory properties that the repository fills in.
fn defaults(kind: NodeKind) -> &'static [(&'static str, ValueType, &'static str)] {
    const PROVIDER: (&str, ValueType, &str) = (prop::PROVIDER, ValueType::String, "internal");
    match kind {
        NodeKind::Item(Kind::User) => &[(prop::ACTIVE, ValueType::Boolean, "true"), PROVIDER],
        NodeKind::Item(Kind::Group) => &[PROVIDER],
        NodeKind::Facet => &[(prop::EQUALS, ValueType::Boolean, "true")],
        _ => &[],
    }
}

fn autocreated(kind: NodeKind, node: &Node) -> Vec<Property> {
    let origin = Unwritten::Server.origin();
    let property = |&(name, ty, text): &(&str, _, &str)| {
        Property::plain(
            name,
            origin,
            Values::single(
                ty,
                Value {
                    text: text.into(),
                    origin,
                },
            ),
        )
    };
    defaults(kind)
        .iter()
        .filter(|_| !node.is_partial())
        .map(property)
        .collect()
}

pub(super) fn must_stay(kind: NodeKind, name: &str) -> bool {
    matches!(name, PRIMARY_TYPE | "jcr:uuid")
        || defaults(kind).iter().any(|(default, ..)| *default == name)
        || kind
            .shapes()
            .iter()
            .any(|shape| shape.mandatory && shape.name == name)
}
