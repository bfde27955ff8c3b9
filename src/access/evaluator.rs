//! Walks from the root to a node, and joins the domains that match with a holder's authroles.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use itertools::Either;
use smallvec::SmallVec;

use super::context::AccessContext;
use super::domain_matcher::{DomainMatch, DomainMatcher, MatchedDomain};
use super::effective::{AppliedAuthrole, EffectiveAccess};
use super::holder::{BoundAuthrole, BoundAuthroles, Holder};
use super::path_node::PathNode;
use crate::hcm::NodePath;
use crate::model::{AskingSubject, Domain, RulePathTree, StatedFacts, Subject, Verdict};

/// Is positioned at one node, and answers what a holder can do there.
///
/// It remembers which domains match each ancestor. That does not depend on the holder, so asking
/// for another holder, or moving to a node nearby, repeats little work.
#[derive(Clone)]
pub struct PathEvaluator<'m> {
    pub(super) context: AccessContext<'m>,
    /// The positions of the domains that are tried.
    relevant_domains: FixedBitSet,
    /// From the root down to the current node.
    pub(super) nodes: Vec<PathNode<'m>>,
    /// One for each of `nodes`.
    candidates: Vec<Candidates<'m>>,
    /// For each of `nodes`, the domains that match it, in order. Copies of an evaluator share these.
    matched: Vec<Arc<[MatchedDomain]>>,
}

/// What tells which domains are worth trying at a node and below it.
#[derive(Clone)]
struct Candidates<'m> {
    /// The paths that rules name at and below the node.
    rule_paths: Option<&'m RulePathTree>,
    /// The domains with a rule whose path, if it has one, is this node or an ancestor. In order.
    in_scope: Vec<usize>,
}

/// A borrowed holder. Without a subject, it stands for anyone who has these authroles.
#[derive(Clone, Copy)]
pub(super) struct HolderRef<'h> {
    pub authroles: &'h BoundAuthroles,
    pub subject: Option<&'h Subject<'h>>,
}

impl<'h> From<&'h Holder<'h>> for HolderRef<'h> {
    fn from(holder: &'h Holder<'h>) -> Self {
        Self {
            authroles: &holder.authroles,
            subject: Some(&holder.subject),
        }
    }
}

/// What the domains that give someone `jcr:read` say of one node.
struct ReadMatch {
    direct: Verdict,
    implicit: Verdict,
}

impl<'m> PathEvaluator<'m> {
    /// Starts at the root, and tries every domain.
    pub fn for_anyone(context: AccessContext<'m>) -> Self {
        let mut domains = FixedBitSet::with_capacity(context.model.domains.len());
        domains.insert_range(..);
        Self::at_root(context, domains)
    }

