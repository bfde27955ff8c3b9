//! Domains: which nodes (their rules), and who holds which role there (their authroles).

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Facet, FacetKind, Item, Kind, Model, NodeKind, Subject, Table, prop};
use crate::hcm::{CONFIGURATION, Config, Name, Node, NodePath};

#[derive(Debug)]
pub struct Rule {
    pub item: Item,
    pub facets: Vec<Facet>,
}

impl Rule {
    /// The paths that every matching node lies at or below.
    pub fn anchors(&self) -> impl Iterator<Item = &NodePath> {
        let required = self.facets.iter().filter(|facet| facet.equals && facet.kind == FacetKind::Path);
        required.filter_map(|facet| facet.target.as_ref())
    }

    pub fn in_words(&self) -> String {
        let mut conditions: Vec<_> = self.facets.iter().map(Facet::in_words).collect();
        if self.item.node.is_partial() {
            conditions.push("what its dependency demands".to_owned());
        }
        if conditions.is_empty() { "nothing: it has no conditions".to_owned() } else { conditions.join(" and ") }
    }
}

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
            authrole.node.is_partial() || Permission { domain: self, authrole }.bindings().any(|it| !it.name.is_empty())
        };
        !self.item.node.is_partial() && !self.authroles.iter().any(binds)
    }

    fn read(folder: &NodePath, folder_node: &Node, node: &Arc<Node>) -> Self {
        let (item, path) = (Item::new(folder, node), folder.child(&node.name));
        let in_configuration = folder.is_within(CONFIGURATION);
        let federated = folder_node.primary_type().map_or(!in_configuration, |ty| ty.contains("federated"));
        let federated_root = folder.parent().filter(|_| federated);
        let (mut rules, mut authroles) = (Vec::new(), Vec::new());
        for child in &node.children {
            match NodeKind::Item(Kind::Domain).of_child(child) {
                NodeKind::Authrole => authroles.push(Item::new(&path, child)),
                NodeKind::Rule => {
                    let rule_path = path.child(&child.name);
                    let facets = child.children.iter().filter(|it| NodeKind::Rule.of_child(it) == NodeKind::Facet);
                    let read = |facet| Facet::read(Item::new(&rule_path, facet), federated_root.as_ref());
                    let mut facets: Vec<_> = facets.map(read).collect();
                    facets.sort_by_key(|facet| (facet.kind != FacetKind::Path, !facet.equals));
                    rules.push(Rule { item: Item::new(&path, child), facets });
                }
                _ => {}
            }
        }
        let is_anchored = |rule: &Rule| {
            rule.item.node.is_partial()
                || rule.facets.iter().any(|it| it.item.node.is_partial() || (it.kind == FacetKind::Path && it.equals))
        };
        let ignored_because = if federated && (in_configuration || folder.depth() < 2) {
            Some("a federated folder counts only below a top-level node other than /hippo:configuration")
        } else if !federated && folder.parent().as_deref() != Some(CONFIGURATION) {
            Some("a plain domain folder counts only directly under /hippo:configuration")
        } else if rules.is_empty() && !node.is_partial() {
            Some("it has no rules")
        } else if federated && !rules.iter().all(is_anchored) {
            Some("every rule of a federated domain needs a jcr:path facet with equals true")
        } else {
            None
        };
        Self { item, path, federated_root, rules, authroles, ignored_because }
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
        self.authrole.node.text(prop::ROLE).unwrap_or(&self.authrole.name)
    }

    pub fn in_words(self) -> String {
        format!("{} on {}", self.role(), self.domain.item.name)
    }

    pub fn bindings(self) -> impl Iterator<Item = Binding<'m>> {
        [(Kind::Userrole, prop::USERROLE), (Kind::Group, prop::GROUPS), (Kind::User, prop::USERS)]
            .into_iter()
            .flat_map(move |(kind, property)| self.authrole.names(property).map(move |name| Binding { kind, name }))
    }
}

/// A user, group or userrole that an authrole names.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Binding<'m> {
    pub kind: Kind,
    pub name: &'m str,
}

#[derive(Debug)]
pub struct Domains {
    /// In the order of `table`.
    all: Vec<Domain>,
    pub(super) table: Table,
    /// The folders that hold domains.
    pub folders: Vec<NodePath>,
    by_path: FxHashMap<NodePath, usize>,
    /// Domain and authrole, by what they name.
    by_binding: FxHashMap<(Kind, Name), Vec<(usize, usize)>>,
}

