//! The tables of one configuration's security items, and how to look something up in them.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use super::domains::{Domain, Domains};
use super::gates;
use super::items::{
    ImplicationGraph, Item, ItemKind, MembershipIndex, NodeKind, Table, names, prop,
};
use crate::content::Prefixes;
use crate::hcm::{CONFIGURATION, Config, ConfigNode, Name, NodePath};
use crate::yaml::MAX_DEPTH;

/// A merged configuration, seen as users, groups, userroles, roles and domains. It never changes:
/// an edit gives a new configuration, and so a new model.
#[derive(Debug)]
pub struct Model {
    pub config: Config,
    pub prefixes: Prefixes,
    pub users: Table,
    pub groups: Table,
    pub userroles: Table,
    pub roles: Table,
    pub userrole_implications: ImplicationGraph,
    pub role_implications: ImplicationGraph,
    pub domains: Domains,
    /// The CMS plugins that name a userrole, or once did.
    pub feature_gates: Vec<Item>,
    membership_index: OnceLock<MembershipIndex>,
    pub(super) team_words: OnceLock<Vec<Name>>,
}

impl Model {
    pub fn new(config: Config) -> Self {
        let userroles = Table::read(ItemKind::Userrole, &config);
        let roles = Table::read(ItemKind::Role, &config);
        let prefixes = Prefixes::of(&config);
        Self {
            users: Table::read(ItemKind::User, &config),
            groups: Table::read(ItemKind::Group, &config),
            userrole_implications: ImplicationGraph::new(&userroles, prop::USERROLES),
            role_implications: ImplicationGraph::new(&roles, prop::ROLES),
            domains: Domains::find(&config, &prefixes),
            feature_gates: gates::find_gates(&config),
            membership_index: OnceLock::new(),
            team_words: OnceLock::new(),
            prefixes,
            userroles,
            roles,
            config,
        }
    }

    /// It takes a pass over all users and memberships, so it is built on first use.
    pub(super) fn membership_index(&self) -> &MembershipIndex {
        self.membership_index.get_or_init(|| {
            MembershipIndex::new(&self.users, &self.groups, &self.userroles, |group| {
                self.is_ignored_group(group)
            })
        })
    }

    pub fn table(&self, kind: ItemKind) -> &Table {
        match kind {
            ItemKind::User => &self.users,
            ItemKind::Group => &self.groups,
            ItemKind::Userrole => &self.userroles,
            ItemKind::Role => &self.roles,
            ItemKind::Domain => &self.domains.table,
        }
    }

    /// A domain may also be named by its path.
    pub fn item(&self, kind: ItemKind, name: &str) -> Option<&Item> {
        if kind == ItemKind::Domain {
            self.domain(name).map(|domain| &domain.item)
        } else {
            self.table(kind).named(name)
        }
    }

    /// The domain with this name, or at this path.
    pub fn domain(&self, name: &str) -> Option<&Domain> {
        match self.domains.table.position(name) {
            Some(position) => Some(&self.domains[position]),
            None if name.starts_with('/') => self.domains.at(&NodePath::new(name)),
            None => None,
        }
    }

    /// Says that there is no such item, and which one may be meant.
    pub fn not_found_message(&self, kind: ItemKind, name: &str) -> String {
        let table = self.table(kind);
        // Domains that share a name go by their paths.
        let namesake = table
            .iter()
            .find(|item| kind == ItemKind::Domain && item.node.name == name);
        let meant = match namesake {
            Some(domain) => Some(domain.name.as_str()),
            None => names::nearest(name, table.names()),
        };
        match meant {
            Some(meant) => format!("there is no {kind} {name}; did you mean {meant}?"),
            None => format!("there is no {kind} {name}"),
        }
    }

    /// The configuration's node at a path, with its kind.
    pub fn kind_at(&self, path: &NodePath) -> Option<(NodeKind, &Arc<ConfigNode>)> {
        NodeKind::at(&self.config.root, path)
    }

    /// The user, group, userrole, role or domain that is at this path or above it.
    pub fn item_containing(&self, path: &NodePath) -> Option<(ItemKind, &Item)> {
        let mut ancestors = path.ancestors();
        self.item_at(path)
            .or_else(|| ancestors.find_map(|ancestor| self.item_at(&ancestor)))
    }

    fn item_at(&self, path: &NodePath) -> Option<(ItemKind, &Item)> {
        let (NodeKind::Item(kind), node) = self.kind_at(path)? else {
            return None;
        };
        let item = if kind == ItemKind::Domain {
            &self.domains.at(path)?.item
        } else {
            self.table(kind).named(&names::decode(&node.name))?
        };
        Some((kind, item))
    }

