//! Finds names that lead nowhere, userroles that nothing names, and cycles of implications.
//!
//! Read [`check`] first. `meant_names.rs` finds what to suggest for an undefined name, and `sites.rs` has the roles that
//! the sites ask for. This folder imports no other family of rules.

mod meant_names;
mod sites;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use self::meant_names::MeantNames;
use self::sites::SiteUserroles;
use crate::check::checker::{Checker, did_you_mean};
use crate::check::finding::{Finding, Fix};
use crate::check::rule::Rule;
use crate::hcm::PropertyValue;
use crate::model::names::EVERYONE;
use crate::model::{Binding, Domain, Facet, FacetKind, Item, ItemKind, NodeKind, prop, userrole};

const MOST_NAMES_OF_A_CYCLE: usize = 6;

/// One value that names a user, group, userrole or role.
#[derive(Clone, Copy)]
struct Reference<'m> {
    /// The kind of item that is named.
    kind: ItemKind,
    holder: &'m Item,
    property: &'static str,
    value: &'m PropertyValue,
}

pub fn check(checker: &mut Checker<'_>) {
    let model = checker.model;
    report_needed_build(checker);
    sites::check(checker);
    for kind in [ItemKind::User, ItemKind::Group, ItemKind::Role] {
        check_references_to(checker, kind);
    }
    let used = check_references_to(checker, ItemKind::Userrole);
    let used_by_sites = SiteUserroles::of(checker.policy.sites);
    for userrole in model.userroles.iter() {
        let name = userrole.name.as_str();
        let mut generated = checker.policy.generated_sources.iter();
        let is_used = used.contains(name)
            || used_by_sites.may_include(name)
            || generated.any(|source| source.can_name_userrole(name));
        check_userrole(checker, userrole, is_used);
    }
    for cycle in model.userrole_implications.cycles() {
        report_cycle(checker, ItemKind::Userrole, prop::USERROLES, &cycle);
    }
    for cycle in model.role_implications.cycles() {
        report_cycle(checker, ItemKind::Role, prop::ROLES, &cycle);
    }
}

/// One note covers all the generated sources that are missing.
fn report_needed_build(checker: &mut Checker<'_>) {
    let sources = checker.policy.generated_sources;
    let Some(first) = sources.first() else {
        return;
    };
    let name = first.path.file_name().unwrap_or_default().to_string_lossy();
    let paths = sources
        .iter()
        .map(|source| source.path.display())
        .join(", ");
    checker.findings.push(Finding::new(
        Rule::NeedsBuild,
        name.into(),
        format!("the project needs a build, which generates {paths}; until then, xmadmin cannot check the names that are defined there"),
        first.declared_at.clone(),
    ));
}

/// Returns the names of the items that something refers to.
fn check_references_to<'m>(checker: &mut Checker<'m>, kind: ItemKind) -> FxHashSet<&'m str> {
    let model = checker.model;
    let table = model.table(kind);
    let mut used = FxHashSet::default();
    let mut meant_names = MeantNames::new(model, kind);
    for (holder_kind, holder, property) in model.properties_naming(kind) {
        // brXM never reads the groups of a group.
        if holder_kind == NodeKind::Item(ItemKind::Group) && property == prop::GROUPS {
            continue;
        }
        for value in holder.values(property) {
            let reference = Reference {
                kind,
                holder,
                property,
                value,
            };
            if let Some(named) = table.named(&value.text) {
                used.insert(named.name.as_str());
                check_ships(checker, reference, named);
            } else if needs_definition(checker, reference) {
                let meant = meant_names.find(&value.text);
                report_undefined(checker, reference, meant);
            }
        }
    }
    used
}

fn needs_definition(checker: &Checker<'_>, reference: Reference<'_>) -> bool {
    let (kind, name) = (reference.kind, reference.value.text.as_str());
    if name.is_empty()
        || (name == EVERYONE && reference.property == prop::MEMBERS)
        || !checker.is_in_project(reference.value.origin)
        || checker.policy.known.contains(kind, name)
        || checker.policy.may_be_generated(kind, name)
    {
        return false;
    }
    // An authrole may list the escaped form of a name, only so that brXM finds the domain.
    let domain = checker.model.domains.at(&reference.holder.folder);
    !domain.is_some_and(|domain| domain.is_escaped_twin(Binding { kind, name }))
}

