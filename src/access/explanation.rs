//! Traces the access at a node to the rules and authroles that give it, with their conditions.

use super::context::AccessContext;
use super::domain_matcher::{DomainMatcher, PathBelow};
use super::effective::{EffectiveAccess, EffectivePrivileges};
use super::evaluator::PathEvaluator;
use super::holder::{Holder, HolderFactory};
use super::level::LevelRange;
use crate::hcm::{Name, NodePath};
use crate::model::privilege::{Privileges, READ, WRITE};
use crate::model::{Binding, DomainRule, Permission, Subject, Verdict};

const UNKNOWN_RULES_MATCH: &str = "the rules that a dependency supplies match";
const RULE_IS_TRIED_FIRST: &str =
    "brXM tries this rule first, as it tries only one on a part of a document";

/// The access of one user or group at one node, with the reasons.
#[derive(Debug)]
pub struct ExplainedAccess<'m> {
    pub levels: LevelRange,
    pub privileges: EffectivePrivileges<'m>,
    pub grants: Vec<Grant<'m>>,
    /// The grants that would apply, if brXM did bind the name that their authrole lists.
    pub unbound_grants: Vec<Grant<'m>>,
    /// Sentences on why the grants give less than they seem to.
    pub caveats: Vec<String>,
}

/// Privileges that one authrole gives at the node, through one rule.
#[derive(Debug, Clone)]
pub struct Grant<'m> {
    pub permission: Permission<'m>,
    /// The name by which the authrole binds. `None` where the question was about everyone.
    pub binding: Option<Binding<'m>>,
    /// `None` for the rules that a dependency may add to a partly known domain.
    pub rule: Option<&'m DomainRule>,
    pub match_kind: MatchKind,
    pub privileges: Privileges<'m>,
    /// All must hold. A certain grant has none.
    pub conditions: Vec<String>,
}

/// How a rule comes to apply at the node.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum MatchKind {
    Direct,
    /// It gives only read, because the node is an ancestor of this path or identifier.
    AncestorOf(Name),
    /// It matches this document variant, of which the node is a part.
    Inherited(NodePath),
}

/// A rule that applies at the node on these conditions.
#[derive(Clone)]
struct RuleMatch<'m> {
    rule: Option<&'m DomainRule>,
    kind: MatchKind,
    conditions: Vec<String>,
}

impl RuleMatch<'_> {
    fn of_unknown_rules(kind: MatchKind) -> Self {
        Self {
            rule: None,
            kind,
            conditions: vec![UNKNOWN_RULES_MATCH.to_owned()],
        }
    }
}

impl<'m> AccessContext<'m> {
    /// The access of a user or group at a path, with the reasons.
    pub fn explain_access(self, subject: Subject<'m>, path: &NodePath) -> ExplainedAccess<'m> {
        let holder = HolderFactory::of(self.model).holder(subject);
        let mut evaluator = PathEvaluator::for_holders(self, std::slice::from_ref(&holder));
        evaluator.go_to(path).explain(&holder)
    }
}

impl<'m> PathEvaluator<'m> {
    /// The holder's access at the current node, with the reasons.
    pub(super) fn explain(&self, holder: &Holder<'m>) -> ExplainedAccess<'m> {
        let model = self.context.model;
        let subject = &holder.subject;
        let access = self.effective_access(holder);

        let bound = model.permissions_of(subject);
        let unbound = model.unbound_permissions_of(subject);
        let grants = self.grants_to(subject, &bound, access.is_readable);

        let mut caveats = Vec::new();
        if let Some((domain, facet)) = model.facet_that_breaks_login(subject) {
            caveats.push(format!(
                "None of this can be used: login fails, since domain {} has a jcr:path of type {}.",
                domain.item.name, facet.ty
            ));
        }
        caveats.extend(self.caveat_about_reading(holder, &access, &grants));
        ExplainedAccess {
            levels: access.levels(),
            privileges: access.privileges(model),
            unbound_grants: self.grants_to(subject, &unbound, access.is_readable),
            grants,
            caveats,
        }
    }

    /// The highest ancestor that the holder cannot read, if that is all that hides the current node.
    pub(super) fn unreadable_above(&self, holder: &Holder<'_>) -> Option<NodePath> {
        let access = self.effective_access(holder);
        if access.is_readable != Verdict::No || access.has_direct_read == Verdict::No {
            return None;
        }
        let depth = (1..self.depth())
            .find(|depth| self.has_read_at(*depth, holder.into()) == Verdict::No)?;
        Some(self.nodes[depth].path.clone())
    }

    /// What each authrole gives at the current node, whoever it binds.
    pub fn grants(&self) -> Vec<Grant<'m>> {
        let mut grants = Vec::new();
        for domain in self.matched_domains() {
            let matcher = self.matcher(self.depth(), domain, None);
            for permission in matcher.domain.permissions() {
                grants.extend(matcher.grants(permission, None, Verdict::Yes));
            }
        }
        certain_first(grants)
    }

