//! Whether the rules of one domain match one node.

use std::sync::Arc;

use super::context::AccessContext;
use super::path_node::PathNode;
use crate::hcm::NodePath;
use crate::model::{AskingSubject, Domain, DomainRule, Facet, Subject, Verdict};

/// The three ways in which a domain can apply to a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct DomainMatch {
    /// A rule matches the node itself.
    pub direct: Verdict,
    /// A rule's `jcr:path` is this node or lies below it, exists, and satisfies the whole rule.
    /// With `jcr:read` in the domain, this node and all its ancestors are then readable.
    pub implicit_read: Verdict,
    /// As `direct`, except that a part of a document takes the match of its document variant.
    /// brXM goes by this for privileges other than reading, provided that the node is readable.
    with_inheritance: Verdict,
}

impl DomainMatch {
    pub const NONE: Self = Self {
        direct: Verdict::No,
        implicit_read: Verdict::No,
        with_inheritance: Verdict::No,
    };

    /// Whether the domain's privileges other than reading apply to the node.
    pub fn gives_privileges(self, is_readable: Verdict) -> Verdict {
        match is_readable {
            Verdict::No => self.direct,
            Verdict::Maybe => self.direct.either(self.with_inheritance),
            Verdict::Yes => self.with_inheritance,
        }
    }
}

/// A domain that applies to a node in some way, or may do so.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct MatchedDomain {
    pub domain: usize,
    pub for_anyone: DomainMatch,
    /// If so, the domain has to be tried again for each asker.
    pub depends_on_asker: bool,
}

/// A `jcr:path` facet that names a node below the one being matched, or may do so.
pub(super) struct PathBelow<'m> {
    pub facet: &'m Facet,
    /// `None` if the facet has an identifier whose node is not known.
    pub path: Option<&'m NodePath>,
}

/// Tries one domain on the last of a list of nodes.
#[derive(Clone, Copy)]
pub(super) struct DomainMatcher<'a, 'm> {
    pub context: AccessContext<'m>,
    /// From the root down to the node being matched.
    pub nodes: &'a [PathNode<'m>],
    /// For each ancestor, the domains that match it for anyone, in order.
    pub matched_above: &'a [Arc<[MatchedDomain]>],
    pub domain: &'m Domain,
    pub domain_position: usize,
    /// Without an asker, a facet about the user gives `Maybe`.
    pub asker: AskingSubject<'a>,
}

impl<'a, 'm> DomainMatcher<'a, 'm> {
    pub fn node(self) -> &'a PathNode<'m> {
        &self.nodes[self.nodes.len() - 1]
    }

    pub fn evaluate(self) -> DomainMatch {
        let domain_counts = if self.domain.doubtful_prefix().is_some() {
            Verdict::Maybe
        } else {
            Verdict::Yes
        };
        let direct = self.any_rule_matches(self.node());
        DomainMatch {
            direct: direct.and(domain_counts),
            implicit_read: self.implicit_read(direct).and(domain_counts),
            with_inheritance: self.match_with_inheritance(direct).and(domain_counts),
        }
    }

    fn any_rule_matches(self, node: &PathNode<'m>) -> Verdict {
        let target = node.target(self.context);
        let rules = self.domain.effective_rules();
        Verdict::any(rules.map(|rule| rule.matches(&target, self.asker)))
            .or(self.unknown_rules_match(&node.path))
    }

    fn every_rule_surely_matches(self) -> bool {
        let target = self.node().target(self.context);
        let mut rules = self.domain.effective_rules();
        self.unknown_rules_match(target.path) == Verdict::No
            && rules.all(|rule| rule.matches(&target, self.asker) == Verdict::Yes)
    }

    /// A dependency that is not loaded may give the domain more rules than are known here.
    pub fn unknown_rules_match(self, path: &NodePath) -> Verdict {
        let root = self.domain.federated_root.as_ref();
        if self.domain.item.node.is_partial() && root.is_none_or(|root| path.is_within(root)) {
            Verdict::Maybe
        } else {
            Verdict::No
        }
    }

