//! A domain rule. It matches a node if all its facets hold, unless brXM drops it for a name that it
//! cannot resolve.

use std::fmt;

use itertools::Itertools;

use super::facet::{Facet, FacetKind};
use super::facet_matching::AskingSubject;
use super::target::RuleTarget;
use super::verdict::Verdict;
use crate::content::{PrefixRegistration, Prefixes};
use crate::hcm::{Name, NodePath};
use crate::model::items::{Item, NodeKind};

#[derive(Debug)]
pub struct DomainRule {
    pub item: Item,
    /// Those about a path come first, and of each sort the ones with `equals` true.
    pub facets: Vec<Facet>,
    pub dropped_because: Option<DropReason>,
    /// It is dropped unless these prefixes are registered, which is not known.
    pub doubtful_prefixes: Vec<Name>,
}

/// Why brXM leaves a rule out of its domain.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum DropReason {
    UnregisteredPrefix(Name),
    /// A path with a doubled slash.
    EmptySegment,
}

impl fmt::Display for DropReason {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnregisteredPrefix(prefix) => {
                write!(out, "no module registers the prefix {prefix}")
            }
            Self::EmptySegment => write!(out, "its path has a doubled slash"),
        }
    }
}

impl DomainRule {
    pub(super) fn read(item: Item, federated_root: Option<&NodePath>, prefixes: &Prefixes) -> Self {
        let path = item.path();
        let mut facets = Vec::new();
        for child in &item.node.children {
            if NodeKind::Rule.of_child(child) == NodeKind::Facet {
                facets.push(Facet::read(Item::new(&path, child), federated_root));
            }
        }
        facets.sort_by_key(|facet| (facet.kind != FacetKind::Path, !facet.equals));

        let mut dropped_because = None;
        let mut doubtful_prefixes = Vec::new();
        for prefix in facets.iter().flat_map(Facet::prefixes) {
            let registration = prefixes.registration(prefix);
            if registration == PrefixRegistration::Unknown {
                doubtful_prefixes.push(Name::new(prefix));
            } else if registration == PrefixRegistration::No {
                dropped_because.get_or_insert(DropReason::UnregisteredPrefix(prefix.into()));
            }
        }
        doubtful_prefixes.sort();
        doubtful_prefixes.dedup();
        if facets.iter().any(Facet::has_empty_segment) {
            dropped_because.get_or_insert(DropReason::EmptySegment);
        }
        Self {
            item,
            facets,
            dropped_because,
            doubtful_prefixes,
        }
    }

    pub(super) fn is_dropped(&self) -> bool {
        self.dropped_because.is_some()
    }

    /// The paths that every matching node lies at or below.
    pub fn required_paths(&self) -> impl Iterator<Item = &NodePath> {
        self.facets
            .iter()
            .filter(|facet| facet.equals && facet.kind == FacetKind::Path)
            .filter_map(|facet| facet.referenced_path.as_ref())
    }

    /// A federated domain demands this of each rule. A dependency may supply the path of a rule or
    /// facet that is only partly known.
    pub(super) fn has_required_path(&self) -> bool {
        let mut facets = self.facets.iter();
        self.item.node.is_partial()
            || facets.any(|facet| facet.item.node.is_partial() || facet.gives_implicit_read())
    }

    pub fn matches(&self, target: &RuleTarget<'_>, asker: AskingSubject<'_>) -> Verdict {
        let is_partial = self.item.node.is_partial();
        if self.is_dropped() || (self.facets.is_empty() && !is_partial) {
            return Verdict::No;
        }
        let mut verdict = Verdict::Yes;
        for facet in &self.facets {
            verdict = verdict.and(facet.holds(target, asker));
            if verdict == Verdict::No {
                return Verdict::No;
            }
        }
        if is_partial || self.prefixes_in_doubt_after_match().next().is_some() {
            return Verdict::Maybe;
        }
        verdict
    }

    /// A node that has a name which the rule requires shows that this name's prefix is registered.
    fn prefixes_in_doubt_after_match(&self) -> impl Iterator<Item = &Name> {
        self.doubtful_prefixes.iter().filter(|prefix| {
            let required = self.facets.iter().filter(|facet| facet.is_requirement());
            !required
                .flat_map(Facet::prefixes)
                .contains(&prefix.as_str())
        })
    }

    /// What would have to be true for the rule to match, in words. `None` if it cannot match.
    pub fn conditions(
        &self,
        target: &RuleTarget<'_>,
        asker: AskingSubject<'_>,
    ) -> Option<Vec<String>> {
        if self.matches(target, asker) == Verdict::No {
            return None;
        }
        let mut conditions = Vec::new();
        for facet in &self.facets {
            if facet.holds(target, asker) == Verdict::Maybe {
                conditions.push(facet.in_words());
            }
        }
        if self.item.node.is_partial() {
            conditions.push("the conditions that a dependency supplies hold".to_owned());
        }
        for prefix in self.prefixes_in_doubt_after_match() {
            conditions.push(format!("a dependency registers the prefix {prefix}"));
        }
        Some(conditions)
    }

    /// The nodes that it matches, in words.
    pub fn in_words(&self) -> String {
        let mut conditions: Vec<_> = self.facets.iter().map(Facet::in_words).collect();
        if self.item.node.is_partial() {
            conditions.push("what its dependency demands".to_owned());
        }
        match &self.dropped_because {
            Some(reason) => format!("nothing: {reason}"),
            None if conditions.is_empty() => "nothing: it has no conditions".to_owned(),
            None => conditions.join(" and "),
        }
    }
}