impl Domains {
    pub(super) fn find(config: &Config) -> Self {
        let (mut all, mut folders) = (Vec::new(), Vec::new());
        search(&NodePath::root(), &config.root, &mut all, &mut folders);
        let mut namesakes: FxHashMap<Name, usize> = FxHashMap::default();
        all.iter().for_each(|domain| *namesakes.entry(domain.item.name.clone()).or_default() += 1);
        let plain_folder = Kind::Domain.folder();
        for domain in all.iter_mut().filter(|it| namesakes[&it.item.name] > 1 && it.item.folder != plain_folder) {
            domain.item.name = Name::new(&*domain.path);
        }
        all.sort_by(|a, b| a.item.name.cmp(&b.item.name));
        let mut by_binding: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (domain_index, domain) in all.iter().enumerate() {
            for (index, authrole) in domain.authroles.iter().enumerate() {
                for Binding { kind, name } in (Permission { domain, authrole }).bindings() {
                    by_binding.entry((kind, name.into())).or_default().push((domain_index, index));
                }
            }
        }
        Self {
            table: Table::of_items(all.iter().map(|domain| domain.item.clone()).collect()),
            by_path: all.iter().enumerate().map(|(index, domain)| (domain.path.clone(), index)).collect(),
            by_binding,
            folders,
            all,
        }
    }

    pub fn at(&self, path: &NodePath) -> Option<&Domain> {
        self.by_path.get(path).map(|index| &self.all[*index])
    }

    pub fn permissions(&self) -> impl Iterator<Item = Permission<'_>> {
        self.all.iter().flat_map(|domain| domain.authroles.iter().map(move |authrole| Permission { domain, authrole }))
    }

    /// The authroles that name this user, group or userrole, in domains that count.
    pub fn naming(&self, kind: Kind, name: &str) -> impl Iterator<Item = Permission<'_>> + use<'_> {
        let found = self.by_binding.get(&(kind, name.into())).into_iter().flatten();
        let permissions = found.map(|&(domain, authrole)| (&self.all[domain], authrole));
        permissions
            .filter(|(domain, _)| domain.ignored_because.is_none())
            .map(|(domain, authrole)| Permission { domain, authrole: &domain.authroles[authrole] })
    }
}

impl std::ops::Deref for Domains {
    type Target = [Domain];

    fn deref(&self) -> &[Domain] {
        &self.all
    }
}

fn search(path: &NodePath, node: &Node, found: &mut Vec<Domain>, folders: &mut Vec<NodePath>) {
    for child in &node.children {
        match NodeKind::Other.of_child(child) {
            kind @ NodeKind::Folder(Kind::Domain) => {
                let folder = path.child(&child.name);
                let domains = child.children.iter().filter(|it| kind.of_child(it) == NodeKind::Item(Kind::Domain));
                found.extend(domains.map(|domain| Domain::read(&folder, child, domain)));
                folders.push(folder);
            }
            NodeKind::Other if !child.children.is_empty() => search(&path.child(&child.name), child, found, folders),
            _ => {}
        }
    }
}

impl Model {
    /// Each authrole that binds the subject, once, with the most direct reason. In order of domain.
    pub fn permissions_of<'m>(&'m self, subject: &Subject<'m>) -> Vec<(Permission<'m>, Binding<'m>)> {
        let user = subject.user.map(|name| Binding { kind: Kind::User, name });
        let groups = subject.groups.iter().map(|group| Binding { kind: Kind::Group, name: &group.name });
        let userroles = self.effective_userroles(subject).map(|it| Binding { kind: Kind::Userrole, name: &it.name });
        let bindings = user.into_iter().chain(groups).chain(userroles);
        let mut held: Vec<_> =
            bindings.flat_map(|by| self.domains.naming(by.kind, by.name).map(move |found| (found, by))).collect();
        held.sort_by_key(|(found, _)| (std::ptr::from_ref(found.domain), std::ptr::from_ref(found.authrole)));
        held.dedup_by_key(|(found, _)| std::ptr::from_ref(found.authrole));
        held
    }
}
