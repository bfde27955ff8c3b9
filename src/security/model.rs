//! The security configuration, indexed for questions.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use super::domain::Domains;
use super::graph::Graph;
use super::index::Index;
use super::{Domain, Item, Kind, NodeKind, Table, gates, names, prop};
use crate::content::Prefixes;
use crate::hcm::{CONFIGURATION, Config, Name, Node, NodePath};
use crate::yaml::MAX_DEPTH;

#[derive(Debug)]
pub struct Model {
    pub config: Config,
    pub prefixes: Prefixes,
    pub users: Arc<Table>,
    pub groups: Arc<Table>,
    pub userroles: Arc<Table>,
    pub roles: Arc<Table>,
    pub implications: Arc<Graph>,
    pub role_implications: Graph,
    pub domains: Arc<Domains>,
    /// The CMS plugins that name a userrole, or once did.
    pub gates: Vec<Item>,
    pub(super) index: Arc<OnceLock<Index>>,
    /// The index of an earlier model that has these very groups, with the users that it was made for.
    pub(super) earlier_index: Option<(Arc<Table>, Arc<OnceLock<Index>>)>,
    pub(super) team_words: OnceLock<Vec<Name>>,
}

/// Whether two trees share all but their users, groups, userroles and roles.
fn same_outside_accounts(old: &Config, new: &Config) -> bool {
    let [old, new] = [old, new].map(|config| {
        let children =
            config.root.children.iter().chain(config.node(CONFIGURATION).into_iter().flat_map(|it| &it.children));
        let skipped = ["hippo:configuration", "hippo:users", "hippo:groups", "hippo:userroles", "hippo:roles"];
        children.filter(move |child| !skipped.contains(&&*child.name)).map(Arc::as_ptr)
    });
    old.eq(new)
}

impl Model {
    pub fn new(config: Config) -> Self {
        Self::build(config, None)
    }

    /// The model of a configuration derived from this one's. Untouched tables are shared.
    pub fn successor(&self, config: Config) -> Self {
        Self::build(config, Some(self))
    }

    fn build(config: Config, previous: Option<&Self>) -> Self {
        let unchanged = |kind: Kind| {
            let path = kind.folder();
            previous.filter(|model| model.config.node(&path).map(Arc::as_ptr) == config.node(&path).map(Arc::as_ptr))
        };
        let table = |kind: Kind, of: fn(&Self) -> &Arc<Table>| match unchanged(kind) {
            Some(model) => Arc::clone(of(model)),
            None => {
                Arc::new(Table::of_folder(kind, config.node(&kind.folder()), previous.map_or(&[], |model| of(model))))
            }
        };
        let (userroles, roles) = (table(Kind::Userrole, |m| &m.userroles), table(Kind::Role, |m| &m.roles));
        let settings = |config: &Config| config.node(CONFIGURATION)?.child("hippo:security").map(Arc::as_ptr);
        let indexed_alike = unchanged(Kind::User).and(unchanged(Kind::Group)).filter(|model| {
            (Arc::ptr_eq(&model.userroles, &userroles) || model.userroles.names().eq(userroles.names()))
                && settings(&model.config) == settings(&config)
        });
        let grouped_alike = unchanged(Kind::Group).filter(|model| settings(&model.config) == settings(&config));
        let earlier_index = grouped_alike.and_then(|model| match model.index.get() {
            Some(_) => Some((Arc::clone(&model.users), Arc::clone(&model.index))),
            None => model.earlier_index.clone(),
        });
        let prefixes = Prefixes::of(&config);
        Self {
            users: table(Kind::User, |model| &model.users),
            groups: table(Kind::Group, |model| &model.groups),
            implications: match unchanged(Kind::Userrole) {
                Some(model) => Arc::clone(&model.implications),
                None => Arc::new(Graph::new(&userroles, prop::USERROLES)),
            },
            role_implications: Graph::new(&roles, prop::ROLES),
            domains: match previous
                .filter(|model| model.prefixes == prefixes && same_outside_accounts(&model.config, &config))
            {
                Some(model) => Arc::clone(&model.domains),
                None => Arc::new(Domains::find(&config, &prefixes)),
            },
            gates: gates::find_gates(&config),
            index: indexed_alike.map(|model| Arc::clone(&model.index)).unwrap_or_default(),
            earlier_index,
            prefixes,
            team_words: OnceLock::new(),
            userroles,
            roles,
            config,
        }
    }

    pub fn table(&self, kind: Kind) -> &Table {
        match kind {
            Kind::User => &self.users,
            Kind::Group => &self.groups,
            Kind::Userrole => &self.userroles,
            Kind::Role => &self.roles,
            Kind::Domain => &self.domains.table,
        }
    }

    /// A domain may also be named by its path.
    pub fn item(&self, kind: Kind, name: &str) -> Option<&Item> {
        match kind {
            Kind::Domain => self.domain(name).map(|domain| &domain.item),
            _ => self.table(kind).named(name),
        }
    }