    /// Starts at the root, and tries only the domains of these holders. Ask it about no others.
    pub fn for_holders<'h, 'n: 'h>(
        context: AccessContext<'m>,
        holders: impl IntoIterator<Item = &'h Holder<'n>>,
    ) -> Self {
        let mut domains = FixedBitSet::with_capacity(context.model.domains.len());
        for holder in holders {
            domains.extend(holder.authroles.domains());
        }
        Self::at_root(context, domains)
    }

    fn at_root(context: AccessContext<'m>, relevant_domains: FixedBitSet) -> Self {
        let mut evaluator = Self {
            context,
            relevant_domains,
            nodes: Vec::new(),
            candidates: Vec::new(),
            matched: Vec::new(),
        };
        let rule_paths = context.model.domains.rule_paths();
        evaluator.push(PathNode::root(context), Some(rule_paths), Vec::new());
        evaluator
    }

    pub fn go_to(&mut self, path: &NodePath) -> &mut Self {
        let shared_depth = std::iter::zip(path.segments(), &self.nodes[1..])
            .take_while(|(name, node)| *name == node.path.name())
            .count();
        self.go_up_to(shared_depth);
        for name in path.segments().skip(shared_depth) {
            self.go_to_child(name);
        }
        self
    }

    pub(super) fn go_up_to(&mut self, depth: usize) {
        self.nodes.truncate(depth + 1);
        self.candidates.truncate(depth + 1);
        self.matched.truncate(depth + 1);
    }

    pub(super) fn go_to_child(&mut self, name: &str) {
        self.go_down(name, None);
    }

    /// The facts overrule what is known of the child, which need not exist.
    pub(super) fn go_to_supposed_child(&mut self, name: &str, facts: StatedFacts) {
        self.go_down(name, Some(Arc::new(facts)));
    }

    fn go_down(&mut self, name: &str, supposed: Option<Arc<StatedFacts>>) {
        let parent = &self.candidates[self.depth()];
        let rule_paths = parent.rule_paths.and_then(|paths| paths.child(name));
        let child = self.node().child(self.context, name, supposed);
        self.push(child, rule_paths, parent.in_scope.clone());
    }

    /// Makes a node the current one, and finds the domains that match it.
    fn push(
        &mut self,
        node: PathNode<'m>,
        rule_paths: Option<&'m RulePathTree>,
        mut in_scope: Vec<usize>,
    ) {
        self.nodes.push(node);
        let matched = match rule_paths {
            None => self.matched_among(&in_scope),
            Some(rule_paths) => {
                self.add_relevant(&mut in_scope, &rule_paths.domains_from_here);
                let mut candidates = in_scope.clone();
                self.add_relevant(&mut candidates, &rule_paths.domains_further_down);
                self.matched_among(&candidates)
            }
        };
        self.matched.push(matched.into());
        self.candidates.push(Candidates {
            rule_paths,
            in_scope,
        });
    }

    fn add_relevant(&self, domains: &mut Vec<usize>, more: &[usize]) {
        let is_relevant = |domain: &&usize| self.relevant_domains.contains(**domain);
        domains.extend(more.iter().filter(is_relevant));
        domains.sort_unstable();
        domains.dedup();
    }

    fn matched_among(&self, candidates: &[usize]) -> Vec<MatchedDomain> {
        let mut matched = Vec::new();
        for &domain in candidates {
            let matcher = self.matcher(self.depth(), domain, None);
            let for_anyone = matcher.evaluate();
            if for_anyone != DomainMatch::NONE {
                matched.push(MatchedDomain {
                    domain,
                    for_anyone,
                    depends_on_asker: matcher.depends_on_asker(for_anyone),
                });
            }
        }
        matched
    }

    /// What the holder can do at the current node.
    pub fn effective_access(&self, holder: &Holder<'_>) -> EffectiveAccess {
        self.access_of(holder.into())
    }

    pub(super) fn access_of(&self, holder: HolderRef<'_>) -> EffectiveAccess {
        let read = self.read_match(self.depth(), holder);
        // The ancestors matter only if a direct match is what makes the node readable.
        let is_parent_readable = if read.direct > read.implicit {
            self.is_parent_readable(holder)
        } else {
            Verdict::Yes
        };
        self.access_given_parent(holder, is_parent_readable)
    }

    pub(super) fn access_given_parent(
        &self,
        holder: HolderRef<'_>,
        is_parent_readable: Verdict,
    ) -> EffectiveAccess {
        let matches: SmallVec<[_; 8]> = self.authrole_matches(self.depth(), holder).collect();
        let reading = || matches.iter().filter(|(bound, _)| bound.role.gives_read);
        let has_direct_read = Verdict::any(reading().map(|(_, matched)| matched.direct));
        let has_implicit_read = Verdict::any(reading().map(|(_, matched)| matched.implicit_read));
        let is_readable = has_implicit_read.or(has_direct_read.and(is_parent_readable));

        let mut applied = SmallVec::new();
        for (&authrole, matched) in matches {
            let certainty = matched.gives_privileges(is_readable);
            if certainty != Verdict::No {
                applied.push(AppliedAuthrole {
                    authrole,
                    certainty,
                });
            }
        }
        EffectiveAccess {
            is_readable,
            has_direct_read,
            applied,
        }
    }

    /// The parent is readable if there is an unbroken line of direct matches from it up to a node
    /// with implicit read, or up to the root, which needs no match.
    fn is_parent_readable(&self, holder: HolderRef<'_>) -> Verdict {
        let mut is_readable = Verdict::No;
        let mut is_line_unbroken = Verdict::Yes;
        for depth in (1..self.depth()).rev() {
            let read = self.read_match(depth, holder);
            is_readable = is_readable.or(is_line_unbroken.and(read.implicit));
            is_line_unbroken = is_line_unbroken.and(read.direct);
            if is_readable >= is_line_unbroken {
                return is_readable;
            }
        }
        is_line_unbroken
    }

    /// Whether the ancestor at this depth would be readable if its own ancestors were.
    pub(super) fn has_read_at(&self, depth: usize, holder: HolderRef<'_>) -> Verdict {
        let read = self.read_match(depth, holder);
        read.direct.or(read.implicit)
    }

    /// It stops at the first certain implicit read, after which `direct` makes no difference.
    fn read_match(&self, depth: usize, holder: HolderRef<'_>) -> ReadMatch {
        let mut read = ReadMatch {
            direct: Verdict::No,
            implicit: Verdict::No,
        };
        for (authrole, matched) in self.authrole_matches(depth, holder) {
            if authrole.role.gives_read {
                read.direct = read.direct.or(matched.direct);
                read.implicit = read.implicit.or(matched.implicit_read);
            }
            if read.implicit == Verdict::Yes {
                break;
            }
        }
        read
    }

    /// Each of someone's authroles whose domain matches the node at this depth, with that match.
    fn authrole_matches<'h>(
        &self,
        depth: usize,
        holder: HolderRef<'h>,
    ) -> impl Iterator<Item = (&'h BoundAuthrole, DomainMatch)> {
        let matched = &self.matched[depth];
        // Either list can have every domain of the project, so the loop is over the shorter one.
        let shared = if matched.len() <= holder.authroles.count() {
            Either::Left(matched.iter())
        } else {
            Either::Right(holder.authroles.domains().filter_map(move |domain| {
                let found = matched.binary_search_by_key(&domain, |matched| matched.domain);
                Some(&matched[found.ok()?])
            }))
        };
        shared.flat_map(move |matched| {
            let authroles = holder.authroles.in_domain(matched.domain);
            let domain_match = match holder.subject {
                Some(subject) if matched.depends_on_asker && !authroles.is_empty() => {
                    self.match_for_subject(depth, matched.domain, subject, authroles)
                }
                _ => matched.for_anyone,
            };
            authroles.iter().map(move |bound| (bound, domain_match))
        })
    }

    /// Tries a domain whose rules mention `__user__`, `__group__` or `__role__`.
    fn match_for_subject(
        &self,
        depth: usize,
        domain: usize,
        subject: &Subject<'_>,
        authroles: &[BoundAuthrole],
    ) -> DomainMatch {
        let model = self.context.model;
        let permissions = authroles.iter().map(|bound| bound.permission(model));
        let roles = model.roles_for_role_facet(&model.domains[domain], permissions);
        self.matcher(depth, domain, Some((subject, &roles)))
            .evaluate()
    }

    pub(super) fn matcher<'a>(
        &'a self,
        depth: usize,
        domain: usize,
        asker: AskingSubject<'a>,
    ) -> DomainMatcher<'a, 'm> {
        DomainMatcher {
            context: self.context,
            nodes: &self.nodes[..=depth],
            matched_above: &self.matched[..depth],
            domain: &self.context.model.domains[domain],
            domain_position: domain,
            asker,
        }
    }

    pub(super) fn depth(&self) -> usize {
        self.nodes.len() - 1
    }

    pub(super) fn node(&self) -> &PathNode<'m> {
        &self.nodes[self.depth()]
    }

    /// The paths that rules name at and below the current node.
    pub(super) fn rule_paths(&self) -> Option<&'m RulePathTree> {
        self.candidates[self.depth()].rule_paths
    }

    /// The domains with a rule that can match at the current node and at any child of it.
    pub(super) fn domains_in_scope(&self) -> impl Iterator<Item = &'m Domain> {
        let domains = &self.context.model.domains;
        let in_scope = &self.candidates[self.depth()].in_scope;
        in_scope.iter().map(move |position| &domains[*position])
    }

    /// The positions of the domains that match the current node in any way, in order.
    pub(super) fn matched_domains(&self) -> impl Iterator<Item = usize> {
        let matched = &self.matched[self.depth()];
        matched.iter().map(|matched| matched.domain)
    }

    /// Whether two users with the same authroles can still have different access here.
    pub(super) fn depends_on_asker(&self) -> bool {
        let mut matched = self.matched.iter().flat_map(|at_node| at_node.iter());
        matched.any(|matched| matched.depends_on_asker)
    }

    /// Whether everyone is sure to have the same access here as at the parent. That is never said
    /// of a child of the root, which can be readable when the root is not.
    pub(super) fn has_same_access_as_parent(&self) -> bool {
        let [_, .., parent, own] = &self.matched[..] else {
            return false;
        };
        own == parent && !own.iter().any(|matched| matched.depends_on_asker)
    }
}