    fn match_with_inheritance(self, direct: Verdict) -> Verdict {
        let variants = &self.node().enclosing_variants;
        if variants.is_empty() {
            return direct;
        }
        // On a part of a document brXM tries only one of the rules, and it is not defined which.
        // If that one fails, it tries all of them on the variant.
        let on_the_part = if direct == Verdict::Yes && !self.every_rule_surely_matches() {
            Verdict::Maybe
        } else {
            direct
        };
        let is_surely_a_part = variants
            .iter()
            .any(|variant| variant.certainty == Verdict::Yes);
        let mut outcome = if is_surely_a_part { None } else { Some(direct) };
        for variant in variants {
            let as_its_part = on_the_part.or(self.matches_ancestor(variant.depth));
            outcome = Some(outcome.map_or(as_its_part, |other| other.either(as_its_part)));
        }
        outcome.unwrap_or(direct)
    }

    fn matches_ancestor(self, depth: usize) -> Verdict {
        if self.asker.is_some() {
            return self.any_rule_matches(&self.nodes[depth]);
        }
        // Most nodes are parts of a document, so its rules are not tried again for each of them.
        let matched = &self.matched_above[depth];
        match matched.binary_search_by_key(&self.domain_position, |matched| matched.domain) {
            Ok(found) => matched[found].for_anyone.direct,
            Err(_) => Verdict::No,
        }
    }

    fn implicit_read(self, direct: Verdict) -> Verdict {
        let node = self.node();
        let mut verdict = Verdict::No;
        if self.unknown_rules_below().is_some() {
            verdict = Verdict::Maybe;
        }
        for rule in self.domain.effective_rules() {
            if direct != Verdict::No && self.is_path_of(rule) {
                verdict = verdict.or(rule.matches(&node.target(self.context), self.asker));
            }
            for below in self.paths_below(rule) {
                verdict = verdict.or(self.exists_and_matches(below.path, rule));
            }
            if verdict == Verdict::Yes {
                break;
            }
        }
        verdict
    }

    fn is_path_of(self, rule: &DomainRule) -> bool {
        let path = Some(&self.node().path);
        let mut facets = rule.facets.iter();
        facets.any(|facet| facet.referenced_path.as_ref() == path && facet.gives_implicit_read())
    }

    fn exists_and_matches(self, path: Option<&NodePath>, rule: &DomainRule) -> Verdict {
        let Some(path) = path else {
            return Verdict::Maybe;
        };
        let matches = rule.matches(&self.context.target_at(path), self.asker);
        if self.context.is_known_to_exist(path) {
            matches
        } else {
            matches.and(Verdict::Maybe)
        }
    }

    /// The paths of a rule that can make this node readable as their ancestor.
    pub fn paths_below(self, rule: &'m DomainRule) -> impl Iterator<Item = PathBelow<'m>> {
        rule.facets.iter().filter_map(move |facet| {
            if !facet.gives_implicit_read() || facet.is_unresolved_path() {
                return None;
            }
            let path = facet.node_named(self.node().known);
            let may_be_below = match path {
                Some(path) => self.is_ancestor_of(path),
                None => !facet.item.node.is_partial(),
            };
            may_be_below.then_some(PathBelow { facet, path })
        })
    }

    /// The root of a partly known federated domain, if it lies below this node.
    pub fn unknown_rules_below(self) -> Option<&'m NodePath> {
        let root = self.domain.federated_root.as_ref()?;
        (self.domain.item.node.is_partial() && self.is_ancestor_of(root)).then_some(root)
    }

    fn is_ancestor_of(self, path: &NodePath) -> bool {
        let own = &self.node().path;
        path.len() > own.len() && path.is_within(own)
    }

    /// Whether a match that was evaluated without an asker could be another one for some asker.
    pub fn depends_on_asker(self, for_anyone: DomainMatch) -> bool {
        let node = self.node();
        self.domain.facets_about_the_asker().any(|facet| {
            let mut variants = node.enclosing_variants.iter();
            for_anyone.implicit_read != Verdict::No
                || self.facet_depends_on_asker(facet, node)
                || variants
                    .any(|variant| self.facet_depends_on_asker(facet, &self.nodes[variant.depth]))
        })
    }

    /// A facet that gives the same for anyone and for a user whom nothing names, gives it for all.
    fn facet_depends_on_asker(self, facet: &Facet, node: &PathNode<'m>) -> bool {
        let named_nowhere = Subject {
            user: Some("\0"),
            ..Subject::default()
        };
        let target = node.target(self.context);
        facet.holds(&target, None) != facet.holds(&target, Some((&named_nowhere, &[])))
    }
}
