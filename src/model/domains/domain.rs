//! Domains: which nodes (their rules), and who holds which role there (their authroles).

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::facet::Facet;
use super::item::Item;
use super::names::{escaped_twin, originals};
use super::rule::Rule;
use super::rule_paths::RulePathTree;
use super::schema::{Kind, NodeKind, prop};
use super::table::Table;
use crate::content::Prefixes;
use crate::hcm::{CONFIGURATION, Config, Name, Node, NodePath, Origin};

#[derive(Debug)]
pub struct Domain {
    /// Named by its path where another domain has the same name.
    pub item: Item,
    pub path: NodePath,
    /// Where the paths of a federated domain start.
    pub federated_root: Option<NodePath>,
    pub rules: Vec<Rule>,
    pub authroles: Vec<Item>,
    /// Why brXM ignores the whole domain.
    pub ignored_because: Option<&'static str>,
}

impl Domain {
    /// Only where that is certain: a dependency may bind someone.
    pub fn grants_to_nobody(&self) -> bool {
        let binds = |authrole: &Item| {
            authrole.node.is_partial()
                || Permission {
                    domain: self,
                    authrole,
                }
                .bindings()
                .any(|it| !it.name.is_empty())
        };
        !self.item.node.is_partial() && !self.authroles.iter().any(binds)
    }

    fn read(folder: &NodePath, folder_node: &Node, node: &Arc<Node>, prefixes: &Prefixes) -> Self {
        let (item, path) = (Item::new(folder, node), folder.child(&node.name));
        let in_configuration = folder.is_within(CONFIGURATION);
        let federated = folder_node
            .primary_type()
            .map_or(!in_configuration, |ty| ty.contains("federated"));
        let federated_root = folder.parent().filter(|_| federated);
        let (mut rules, mut authroles) = (Vec::new(), Vec::new());
        for child in &node.children {
            match NodeKind::Item(Kind::Domain).of_child(child) {
                NodeKind::Authrole => authroles.push(Item::new(&path, child)),
                NodeKind::Rule => {
                    let rule_path = path.child(&child.name);
                    let facets = child
                        .children
                        .iter()
                        .filter(|it| NodeKind::Rule.of_child(it) == NodeKind::Facet);
                    let read =
                        |facet| Facet::read(Item::new(&rule_path, facet), federated_root.as_ref());
                    rules.push(Rule::new(
                        Item::new(&path, child),
                        facets.map(read).collect(),
                        prefixes,
                    ));
                }
                _ => {}
            }
        }
        let mut kept = rules.iter().filter(|rule| rule.dropped_because.is_none());
        let ignored_because = if federated && (in_configuration || folder.depth() < 2) {
            Some(
                "a federated folder counts only below a top-level node other than /hippo:configuration",
            )
        } else if !federated && folder.parent().as_deref() != Some(CONFIGURATION) {
            Some("a plain domain folder counts only directly under /hippo:configuration")
        } else if rules.is_empty() && !node.is_partial() {
            Some("it has no rules")
        } else if kept.clone().next().is_none() && !node.is_partial() {
            Some("each of its rules is dropped")
        } else if federated
            && !kept.all(|rule| rule.is_anchored() || !rule.doubtful_prefixes.is_empty())
        {
            Some("every rule of a federated domain needs a jcr:path facet with equals true")
        } else {
            None
        };
        Self {
            item,
            path,
            federated_root,
            rules,
            authroles,
            ignored_because,
        }
    }

    /// Whether the rule, unless it is dropped, makes brXM ignore the whole domain.
    fn is_spoilt_by(&self, rule: &Rule) -> bool {
        self.federated_root.is_some() && !rule.is_anchored()
    }

    /// Those that can give access.
    pub fn counted_rules(&self) -> impl Iterator<Item = &Rule> {
        let counts = |rule: &&Rule| rule.dropped_because.is_none() && !self.is_spoilt_by(rule);
        self.rules
            .iter()
            .filter(|_| self.ignored_because.is_none())
            .filter(counts)
    }

    /// The domain counts only if this prefix is not registered, which is not known.
    pub fn doubtful_prefix(&self) -> Option<&Name> {
        self.federated_root.as_ref()?;
        let spoiling = self
            .rules
            .iter()
            .filter(|rule| rule.dropped_because.is_none() && self.is_spoilt_by(rule));
        spoiling.flat_map(|rule| &rule.doubtful_prefixes).next()
    }

    /// Those that turn on who is asking.
    pub fn facets_about_the_asker(&self) -> impl Iterator<Item = &Facet> {
        self.counted_rules()
            .flat_map(|rule| &rule.facets)
            .filter(|facet| facet.depends_on_subject())
    }

