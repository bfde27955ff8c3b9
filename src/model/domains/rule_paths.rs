//! The paths that domain rules name, as a tree. It tells which domains are worth trying at a node.

use std::collections::BTreeMap;

use super::facet::{Facet, FacetKind};
use super::rule::DomainRule;
use crate::hcm::{Name, NodePath};
use crate::yaml::MAX_DEPTH;

/// A path that a rule names, or an ancestor of one, with those below it.
///
/// Only two kinds of domain can apply to a node: those in `domains_from_here` of the node or of an
/// ancestor, and those in its own `domains_further_down`. Both list positions among the domains.
#[derive(Debug, Default)]
pub struct RulePathTree {
    children: BTreeMap<Name, RulePathTree>,
    /// The domains with a rule that can match only at or below this path. The root has those that
    /// can match anywhere.
    pub domains_from_here: Vec<usize>,
    /// The domains with a rule that can make this path readable, as an ancestor of the rule's own.
    pub domains_further_down: Vec<usize>,
}

impl RulePathTree {
    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.get(name)
    }

    /// In order.
    pub fn child_names(&self) -> impl Iterator<Item = &str> {
        self.children.keys().map(Name::as_str)
    }

    pub fn at(&self, path: &NodePath) -> Option<&Self> {
        path.segments().try_fold(self, Self::child)
    }

    /// Add the domains in order of position.
    pub(super) fn add_rule(&mut self, domain: usize, rule: &DomainRule) {
        for facet in rule.facets.iter().filter(|facet| names_a_node(facet)) {
            if let Some(path) = &facet.referenced_path {
                self.insert(path, facet.gives_implicit_read().then_some(domain));
            }
        }
        match deepest_required_path(rule) {
            Some(path) => self.insert(path, None).add_domain_from_here(domain),
            None => self.add_domain_from_here(domain),
        }
    }

    pub(super) fn add_domain_from_here(&mut self, domain: usize) {
        push_once(&mut self.domains_from_here, domain);
    }

    /// Adds a path, and records the domain that makes its ancestors readable, if there is one. A
    /// path is cut off at the depth that YAML can have, so that nothing recurses deeper.
    fn insert(&mut self, path: &NodePath, implicit_read_by: Option<usize>) -> &mut Self {
        let mut node = self;
        for name in path.segments().take(MAX_DEPTH) {
            if let Some(domain) = implicit_read_by {
                push_once(&mut node.domains_further_down, domain);
            }
            node = node.children.entry(name.into()).or_default();
        }
        node
    }
}

fn names_a_node(facet: &Facet) -> bool {
    matches!(facet.kind, FacetKind::Path | FacetKind::Uuid)
}

/// The rule matches nothing outside this path. `None` if it can apply anywhere.
fn deepest_required_path(rule: &DomainRule) -> Option<&NodePath> {
    let mut paths = Vec::new();
    for facet in &rule.facets {
        if names_a_node(facet) && facet.equals {
            // A facet without a path has an identifier, which could be that of any node.
            paths.push(facet.referenced_path.as_ref()?);
        }
    }
    paths.into_iter().max_by_key(|path| path.len())
}

fn push_once(domains: &mut Vec<usize>, domain: usize) {
    if domains.last() != Some(&domain) {
        domains.push(domain);
    }
}