    fn grants_to(
        &self,
        subject: &Subject<'m>,
        authroles: &[(Permission<'m>, Binding<'m>)],
        is_readable: Verdict,
    ) -> Vec<Grant<'m>> {
        let model = self.context.model;
        let mut grants = Vec::new();
        for &(permission, binding) in authroles {
            let permissions = authroles.iter().map(|(permission, _)| *permission);
            let roles = model.roles_for_role_facet(permission.domain, permissions);
            let domain = model.domains.position_of(permission).domain;
            let matcher = self.matcher(self.depth(), domain, Some((subject, &roles)));
            grants.extend(matcher.grants(permission, Some(binding), is_readable));
        }
        certain_first(grants)
    }

    /// Says so if grants are of no use because the node or an ancestor cannot be read.
    fn caveat_about_reading(
        &self,
        holder: &Holder<'_>,
        access: &EffectiveAccess,
        grants: &[Grant<'_>],
    ) -> Option<String> {
        let is_granted = |name: &str| grants.iter().any(|grant| grant.privileges.contains(name));
        if !is_granted(READ) && WRITE.into_iter().any(is_granted) {
            return Some("Writing needs jcr:read, which nothing gives here.".to_owned());
        }
        if access.is_readable >= access.has_direct_read {
            return None;
        }
        let (has_read, depth) = (1..self.depth())
            .map(|depth| (self.has_read_at(depth, holder.into()), depth))
            .min()?;
        let state = if has_read == Verdict::No {
            "is not"
        } else {
            "is so only on conditions"
        };
        Some(format!(
            "Reading and writing need every ancestor readable, and {} {state}.",
            self.nodes[depth].path
        ))
    }
}

fn certain_first(mut grants: Vec<Grant<'_>>) -> Vec<Grant<'_>> {
    grants.sort_by_key(|grant| {
        (
            !grant.conditions.is_empty(),
            grant.match_kind != MatchKind::Direct,
        )
    });
    grants
}

impl<'m> DomainMatcher<'_, 'm> {
    /// What one of the domain's authroles gives at the node.
    fn grants(
        self,
        permission: Permission<'m>,
        binding: Option<Binding<'m>>,
        is_readable: Verdict,
    ) -> Vec<Grant<'m>> {
        let privileges = self.context.model.privileges_of(permission.role());
        let mut grants = Vec::new();
        for (mut matched, privileges) in self.privileges_by_rule(privileges, is_readable) {
            if let Some(prefix) = self.domain.doubtful_prefix() {
                let condition = format!("no dependency registers the prefix {prefix}");
                matched.conditions.push(condition);
            }
            grants.push(Grant {
                permission,
                binding,
                rule: matched.rule,
                match_kind: matched.kind,
                privileges,
                conditions: matched.conditions,
            });
        }
        grants
    }

