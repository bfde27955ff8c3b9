//! Grants, each traced through its domain, rule and authrole to the lines that make it.

use itertools::Itertools;

use super::levels::names_on_one_line;
use crate::access::{Grant, MatchKind};
use crate::hcm::Origin;
use crate::model::privilege::{self, Privileges};
use crate::model::{Domain, DomainRule, Facet, prop};
use crate::output::json::{FacetSourceJson, GrantJson, PrincipalJson, strings};
use crate::output::lists::group_by_key;
use crate::output::{Line, Presenter, Sheet, Tone};

/// How many of the names in an authrole a trace gives.
const MOST_BINDINGS: usize = 6;

/// Whether this is only the read access that brXM gives to the ancestors of a rule's path.
pub(super) fn is_implicit(grant: &Grant<'_>) -> bool {
    matches!(grant.match_kind, MatchKind::AncestorOf(_))
}

/// How a grant's domain comes to cover the node. Grants that share this differ only in their authrole.
#[derive(PartialEq, Eq, Hash)]
struct CoverageKey {
    domain: *const Domain,
    rule: Option<*const DomainRule>,
    indirect_match: Option<(&'static str, String)>,
}

fn coverage_key(grant: &Grant<'_>) -> CoverageKey {
    CoverageKey {
        domain: grant.permission.domain,
        rule: grant.rule.map(std::ptr::from_ref),
        indirect_match: indirect_match(grant),
    }
}

/// The label and the words for a rule that matches another node than this one.
pub(super) fn indirect_match(grant: &Grant<'_>) -> Option<(&'static str, String)> {
    match &grant.match_kind {
        MatchKind::Direct => None,
        MatchKind::AncestorOf(target) => Some((
            "implicit",
            format!("read only, to browse through to {target}"),
        )),
        MatchKind::Inherited(variant) => Some(("inherited", format!("from {variant}"))),
    }
}

/// The line that binds the holder. For everyone, it is the last one that binds anybody.
pub(super) fn binding_origin(grant: &Grant<'_>) -> Option<Origin> {
    let permission = grant.permission;
    let listed_at = match grant.binding {
        Some(binding) => permission.origin_of(binding),
        None => permission
            .bindings()
            .filter_map(|binding| permission.origin_of(binding))
            .max_by_key(|origin| origin.module()),
    };
    listed_at.or_else(|| permission.authrole.node.origin())
}

pub(super) fn add_unknown_roles(sheet: &mut Sheet, roles: &[&str]) {
    let names = names_on_one_line(roles);
    let warning = match roles {
        [] => return,
        [_] => format!(
            "role {names} applies here, and its privileges are unknown (load its module with --with)"
        ),
        _ => format!(
            "roles {names} apply here, and their privileges are unknown (load their modules with --with)"
        ),
    };
    sheet.fact("Unknown", Tone::Warn.of(warning));
}

impl Presenter<'_> {
    /// The roles of these grants that no loaded module defines.
    pub(super) fn unknown_roles<'g, 'm: 'g>(
        self,
        grants: impl IntoIterator<Item = &'g Grant<'m>>,
    ) -> Vec<&'m str> {
        let mut unknown = Vec::new();
        for grant in grants {
            let role = grant.permission.role();
            if !is_implicit(grant) && self.model.is_unknown_role(role) {
                unknown.push(role);
            }
        }
        unknown.into_iter().sorted().dedup().collect()
    }

    /// Grants with the same conditions come together, so that each condition is said once.
    pub(super) fn add_traces(self, sheet: &mut Sheet, grants: Vec<&Grant<'_>>) {
        let sections = group_by_key(grants, |grant| {
            let coverage = grant.conditions.is_empty().then(|| coverage_key(grant));
            (grant.conditions.clone(), coverage)
        });
        for section in sections.into_iter().take(self.list_limit) {
            let conditions = &section[0].conditions;
            let mut heading = self.privileges_heading(&section);
            if !conditions.is_empty() {
                heading = heading.and(Tone::Warn, " in some cases");
            }
            sheet.gap().text(heading);
            let by_coverage = group_by_key(section, |grant| coverage_key(grant));
            for grants in by_coverage.iter().take(self.list_limit) {
                self.add_trace(sheet, grants);
            }
            if !conditions.is_empty() {
                sheet.row([Tone::Warn.of("only if"), conditions.join(" and ").into()]);
            }
        }
    }

    fn privileges_heading(self, grants: &[&Grant<'_>]) -> Line {
        let mut privileges = Privileges::new();
        for grant in grants {
            privileges.extend(&grant.privileges);
        }
        let mut parts = strings(privilege::condensed(&privileges));
        for role in self.unknown_roles(grants.iter().copied()) {
            parts.push(format!("what role {role} gives, which is unknown"));
        }
        if parts.is_empty() {
            return Tone::Strong.of("no privileges");
        }
        Tone::Strong.of(parts.join(", "))
    }

    fn add_trace_row(self, sheet: &mut Sheet, label: &str, what: &str, origin: Option<Origin>) {
        let line = Line::from(format!("{what}  ")).followed_by(self.place_cell(origin));
        sheet.row([Tone::Faint.of(label), line.trimmed()]);
    }

    /// For grants that have the same `CoverageKey`.
    fn add_trace(self, sheet: &mut Sheet, grants: &[&Grant<'_>]) {
        let first = grants[0];
        let domain = &first.permission.domain.item;
        self.add_trace_row(sheet, "domain", &domain.name, domain.node.origin());
        if let Some(rule) = first.rule {
            self.add_rule_trace(sheet, rule, &first.conditions);
        }
        for grant in grants.iter().take(self.list_limit) {
            let authrole = grant.permission.authrole;
            let bound = match grant.binding {
                Some(binding) => format!("{} {}", binding.kind, binding.name),
                None => self
                    .for_summary(MOST_BINDINGS)
                    .bindings_in_words(grant.permission),
            };
            let words = format!("{}, for {bound}", authrole.name);
            self.add_trace_row(sheet, "authrole", &words, binding_origin(grant));
            let role = grant.permission.role();
            if role != authrole.name {
                let origin = authrole
                    .values(prop::ROLE)
                    .first()
                    .map(|value| value.origin);
                self.add_trace_row(sheet, "role", role, origin);
            }
        }
        if let Some((label, words)) = indirect_match(first) {
            self.add_trace_row(sheet, label, &words, None);
        }
    }

    /// Gives the facet rules that are settled. One that another file defines has a row of its own.
    fn add_rule_trace(self, sheet: &mut Sheet, rule: &DomainRule, conditions: &[String]) {
        let origin = rule.item.node.origin();
        let file = origin.map(|origin| origin.source);
        let (beside, elsewhere): (Vec<_>, Vec<_>) = rule
            .facets
            .iter()
            .partition(|facet| facet.origin().map(|origin| origin.source) == file);
        let words = with_settled_facets(&rule.item.name, &beside, conditions);
        self.add_trace_row(sheet, "rule", &words, origin);
        for facet in elsewhere {
            let words = with_settled_facets(&facet.item.name, &[facet], conditions);
            self.add_trace_row(sheet, "facet", &words, facet.origin());
        }
    }

    pub(super) fn grants_json(self, grants: &[Grant<'_>]) -> Vec<GrantJson> {
        grants.iter().map(|grant| self.grant_json(grant)).collect()
    }

    fn grant_json(self, grant: &Grant<'_>) -> GrantJson {
        let authrole = grant.permission.authrole;
        let facets = grant.rule.iter().flat_map(|rule| &rule.facets);
        let facets = facets.map(|facet| FacetSourceJson {
            name: facet.item.name.to_string(),
            source: self.full_place(facet.origin()),
        });
        GrantJson {
            domain: grant.permission.domain.item.name.to_string(),
            rule: grant.rule.map(|rule| rule.item.name.to_string()),
            authrole: authrole.name.to_string(),
            role: grant.permission.role().to_owned(),
            privileges: strings(privilege::with_aggregates(&grant.privileges)),
            conditions: grant.conditions.clone(),
            implicit: is_implicit(grant),
            through: grant.binding.map(|binding| PrincipalJson {
                kind: binding.kind.name(),
                name: binding.name.to_owned(),
            }),
            userrole: authrole.node.text(prop::USERROLE).map(str::to_owned),
            groups: self.visible_names(authrole, prop::GROUPS),
            users: self.visible_names(authrole, prop::USERS),
            source: self.full_place(binding_origin(grant)),
            facets: facets.collect(),
        }
    }
}

/// A name, followed by those of the facet rules that are not among the open conditions.
fn with_settled_facets(name: &str, facets: &[&Facet], conditions: &[String]) -> String {
    let mut settled: Vec<_> = facets.iter().map(|facet| facet.in_words()).collect();
    settled.retain(|words| {
        !conditions
            .iter()
            .any(|condition| condition.ends_with(words))
    });
    if settled.is_empty() {
        name.to_owned()
    } else {
        format!("{name}: {}", settled.join(" and "))
    }
}
