//! All domains of a configuration, and the lookups into them.

use std::sync::OnceLock;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::domain::{Binding, Domain, Permission};
use super::rule_paths::RulePathTree;
use crate::content::Prefixes;
use crate::hcm::{Config, ConfigNode, Name, NodePath};
use crate::model::items::names::escaped_twin;
use crate::model::items::{ItemKind, NodeKind, Table};

/// A slice of all domains, plain and federated, in order of name.
#[derive(Debug, Default)]
pub struct Domains {
    all: Vec<Domain>,
    /// The same domains in the same order, as items.
    pub table: Table,
    /// The folders that hold domains.
    pub folders: Vec<NodePath>,
    /// Whether any domain has a facet on which login fails.
    pub can_break_a_login: bool,
    by_path: FxHashMap<NodePath, usize>,
    /// The authroles that list a name, in order. Domains that brXM ignores are left out.
    by_listed_name: FxHashMap<ItemKind, FxHashMap<Name, Vec<AuthrolePosition>>>,
    rule_paths: OnceLock<RulePathTree>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct AuthrolePosition {
    /// Among all domains.
    pub domain: usize,
    /// Among the authroles of that domain.
    pub authrole: usize,
}

impl Domains {
    pub fn find(config: &Config, prefixes: &Prefixes) -> Self {
        let mut domains = Self::default();
        domains.search(&NodePath::root(), &config.root, prefixes);
        domains.name_namesakes_by_path();
        domains.all.sort_by(|a, b| a.item.name.cmp(&b.item.name));
        domains.build_lookups();
        domains
    }

    fn search(&mut self, path: &NodePath, node: &ConfigNode, prefixes: &Prefixes) {
        for child in &node.children {
            let kind = NodeKind::Other.of_child(child);
            if kind == NodeKind::Folder(ItemKind::Domain) {
                self.read_folder(path.child(&child.name), child, prefixes);
            } else if kind == NodeKind::Other && !child.children.is_empty() {
                self.search(&path.child(&child.name), child, prefixes);
            }
        }
    }

    fn read_folder(&mut self, path: NodePath, folder: &ConfigNode, prefixes: &Prefixes) {
        for child in &folder.children {
            if NodeKind::Folder(ItemKind::Domain).of_child(child)
                == NodeKind::Item(ItemKind::Domain)
            {
                self.all.push(Domain::read(&path, folder, child, prefixes));
            }
        }
        self.folders.push(path);
    }

    /// Of domains that share a name, only the one in the standard folder keeps it.
    fn name_namesakes_by_path(&mut self) {
        let uses = self.all.iter().counts_by(|domain| domain.item.name.clone());
        let standard_folder = ItemKind::Domain.folder();
        for domain in &mut self.all {
            if uses[&domain.item.name] > 1 && domain.item.folder != standard_folder {
                domain.item.name = Name::new(&*domain.path);
            }
        }
    }

    fn build_lookups(&mut self) {
        self.table = Table::of_sorted(self.all.iter().map(|domain| domain.item.clone()).collect());
        for (domain_position, domain) in self.all.iter().enumerate() {
            self.by_path.insert(domain.path.clone(), domain_position);
            if domain.ignored_because.is_some() {
                continue;
            }
            self.can_break_a_login |= domain.facet_that_breaks_login().is_some();
            for (authrole_position, permission) in domain.permissions().enumerate() {
                let position = AuthrolePosition {
                    domain: domain_position,
                    authrole: authrole_position,
                };
                for Binding { kind, name } in permission.bindings() {
                    let by_name = self.by_listed_name.entry(kind).or_default();
                    by_name.entry(name.into()).or_default().push(position);
                }
            }
        }
    }

    pub fn at(&self, path: &NodePath) -> Option<&Domain> {
        self.by_path.get(path).map(|position| &self.all[*position])
    }

    pub fn permissions(&self) -> impl Iterator<Item = Permission<'_>> {
        self.all.iter().flat_map(Domain::permissions)
    }

    pub fn permission_at(&self, position: AuthrolePosition) -> Permission<'_> {
        let domain = &self.all[position.domain];
        Permission {
            domain,
            authrole: &domain.authroles[position.authrole],
        }
    }

    /// The permission must be one of these domains.
    pub fn position_of(&self, Permission { domain, authrole }: Permission<'_>) -> AuthrolePosition {
        let foreign = "a permission of another model";
        AuthrolePosition {
            domain: self.all.element_offset(domain).expect(foreign),
            authrole: domain.authroles.element_offset(authrole).expect(foreign),
        }
    }

    /// The authroles that list this user, group or userrole, in the domains that brXM uses.
    pub fn permissions_listing(
        &self,
        kind: ItemKind,
        name: &str,
    ) -> impl Iterator<Item = Permission<'_>> + use<'_> {
        let positions = self.positions_naming(kind, name).iter();
        positions.map(|position| self.permission_at(*position))
    }

    pub(in crate::model) fn positions_naming(
        &self,
        kind: ItemKind,
        name: &str,
    ) -> &[AuthrolePosition] {
        let by_name = self.by_listed_name.get(&kind);
        by_name
            .and_then(|by_name| by_name.get(name))
            .map_or(&[], Vec::as_slice)
    }

    /// Whether this name alone makes brXM's query select the domain. For that, an authrole there
    /// must list its escaped form.
    pub fn is_preselected_by(&self, domain: &Domain, Binding { kind, name }: Binding<'_>) -> bool {
        let twin = escaped_twin(name);
        self.permissions_listing(kind, twin.as_deref().unwrap_or(name))
            .any(|permission| std::ptr::eq(permission.domain, domain))
    }

    pub fn rule_paths(&self) -> &RulePathTree {
        self.rule_paths.get_or_init(|| {
            let mut root = RulePathTree::default();
            for (position, domain) in self.all.iter().enumerate() {
                for rule in domain.effective_rules() {
                    root.add_rule(position, rule);
                }
                // The rules that a dependency supplies could match anywhere.
                if domain.item.node.is_partial() && domain.ignored_because.is_none() {
                    root.add_domain_from_here(position);
                }
            }
            root
        })
    }
}

impl std::ops::Deref for Domains {
    type Target = [Domain];

    fn deref(&self) -> &[Domain] {
        &self.all
    }
}