    /// Each way in which a rule applies, with those of a role's privileges that it brings.
    fn privileges_by_rule(
        self,
        all: Privileges<'m>,
        is_readable: Verdict,
    ) -> Vec<(RuleMatch<'m>, Privileges<'m>)> {
        let read = Privileges::from([READ]);
        let gives_read = all.contains(READ);
        let besides_read = &all - &read;

        let direct = self.rules_matching(self.node().depth, MatchKind::Direct);
        let surely_matches = direct.iter().any(|matched| matched.conditions.is_empty());
        // On a part of a document, even a rule that surely matches may not be the one that is tried.
        let depends_on_rule_order = surely_matches
            && self.domain.doubtful_prefix().is_none()
            && !besides_read.is_empty()
            && self.evaluate().gives_privileges(is_readable) != Verdict::Yes;

        let mut found = Vec::new();
        for matched in direct {
            if depends_on_rule_order && matched.conditions.is_empty() {
                let mut if_tried = matched.clone();
                if_tried.conditions.push(RULE_IS_TRIED_FIRST.to_owned());
                found.push((if_tried, besides_read.clone()));
                if gives_read {
                    found.push((matched, read.clone()));
                }
            } else {
                found.push((matched, all.clone()));
            }
        }
        if gives_read {
            for matched in self.rules_giving_implicit_read() {
                found.push((matched, read.clone()));
            }
        }
        let can_inherit = is_readable != Verdict::No && !besides_read.is_empty();
        if can_inherit && (depends_on_rule_order || !surely_matches) {
            for matched in self.rules_matching_the_document() {
                found.push((matched, besides_read.clone()));
            }
        }
        found
    }

    /// The rules that match the node at this depth, or may do so.
    fn rules_matching(self, depth: usize, kind: MatchKind) -> Vec<RuleMatch<'m>> {
        let target = self.nodes[depth].target(self.context);
        let mut matches = Vec::new();
        for rule in self.domain.effective_rules() {
            if let Some(conditions) = rule.conditions(&target, self.asker) {
                matches.push(RuleMatch {
                    rule: Some(rule),
                    kind: kind.clone(),
                    conditions,
                });
            }
        }
        if self.unknown_rules_match(target.path) != Verdict::No {
            matches.push(RuleMatch::of_unknown_rules(kind));
        }
        matches
    }

    fn rules_giving_implicit_read(self) -> Vec<RuleMatch<'m>> {
        let mut matches = Vec::new();
        if let Some(root) = self.unknown_rules_below() {
            let kind = MatchKind::AncestorOf(Name::new(&**root));
            matches.push(RuleMatch::of_unknown_rules(kind));
        }
        for rule in self.domain.effective_rules() {
            for below in self.paths_below(rule) {
                matches.extend(self.implicit_read_through(rule, below));
            }
        }
        matches
    }

    fn implicit_read_through(
        self,
        rule: &'m DomainRule,
        below: PathBelow<'m>,
    ) -> Option<RuleMatch<'m>> {
        let Some(path) = below.path else {
            let identifier = &below.facet.value;
            return Some(RuleMatch {
                rule: Some(rule),
                kind: MatchKind::AncestorOf(identifier.clone()),
                conditions: vec![format!("the node {identifier} lies below this one")],
            });
        };
        let mut conditions = Vec::new();
        if !self.context.is_known_to_exist(path) {
            conditions.push(format!("{path} exists"));
        }
        for condition in rule.conditions(&self.context.target_at(path), self.asker)? {
            conditions.push(format!("for {path}, {condition}"));
        }
        Some(RuleMatch {
            rule: Some(rule),
            kind: MatchKind::AncestorOf(Name::new(&**path)),
            conditions,
        })
    }

    fn rules_matching_the_document(self) -> Vec<RuleMatch<'m>> {
        let mut matches = Vec::new();
        for variant in &self.node().enclosing_variants {
            let path = &self.nodes[variant.depth].path;
            for mut matched in
                self.rules_matching(variant.depth, MatchKind::Inherited(path.clone()))
            {
                if variant.certainty != Verdict::Yes {
                    let condition = format!("{path} is a document");
                    matched.conditions.insert(0, condition);
                }
                matches.push(matched);
            }
        }
        matches
    }
}