    pub fn permissions(&self) -> impl Iterator<Item = Permission<'_>> {
        self.authroles.iter().map(|authrole| Permission {
            domain: self,
            authrole,
        })
    }

    /// Whether the name is listed only as the escaped form of another that is listed here.
    pub fn is_twin(&self, Binding { kind, name }: Binding<'_>) -> bool {
        let is_listed = |name: &str| {
            self.permissions()
                .flat_map(Permission::bindings)
                .any(|it| it == Binding { kind, name })
        };
        name.contains("_x") && originals(name).any(|original| is_listed(&original))
    }

    pub fn rule(&self, name: &str) -> Option<&Rule> {
        self.rules.iter().find(|rule| rule.item.name == name)
    }

    pub fn authrole(&self, name: &str) -> Option<&Item> {
        self.authroles.iter().find(|authrole| authrole.name == name)
    }
}

/// An authrole, with the domain that it applies to.
#[derive(Debug, Clone, Copy)]
pub struct Permission<'m> {
    pub domain: &'m Domain,
    pub authrole: &'m Item,
}

impl<'m> Permission<'m> {
    /// For an authrole that a missing dependency supplies, its name is all there is to go by.
    pub fn role(self) -> &'m str {
        self.authrole
            .node
            .text(prop::ROLE)
            .unwrap_or(&self.authrole.name)
    }

    pub fn in_words(self) -> String {
        format!("{} on {}", self.role(), self.domain.item.name)
    }

    pub fn bindings(self) -> impl Iterator<Item = Binding<'m>> {
        BINDING_PROPERTIES
            .into_iter()
            .flat_map(move |(kind, property)| {
                self.authrole
                    .names(property)
                    .map(move |name| Binding { kind, name })
            })
    }

    /// The line that lists the name.
    pub fn origin_of(self, binding: Binding<'_>) -> Option<Origin> {
        let (_, property) = BINDING_PROPERTIES
            .into_iter()
            .find(|(kind, _)| *kind == binding.kind)?;
        self.authrole
            .values(property)
            .iter()
            .rfind(|value| value.text == binding.name)
            .map(|value| value.origin)
    }
}

const BINDING_PROPERTIES: [(Kind, &str); 3] = [
    (Kind::Userrole, prop::USERROLE),
    (Kind::Group, prop::GROUPS),
    (Kind::User, prop::USERS),
];

/// A user, group or userrole that an authrole names.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Binding<'m> {
    pub kind: Kind,
    pub name: &'m str,
}

pub struct AuthrolePosition {
    pub domain: usize,
    pub authrole: usize,
}

#[derive(Debug)]
struct NumberedAuthrole {
    domain: usize,
    /// The first authrole of that domain that gives the same role.
    first_alike: usize,
}

#[derive(Debug)]
pub struct Domains {
    /// In the order of `table`.
    all: Vec<Domain>,
    pub table: Table,
    /// The folders that hold domains.
    pub folders: Vec<NodePath>,
    pub can_break_a_login: bool,
    by_path: FxHashMap<NodePath, usize>,
    /// Every authrole, in order. Its position here is its number.
    authroles: Vec<NumberedAuthrole>,
    /// For each domain, the number of its first authrole.
    first_authroles: Vec<usize>,
    /// The authroles of the domains that count, by what they name.
    by_binding: FxHashMap<(Kind, Name), Vec<usize>>,
    loose_names: OnceLock<Vec<(Kind, Name)>>,
    rule_paths: OnceLock<RulePathTree>,
}

impl Domains {
    pub fn find(config: &Config, prefixes: &Prefixes) -> Self {
        let (mut all, mut folders) = (Vec::new(), Vec::new());
        search(
            &NodePath::root(),
            &config.root,
            prefixes,
            &mut all,
            &mut folders,
        );
        let mut namesakes: FxHashMap<Name, usize> = FxHashMap::default();
        all.iter()
            .for_each(|domain| *namesakes.entry(domain.item.name.clone()).or_default() += 1);
        let plain_folder = Kind::Domain.folder();
        for domain in all
            .iter_mut()
            .filter(|it| namesakes[&it.item.name] > 1 && it.item.folder != plain_folder)
        {
            domain.item.name = Name::new(&*domain.path);
        }
        all.sort_by(|a, b| a.item.name.cmp(&b.item.name));
        let mut by_binding: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let (mut authroles, mut first_authroles, mut with_role) =
            (Vec::new(), Vec::new(), FxHashMap::default());
        for (position, domain) in all.iter().enumerate() {
            first_authroles.push(authroles.len());
            with_role.clear();
            for (permission, number) in domain.permissions().zip(authroles.len()..) {
                let first_alike = *with_role.entry(permission.role()).or_insert(number);
                authroles.push(NumberedAuthrole {
                    domain: position,
                    first_alike,
                });
                for Binding { kind, name } in permission
                    .bindings()
                    .filter(|_| domain.ignored_because.is_none())
                {
                    by_binding
                        .entry((kind, name.into()))
                        .or_default()
                        .push(number);
                }
            }
        }
        let can_break_a_login = all
            .iter()
            .flat_map(Domain::counted_rules)
            .any(|it| it.facets.iter().any(Facet::breaks_login));
        Self {
            table: Table::of_sorted(all.iter().map(|domain| domain.item.clone()).collect()),
            by_path: all
                .iter()
                .enumerate()
                .map(|(index, domain)| (domain.path.clone(), index))
                .collect(),
            authroles,
            first_authroles,
            can_break_a_login,
            by_binding,
            loose_names: OnceLock::new(),
            rule_paths: OnceLock::new(),
            folders,
            all,
        }
    }

