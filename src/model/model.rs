//! The security configuration, indexed for questions.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use super::domain::Domains;
use super::graph::Graph;
use super::index::{EarlierIndex, Index};
use super::lists::Lists;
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
    pub(super) earlier_index: Option<EarlierIndex>,
    pub(super) authroles_by_userrole: Arc<OnceLock<Lists>>,
    pub(super) team_words: Arc<OnceLock<Vec<Name>>>,
}

/// Whether two trees share all but their users, groups, userroles and roles.
fn same_outside_accounts(old: &Config, new: &Config) -> bool {
    let [old, new] = [old, new].map(|config| {
        let children = config.root.children.iter().chain(
            config
                .node(CONFIGURATION)
                .into_iter()
                .flat_map(|it| &it.children),
        );
        let skipped = [
            "hippo:configuration",
            "hippo:users",
            "hippo:groups",
            "hippo:userroles",
            "hippo:roles",
        ];
        children
            .filter(move |child| !skipped.contains(&&*child.name))
            .map(Arc::as_ptr)
    });
    old.eq(new)
}

impl Model {
    pub fn new(config: Config) -> Self {
        Self::build(config, None)
    }

    /// The model of a configuration derived from this one's. It shares all that the change leaves as it was.
    pub fn successor(&self, config: Config) -> Self {
        Self::build(config, Some(self))
    }

    fn build(config: Config, previous: Option<&Self>) -> Self {
        let unchanged = |kind: Kind| {
            let path = kind.folder();
            previous.filter(|model| {
                model.config.node(&path).map(Arc::as_ptr) == config.node(&path).map(Arc::as_ptr)
            })
        };
        let table = |kind: Kind, of: fn(&Self) -> &Arc<Table>| match unchanged(kind) {
            Some(model) => Arc::clone(of(model)),
            None => {
                let folder = config.node(&kind.folder());
                let derived = |model: &Self| {
                    of(model).successor(kind, [model.config.node(&kind.folder()), folder])
                };
                Arc::new(previous.map_or_else(|| Table::of_folder(kind, folder), derived))
            }
        };
        let (userroles, roles) = (
            table(Kind::Userrole, |m| &m.userroles),
            table(Kind::Role, |m| &m.roles),
        );
        let prefixes = Prefixes::of(&config);
        let mut model = Self {
            users: table(Kind::User, |model| &model.users),
            groups: table(Kind::Group, |model| &model.groups),
            implications: match unchanged(Kind::Userrole) {
                Some(model) => Arc::clone(&model.implications),
                None => Arc::new(Graph::new(&userroles, prop::USERROLES)),
            },
            role_implications: Graph::new(&roles, prop::ROLES),
            domains: match previous.filter(|model| {
                model.prefixes == prefixes && same_outside_accounts(&model.config, &config)
            }) {
                Some(model) => Arc::clone(&model.domains),
                None => Arc::new(Domains::find(&config, &prefixes)),
            },
            gates: gates::find_gates(&config),
            index: Arc::default(),
            earlier_index: None,
            authroles_by_userrole: Arc::default(),
            team_words: Arc::default(),
            prefixes,
            userroles,
            roles,
            config,
        };
        previous
            .into_iter()
            .for_each(|previous| model.take_over_lookups(previous));
        model
    }

    /// Those that would come out the same here.
    fn take_over_lookups(&mut self, previous: &Self) {
        let is_same = |kind| std::ptr::eq(self.table(kind), previous.table(kind));
        let [same_users, same_groups, same_roles, same_domains] =
            [Kind::User, Kind::Group, Kind::Role, Kind::Domain].map(is_same);
        let same_userrole_names = self.userroles.has_names_of(&previous.userroles);
        if self.security_settings().map(Arc::as_ptr)
            == previous.security_settings().map(Arc::as_ptr)
        {
            let (users, groups) = (Arc::clone(&previous.users), Arc::clone(&previous.groups));
            self.earlier_index = match previous.index.get() {
                Some(_) => Some(EarlierIndex {
                    users,
                    groups,
                    index: Arc::clone(&previous.index),
                }),
                None => previous.earlier_index.clone(),
            };
            if same_users && same_groups && same_userrole_names {
                self.index = Arc::clone(&previous.index);
            }
        }
        if same_domains && same_userrole_names {
            self.authroles_by_userrole = Arc::clone(&previous.authroles_by_userrole);
        }
        let keeps_owner = |at: usize| {
            self.is_the_projects(&self.groups[at]) == previous.is_the_projects(&previous.groups[at])
        };
        if same_domains
            && same_roles
            && self.groups.has_names_of(&previous.groups)
            && self
                .groups
                .changed_since(&previous.groups)
                .into_iter()
                .all(keeps_owner)
        {
            self.team_words = Arc::clone(&previous.team_words);
        }
    }

