//! Finds domains that match no node or give nothing to anybody, and paths that break a login.

use crate::check::checker::Checker;
use crate::check::finding::Fix;
use crate::check::rule::{Rule, Severity};
use crate::hcm::NodePath;
use crate::model::{self, Domain, Facet, FacetKind, Model, privilege, prop};

pub fn check(checker: &mut Checker<'_>) {
    for domain in checker.model.domains.iter() {
        check_domain(checker, domain);
    }
}

fn check_domain(checker: &mut Checker<'_>, domain: &Domain) {
    let Some(origin) = checker.first_definition_in_project(&domain.item.node) else {
        return;
    };
    let name = &domain.item.name;
    if let Some(reason) = domain.ignored_because {
        let message = format!("brXM ignores domain {name}: {reason}");
        checker
            .report(Rule::DomainMatchesNothing, origin, name, message)
            .on(domain.path.clone());
    }
    if domain.grants_to_nobody() {
        let message = format!("domain {name} gives access to nobody");
        checker
            .report(Rule::DomainGrantsNobody, origin, name, message)
            .on(domain.path.clone());
    }
    for domainrule in &domain.rules {
        for facet in &domainrule.facets {
            if facet.is_unresolved_path() {
                report_path_without_reference(checker, domain, facet);
            }
        }
        // Of an ignored domain, only the dropped domainrules add to what was reported above.
        if domain.ignored_because.is_none() || domainrule.dropped_because.is_some() {
            check_domainrule(checker, domain, domainrule);
        }
    }
}

fn report_path_without_reference(checker: &mut Checker<'_>, domain: &Domain, facet: &Facet) {
    let (model, item) = (checker.model, &facet.item);
    let origin = match item.node.property(prop::TYPE) {
        Some(property) if checker.is_in_project(property.origin) => Some(property.origin),
        _ => checker.first_definition_in_project(&item.node),
    };
    let Some(origin) = origin else {
        return;
    };
    let is_in_effect = domain
        .effective_rules()
        .any(|domainrule| domainrule.item.path() == item.folder);
    let locks_out = facet.breaks_login() && is_in_effect && may_give_read(model, domain);
    let outcome = if locks_out {
        "everyone who gets read access from the domain is unable to log in"
    } else {
        "the path never matches"
    };
    let message = format!(
        "{} has {} with type {}, so {outcome}",
        model.describe(&item.path()),
        facet.facet,
        facet.ty
    );
    let finding = checker
        .report(Rule::PathNotReference, origin, &item.name, message)
        .on(item.path())
        .with_fix(Fix::Set {
            property: prop::TYPE,
            value: "Reference".into(),
        });
    if !locks_out {
        finding.severity = Severity::Warning;
    }
}

/// A domain or role that a missing dependency defines is taken to give read.
fn may_give_read(model: &Model, domain: &Domain) -> bool {
    domain.item.node.is_partial()
        || domain.permissions().any(|permission| {
            let role = permission.role();
            model.roles.named(role).is_none() || model.privileges_of(role).contains(privilege::READ)
        })
}

fn check_domainrule(checker: &mut Checker<'_>, domain: &Domain, domainrule: &model::DomainRule) {
    if let Some(reason) = why_nothing_matches(domainrule)
        && let Some(origin) = checker.first_definition_in_project(&domainrule.item.node)
    {
        let name = &domain.item.name;
        let message = format!(
            "rule {} of domain {name} matches nothing: {reason}",
            domainrule.item.name
        );
        checker
            .report(Rule::DomainMatchesNothing, origin, name, message)
            .on(domainrule.item.path());
    }
}

fn why_nothing_matches(domainrule: &model::DomainRule) -> Option<String> {
    if let Some(reason) = &domainrule.dropped_because {
        return Some(reason.to_string());
    }
    if domainrule.facets.is_empty() && !domainrule.item.node.is_partial() {
        return Some("it has no facet rules".to_owned());
    }
    let deepest_path = domainrule.required_paths().max_by_key(|path| path.len());
    domainrule
        .facets
        .iter()
        .filter(|facet| !facet.item.node.is_partial())
        .find_map(|facet| why_facet_never_holds(facet, deepest_path))
}

/// `required_path` is the deepest path at or below which the domainrule demands a node to be.
fn why_facet_never_holds(facet: &Facet, required_path: Option<&NodePath>) -> Option<String> {
    if facet.kind == FacetKind::Path {
        let (path, required_path) = (facet.referenced_path.as_ref()?, required_path?);
        if required_path.is_within(path) == facet.equals {
            return None;
        }
        let condition = facet.in_words();
        return Some(format!(
            "no node is both at or below {required_path} and {condition}"
        ));
    }
    if !facet.equals {
        return None;
    }
    if facet.value == "*" {
        return (facet.kind == FacetKind::NodeName)
            .then(|| "* does not work for nodename".to_owned());
    }
    let compares_names = matches!(facet.kind, FacetKind::NodeName | FacetKind::PrimaryType);
    (compares_names && facet.ty != "Name").then(|| format!("{} needs type Name", facet.facet))
}