    pub fn at(&self, path: &NodePath) -> Option<&Domain> {
        self.by_path.get(path).map(|index| &self.all[*index])
    }

    pub fn permissions(&self) -> impl Iterator<Item = Permission<'_>> {
        self.all.iter().flat_map(Domain::permissions)
    }

    pub fn authrole_count(&self) -> usize {
        self.authroles.len()
    }

    pub fn numbered(&self, number: usize) -> Permission<'_> {
        let position = self.authroles[number].domain;
        let domain = &self.all[position];
        Permission {
            domain,
            authrole: &domain.authroles[number - self.first_authroles[position]],
        }
    }

    /// The same for all authroles that give one role in one domain. `None` for an authrole of other domains than these.
    pub fn number_of_role(&self, Permission { domain, authrole }: Permission<'_>) -> Option<usize> {
        let number = self.first_authroles[self.all.element_offset(domain)?]
            + domain.authroles.element_offset(authrole)?;
        Some(self.authroles[number].first_alike)
    }

    /// Of the domain among all, and of the authrole in it.
    pub fn position_of(&self, Permission { domain, authrole }: Permission<'_>) -> AuthrolePosition {
        let positions = self
            .all
            .element_offset(domain)
            .zip(domain.authroles.element_offset(authrole));
        positions
            .map(|(domain, authrole)| AuthrolePosition { domain, authrole })
            .expect("a permission of another model")
    }

    pub fn rule_paths(&self) -> &RulePathTree {
        self.rule_paths.get_or_init(|| {
            let mut places = RulePathTree::default();
            for (domain, position) in self
                .all
                .iter()
                .zip(0..)
                .filter(|(domain, _)| domain.ignored_because.is_none())
            {
                domain
                    .counted_rules()
                    .for_each(|rule| places.add_rule(position, rule));
                if domain.item.node.is_partial() {
                    places.add_domain_from_here(position);
                }
            }
            places
        })
    }

    /// Whether this name alone makes brXM look at the domain: an authrole there must list its escaped form.
    pub fn is_picked_by(&self, domain: &Domain, Binding { kind, name }: Binding<'_>) -> bool {
        let twin = escaped_twin(name);
        self.naming(kind, twin.as_deref().unwrap_or(name))
            .any(|found| std::ptr::eq(found.domain, domain))
    }

    /// The listed names that bind only where another of the holder's names picks the domain.
    pub fn loose_names(&self) -> impl Iterator<Item = Binding<'_>> {
        let is_loose = |(kind, name): &&(Kind, Name)| {
            let picks = |found: Permission<'_>| {
                self.is_picked_by(found.domain, Binding { kind: *kind, name })
            };
            escaped_twin(name).is_some() && !self.naming(*kind, name).all(picks)
        };
        let names = self
            .loose_names
            .get_or_init(|| self.by_binding.keys().filter(is_loose).cloned().collect());
        names
            .iter()
            .map(|(kind, name)| Binding { kind: *kind, name })
    }

    pub fn numbers_naming(&self, kind: Kind, name: &str) -> &[usize] {
        self.by_binding
            .get(&(kind, name.into()))
            .map_or(&[], |numbers| numbers)
    }

    /// The authroles that name this user, group or userrole, in domains that count.
    pub fn naming(&self, kind: Kind, name: &str) -> impl Iterator<Item = Permission<'_>> + use<'_> {
        self.numbers_naming(kind, name)
            .iter()
            .map(|number| self.numbered(*number))
    }
}

impl std::ops::Deref for Domains {
    type Target = [Domain];

    fn deref(&self) -> &[Domain] {
        &self.all
    }
}

fn search(
    path: &NodePath,
    node: &Node,
    prefixes: &Prefixes,
    found: &mut Vec<Domain>,
    folders: &mut Vec<NodePath>,
) {
    for child in &node.children {
        match NodeKind::Other.of_child(child) {
            kind @ NodeKind::Folder(Kind::Domain) => {
                let folder = path.child(&child.name);
                let domains = child
                    .children
                    .iter()
                    .filter(|it| kind.of_child(it) == NodeKind::Item(Kind::Domain));
                found.extend(domains.map(|domain| Domain::read(&folder, child, domain, prefixes)));
                folders.push(folder);
            }
            NodeKind::Other if !child.children.is_empty() => {
                search(&path.child(&child.name), child, prefixes, found, folders)
            }
            _ => {}
        }
    }
}