    /// A node in words, such as "authrole editor of domain content".
    pub fn describe(&self, path: &NodePath) -> String {
        match (self.kind_at(path), self.item_containing(path)) {
            (Some((NodeKind::Item(_), _)), Some((kind, item))) => format!("{kind} {}", item.name),
            (Some((part, node)), Some((kind, item))) => {
                let name = names::decode(&node.name);
                format!("{} {name} of {kind} {}", part.name(), item.name)
            }
            _ => match path.relative_to(gates::CMS) {
                Some(plugin) => format!("the gate of plugin {plugin}"),
                None => path.to_string(),
            },
        }
    }

    /// Whether the project creates the item, and not the platform or a dependency.
    pub fn is_created_by_project(&self, item: &Item) -> bool {
        let Some(origin) = item.node.origin() else {
            return false;
        };
        !item.node.is_partial() && self.config.module(origin.module()).is_writable()
    }

    pub(super) fn security_settings(&self) -> Option<&Arc<ConfigNode>> {
        self.config.node(CONFIGURATION)?.child("hippo:security")
    }

    /// How many folders deep a security provider keeps its users or groups.
    pub fn dirlevels(&self, kind: ItemKind, provider: &str) -> usize {
        self.configured_dirlevels(kind, provider)
            .unwrap_or(0)
            .min(MAX_DEPTH)
    }

    fn configured_dirlevels(&self, kind: ItemKind, provider: &str) -> Option<usize> {
        let name = match kind {
            ItemKind::User => "hipposys:userprovider",
            ItemKind::Group => "hipposys:groupprovider",
            ItemKind::Userrole | ItemKind::Role | ItemKind::Domain => return None,
        };
        let settings = self.security_settings()?.child(provider)?.child(name)?;
        settings.text("hipposys:dirlevels")?.parse().ok()
    }

    /// brXM does not look for groups deeper than `dirlevels`.
    pub fn is_ignored_group(&self, group: &Item) -> bool {
        !group.folder.ends_with("/hippo:groups")
            && group.folder.depth() - 2 > self.dirlevels(ItemKind::Group, group.provider())
    }

    /// Every property that can name an item of this kind, after the node that has it.
    pub fn properties_naming(
        &self,
        kind: ItemKind,
    ) -> impl Iterator<Item = (NodeKind, &Item, &'static str)> {
        let (of_items, of_authroles): (&[_], _) = match kind {
            ItemKind::User => (&[(ItemKind::Group, prop::MEMBERS)], Some(prop::USERS)),
            ItemKind::Group => (&[(ItemKind::Group, prop::GROUPS)], Some(prop::GROUPS)),
            ItemKind::Userrole => (
                &[
                    (ItemKind::User, prop::USERROLES),
                    (ItemKind::Group, prop::USERROLES),
                    (ItemKind::Userrole, prop::USERROLES),
                ],
                Some(prop::USERROLE),
            ),
            ItemKind::Role => (&[(ItemKind::Role, prop::ROLES)], Some(prop::ROLE)),
            ItemKind::Domain => (&[], None),
        };
        let mut properties = Vec::new();
        for &(owner, property) in of_items {
            for item in self.table(owner) {
                properties.push((NodeKind::Item(owner), item, property));
            }
        }
        if let Some(property) = of_authroles {
            for permission in self.domains.permissions() {
                properties.push((NodeKind::Authrole, permission.authrole, property));
            }
        }
        if kind == ItemKind::Userrole {
            for gate in &self.feature_gates {
                properties.push((NodeKind::Other, gate, prop::USERROLE));
            }
        }
        properties.into_iter()
    }

    /// Each implication between userroles, or between roles, that lies on a cycle: the name that
    /// implies, and the name that is implied.
    pub fn implications_on_cycles(&self, kind: ItemKind) -> BTreeSet<(&str, &str)> {
        let table = self.table(kind);
        let graph = if kind == ItemKind::Role {
            &self.role_implications
        } else {
            &self.userrole_implications
        };
        let mut implications = BTreeSet::new();
        for cycle in graph.cycles() {
            for &implied in &cycle {
                for &implying in graph.implied_by(implied) {
                    if cycle.binary_search(&implying).is_ok() {
                        implications.insert((&*table[implying].name, &*table[implied].name));
                    }
                }
            }
        }
        implications
    }
}