    pub fn domain(&self, name: &str) -> Option<&Domain> {
        let by_path = || name.starts_with('/').then(|| self.domains.at(&NodePath::new(name))).flatten();
        self.domains.table.position(name).map(|index| &self.domains[index]).or_else(by_path)
    }

    /// Says that there is no such item, and which one may be meant.
    pub fn not_found(&self, kind: Kind, name: &str) -> String {
        let same_name = |item: &&Item| kind == Kind::Domain && item.node.name == name;
        let meant = self.table(kind).iter().find(same_name).map(|item| item.name.as_str());
        match meant.or_else(|| names::nearest(name, self.table(kind).names())) {
            Some(nearest) => format!("there is no {kind} {name}; did you mean {nearest}?"),
            None => format!("there is no {kind} {name}"),
        }
    }

    pub fn kind_at(&self, path: &NodePath) -> Option<(NodeKind, &Arc<Node>)> {
        NodeKind::at(&self.config.root, path)
    }

    /// The user, group, userrole, role or domain that is at this path or holds it.
    pub fn item_around(&self, path: &NodePath) -> Option<(Kind, &Item)> {
        std::iter::once(path.clone()).chain(path.ancestors()).find_map(|path| match self.kind_at(&path)? {
            (NodeKind::Item(Kind::Domain), _) => Some((Kind::Domain, &self.domains.at(&path)?.item)),
            (NodeKind::Item(kind), node) => Some((kind, self.table(kind).named(&names::decode(&node.name))?)),
            _ => None,
        })
    }

    pub(super) fn security_settings(&self) -> Option<&Arc<Node>> {
        self.config.node(CONFIGURATION)?.child("hippo:security")
    }

    /// How many folders deep a provider keeps its users or groups.
    pub fn dirlevels(&self, kind: Kind, provider: &str) -> usize {
        let name = match kind {
            Kind::User => "hipposys:userprovider",
            Kind::Group => "hipposys:groupprovider",
            _ => return 0,
        };
        let settings = self.security_settings().and_then(|security| security.child(provider)?.child(name));
        settings.and_then(|node| node.text("hipposys:dirlevels")?.parse().ok()).unwrap_or(0).min(MAX_DEPTH)
    }

    /// brXM does not look for groups deeper than `dirlevels`.
    pub fn is_ignored_group(&self, group: &Item) -> bool {
        !group.folder.ends_with("/hippo:groups")
            && group.folder.depth() - 2 > self.dirlevels(Kind::Group, group.provider())
    }

    /// Every property that can name an item of this kind, with the node that has it.
    pub fn reference_slots(&self, kind: Kind) -> impl Iterator<Item = (NodeKind, &Item, &'static str)> {
        let (tables, on_authrole): (&[_], _) = match kind {
            Kind::User => (&[(Kind::Group, prop::MEMBERS)], Some(prop::USERS)),
            Kind::Group => (&[(Kind::Group, prop::GROUPS)], Some(prop::GROUPS)),
            Kind::Userrole => (
                &[(Kind::User, prop::USERROLES), (Kind::Group, prop::USERROLES), (Kind::Userrole, prop::USERROLES)],
                Some(prop::USERROLE),
            ),
            Kind::Role => (&[(Kind::Role, prop::ROLES)], Some(prop::ROLE)),
            Kind::Domain => (&[], None),
        };
        let items = tables.iter().flat_map(|&(holder, property)| {
            self.table(holder).iter().map(move |item| (NodeKind::Item(holder), item, property))
        });
        let authroles = on_authrole.into_iter().flat_map(|property| {
            self.domains.permissions().map(move |permission| (NodeKind::Authrole, permission.authrole, property))
        });
        let gates = self.gates.iter().filter(move |_| kind == Kind::Userrole);
        items.chain(authroles).chain(gates.map(|gate| (NodeKind::Other, gate, prop::USERROLE)))
    }

    /// Each implication between userroles, or between roles, that lies on a cycle.
    pub fn links_on_cycles(&self, kind: Kind) -> BTreeSet<(&str, &str)> {
        let table = self.table(kind);
        let graph = if kind == Kind::Role { &self.role_implications } else { &*self.implications };
        let mut links = BTreeSet::new();
        for cycle in graph.cycles() {
            for &to in &cycle {
                let on_cycle = graph.implied_by(to).iter().filter(|from| cycle.binary_search(from).is_ok());
                links.extend(on_cycle.map(|from| (&*table[*from].name, &*table[to].name)));
            }
        }
        links
    }

    /// A node in words, such as "authrole editor of domain content".
    pub fn describe(&self, path: &NodePath) -> String {
        match (self.kind_at(path), self.item_around(path)) {
            (Some((NodeKind::Item(_), _)), Some((kind, item))) => format!("{kind} {}", item.name),
            (Some((part, node)), Some((kind, item))) => {
                format!("{} {} of {kind} {}", part.name(), names::decode(&node.name), item.name)
            }
            _ => match path.below(gates::CMS) {
                Some(plugin) => format!("the gate of plugin {plugin}"),
                None => path.to_string(),
            },
        }
    }
}
