//! Domains that reach no node or no holder.

use super::checker::Checker;
use super::finding::Fix;
use crate::check::rule::{Rule, Severity};
use crate::model::{self, Domain, Facet, FacetKind, Item, Permission, privilege, prop};

impl Checker<'_> {
    pub(super) fn domains(&mut self) {
        for domain in self.model.domains.iter() {
            let Some(origin) = self.first_of_ours(&domain.item.node) else {
                continue;
            };
            let name = &domain.item.name;
            if let Some(reason) = domain.ignored_because {
                let message = format!("brXM ignores domain {name}: {reason}");
                self.report(Rule::DomainMatchesNothing, origin, name, message)
                    .on(domain.path.clone());
            }
            if domain.grants_to_nobody() {
                let message = format!("domain {name} grants nothing to anybody");
                self.report(Rule::DomainGrantsNobody, origin, name, message)
                    .on(domain.path.clone());
            }
            domain.rules.iter().for_each(|rule| self.rule(domain, rule));
        }
    }

    fn unresolved_path(&mut self, domain: &Domain, facet: &Facet) {
        let model = self.model;
        let may_read = |authrole: &Item| {
            let role = Permission { domain, authrole }.role();
            model.roles.named(role).is_none() || model.privileges_of(role).contains(privilege::READ)
        };
        let locks_out = facet.breaks_login()
            && domain
                .counted_rules()
                .any(|rule| rule.item.path() == facet.item.folder)
            && (domain.item.node.is_partial() || domain.authroles.iter().any(may_read));
        let at_type = facet
            .item
            .node
            .property(prop::TYPE)
            .map(|ty| ty.origin)
            .filter(|it| self.is_ours(*it));
        let Some(origin) = at_type.or_else(|| self.first_of_ours(&facet.item.node)) else {
            return;
        };
        let outcome = if locks_out {
            "nobody whom the domain gives read can log in"
        } else {
            "the path never matches"
        };
        let holder = model.describe(&facet.item.path());
        let message = format!(
            "{holder} has {} with type {}, so {outcome}",
            facet.facet, facet.ty
        );
        let finding = self
            .report(Rule::PathNotReference, origin, &facet.item.name, message)
            .on(facet.item.path());
        finding.fix = Some(Fix::Set {
            property: prop::TYPE,
            value: "Reference".into(),
        });
        if !locks_out {
            finding.severity = Severity::Warning;
        }
    }

    fn rule(&mut self, domain: &Domain, rule: &model::Rule) {
        for facet in rule
            .facets
            .iter()
            .filter(|facet| facet.is_unresolved_path())
        {
            self.unresolved_path(domain, facet);
        }
        if let Some(reason) = contradiction(rule)
            .filter(|_| domain.ignored_because.is_none() || rule.dropped_because.is_some())
            && let Some(origin) = self.first_of_ours(&rule.item.node)
        {
            let message = format!(
                "rule {} of domain {} matches nothing: {reason}",
                rule.item.name, domain.item.name
            );
            self.report(
                Rule::DomainMatchesNothing,
                origin,
                &domain.item.name,
                message,
            )
            .on(rule.item.path());
        }
    }
}

fn contradiction(rule: &model::Rule) -> Option<String> {
    if let Some(reason) = &rule.dropped_because {
        return Some(reason.to_string());
    }
    if rule.facets.is_empty() && !rule.item.node.is_partial() {
        return Some("it has no facet rules".to_owned());
    }
    let deepest = rule.anchors().max_by_key(|anchor| anchor.len());
    rule.facets
        .iter()
        .filter(|facet| !facet.item.node.is_partial())
        .find_map(|facet| match (facet.kind, &facet.target) {
            (FacetKind::Path, Some(path)) => deepest
                .filter(|deepest| deepest.is_within(path) != facet.equals)
                .map(|deepest| {
                    format!(
                        "no node is both at or below {deepest} and {}",
                        facet.in_words()
                    )
                }),
            (FacetKind::NodeName, _) if facet.equals && facet.value == "*" => {
                Some("nodename takes no wildcard".to_owned())
            }
            (FacetKind::NodeName | FacetKind::PrimaryType, _)
                if facet.equals && facet.value != "*" && facet.ty != "Name" =>
            {
                Some(format!("{} needs type Name", facet.facet))
            }
            _ => None,
        })
}