    /// Whether the project creates it, and not the platform or a dependency.
    pub fn is_the_projects(&self, item: &Item) -> bool {
        !item.node.is_partial()
            && item
                .node
                .origin()
                .is_some_and(|it| self.config.module(it.module()).is_writable())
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
        let by_path = || {
            name.starts_with('/')
                .then(|| self.domains.at(&NodePath::new(name)))
                .flatten()
        };
        self.domains
            .table
            .position(name)
            .map(|index| &self.domains[index])
            .or_else(by_path)
    }

    /// Says that there is no such item, and which one may be meant.
    pub fn not_found(&self, kind: Kind, name: &str) -> String {
        let same_name = |item: &&Item| kind == Kind::Domain && item.node.name == name;
        let meant = self
            .table(kind)
            .iter()
            .find(same_name)
            .map(|item| item.name.as_str());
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
        std::iter::once(path.clone())
            .chain(path.ancestors())
            .find_map(|path| match self.kind_at(&path)? {
                (NodeKind::Item(Kind::Domain), _) => {
                    Some((Kind::Domain, &self.domains.at(&path)?.item))
                }
                (NodeKind::Item(kind), node) => {
                    Some((kind, self.table(kind).named(&names::decode(&node.name))?))
                }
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
        let settings = self
            .security_settings()
            .and_then(|security| security.child(provider)?.child(name));
        settings
            .and_then(|node| node.text("hipposys:dirlevels")?.parse().ok())
            .unwrap_or(0)
            .min(MAX_DEPTH)
    }

    /// brXM does not look for groups deeper than `dirlevels`.
    pub fn is_ignored_group(&self, group: &Item) -> bool {
        !group.folder.ends_with("/hippo:groups")
            && group.folder.depth() - 2 > self.dirlevels(Kind::Group, group.provider())
    }

    /// Every property that can name an item of this kind, with the node that has it.
    pub fn reference_slots(
        &self,
        kind: Kind,
    ) -> impl Iterator<Item = (NodeKind, &Item, &'static str)> {
        let (tables, on_authrole): (&[_], _) = match kind {
            Kind::User => (&[(Kind::Group, prop::MEMBERS)], Some(prop::USERS)),
            Kind::Group => (&[(Kind::Group, prop::GROUPS)], Some(prop::GROUPS)),
            Kind::Userrole => (
                &[
                    (Kind::User, prop::USERROLES),
                    (Kind::Group, prop::USERROLES),
                    (Kind::Userrole, prop::USERROLES),
                ],
                Some(prop::USERROLE),
            ),
            Kind::Role => (&[(Kind::Role, prop::ROLES)], Some(prop::ROLE)),
            Kind::Domain => (&[], None),
        };
        let items = tables.iter().flat_map(|&(holder, property)| {
            self.table(holder)
                .iter()
                .map(move |item| (NodeKind::Item(holder), item, property))
        });
        let authroles = on_authrole.into_iter().flat_map(|property| {
            self.domains
                .permissions()
                .map(move |permission| (NodeKind::Authrole, permission.authrole, property))
        });
        let gates = self.gates.iter().filter(move |_| kind == Kind::Userrole);
        items
            .chain(authroles)
            .chain(gates.map(|gate| (NodeKind::Other, gate, prop::USERROLE)))
    }

    /// Each implication between userroles, or between roles, that lies on a cycle.
    pub fn links_on_cycles(&self, kind: Kind) -> BTreeSet<(&str, &str)> {
        let table = self.table(kind);
        let graph = if kind == Kind::Role {
            &self.role_implications
        } else {
            &*self.implications
        };
        let mut links = BTreeSet::new();
        for cycle in graph.cycles() {
            for &to in &cycle {
                let on_cycle = graph
                    .implied_by(to)
                    .iter()
                    .filter(|from| cycle.binary_search(from).is_ok());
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
                format!(
                    "{} {} of {kind} {}",
                    part.name(),
                    names::decode(&node.name),
                    item.name
                )
            }
            _ => match path.below(gates::CMS) {
                Some(plugin) => format!("the gate of plugin {plugin}"),
                None => path.to_string(),
            },
        }
    }
}