fn report_undefined(checker: &mut Checker<'_>, reference: Reference<'_>, meant: Option<&str>) {
    let Reference {
        kind,
        holder,
        value,
        ..
    } = reference;
    let (model, name) = (checker.model, &value.text);
    let domain = model.domains.at(&holder.folder);
    let rule = match kind {
        ItemKind::User => Rule::UndefinedMember,
        ItemKind::Group if domain.is_some_and(covers_every_node) => Rule::UndefinedGroupEverywhere,
        ItemKind::Group => Rule::UndefinedGroup,
        ItemKind::Userrole => Rule::UndefinedUserrole,
        ItemKind::Role | ItemKind::Domain => Rule::UndefinedRole,
    };
    let folder = model.config.node(&kind.folder());
    let deleted_at = folder.and_then(|folder| folder.child_removed_at(name));
    // A wrong guess would give a group that exists a role on the whole repository.
    let meant = meant.filter(|_| deleted_at.is_none() && rule != Rule::UndefinedGroupEverywhere);
    let state = match (deleted_at, meant) {
        (Some(origin), _) => format!("was deleted at {}", model.config.cite(origin)),
        (None, Some(meant)) if kind == ItemKind::User => {
            format!("is not defined here (the nearest is {meant})")
        }
        (None, None) if kind == ItemKind::User => "is not defined here".to_owned(),
        (None, meant) => format!("is not defined{}", did_you_mean(meant)),
    };
    let mut message = format!(
        "{} names {kind} {name}, which {state}",
        model.describe(&holder.path())
    );
    if rule == Rule::UndefinedGroupEverywhere {
        let role = holder.node.text(prop::ROLE).unwrap_or(&holder.name);
        message += &format!(
            "; anyone who may create groups can create it, and so get the role {role} on every node"
        );
    }
    let absent_sources = checker.policy.absent_sources;
    let finding = checker
        .report(rule, value.origin, name, message)
        .on(holder.path());
    if deleted_at.is_none() && !absent_sources.is_empty() {
        finding.hint = Some(format!(
            "Build the project first, because a missing file that git ignores may define the name: {}.",
            absent_sources.join(", ")
        ));
    } else {
        finding.fix = fix_for_undefined(reference, meant);
    }
}

/// This is true of the platform's `everywhere`, and of any domain with a rule that is as wide.
fn covers_every_node(domain: &Domain) -> bool {
    let mut rules = domain.effective_rules();
    domain.federated_root.is_none()
        && rules.any(|rule| !rule.facets.is_empty() && rule.facets.iter().all(holds_for_every_node))
}

fn holds_for_every_node(facet: &Facet) -> bool {
    let is_widest_value = match facet.kind {
        FacetKind::Path => facet
            .referenced_path
            .as_ref()
            .is_some_and(|path| path.is_root()),
        FacetKind::NodeType => facet.value == "nt:base",
        FacetKind::PrimaryType | FacetKind::NodeName => facet.value == "*",
        FacetKind::Uuid | FacetKind::Property => false,
    };
    facet.equals && is_widest_value
}

fn fix_for_undefined(reference: Reference<'_>, meant: Option<&str>) -> Option<Fix> {
    // An unknown user with a similar name is more likely someone else than a typing mistake.
    if reference.kind == ItemKind::User {
        return None;
    }
    let (property, name) = (reference.property, reference.value.text.clone());
    if let Some(meant) = meant {
        return Some(Fix::Replace {
            property,
            old: name,
            new: meant.into(),
        });
    }
    let is_list = reference.holder.node.property(property)?.is_list();
    is_list.then_some(Fix::Remove {
        property,
        value: name,
    })
}

/// Reports a reference that goes to production without the item that it names.
fn check_ships(checker: &mut Checker<'_>, reference: Reference<'_>, named: &Item) {
    let Reference {
        kind,
        holder,
        value,
        ..
    } = reference;
    if kind == ItemKind::User
        || !checker.is_in_project(value.origin)
        || !checker.ships(value.origin)
        || checker.node_ships(&named.node)
    {
        return;
    }
    let message = format!(
        "{} goes to production, but names {kind} {}, which exists only in development",
        checker.model.describe(&holder.path()),
        named.name
    );
    checker
        .report(Rule::DevelopmentOnly, value.origin, &named.name, message)
        .on(holder.path());
}

fn check_userrole(checker: &mut Checker<'_>, item: &Item, is_used: bool) {
    if item.node.is_partial() {
        return;
    }
    let Some(origin) = checker.origin_in_project(&item.node) else {
        return;
    };
    let name = &item.name;
    if !is_used && !checker.policy.known.contains(ItemKind::Userrole, name) {
        let message = format!(
            "userrole {name} is unused: no user, group, userrole, authrole or feature gate names it"
        );
        checker
            .report(Rule::UnusedUserrole, origin, name, message)
            .on(item.path());
    }
    if let Some(message) = userrole::naming_objection(name) {
        checker
            .report(Rule::UserroleName, origin, name, message)
            .on(item.path());
    }
}

/// Reports a cycle once, at the first of its implications that the project wrote.
fn report_cycle(checker: &mut Checker<'_>, kind: ItemKind, property: &str, positions: &[usize]) {
    let table = checker.model.table(kind);
    let items: Vec<_> = positions.iter().map(|position| &table[*position]).collect();
    let names: FxHashSet<_> = items.iter().map(|item| &item.name).collect();
    for item in &items {
        for implied in item.values(property) {
            if checker.is_in_project(implied.origin) && names.contains(&implied.text) {
                let message = describe_cycle(kind, &items);
                checker
                    .report(Rule::ImplicationCycle, implied.origin, &item.name, message)
                    .on(item.path());
                return;
            }
        }
    }
}

fn describe_cycle(kind: ItemKind, items: &[&Item]) -> String {
    let shown = items.iter().take(MOST_NAMES_OF_A_CYCLE);
    let names = shown.map(|item| &item.name).join(", ");
    match items.len() {
        1 => format!("{kind} {names} implies itself"),
        count if count > MOST_NAMES_OF_A_CYCLE => {
            format!("{count} {kind}s imply one another: {names}, ...")
        }
        _ => format!("these {kind}s imply one another: {names}"),
    }
}
