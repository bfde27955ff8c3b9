//! Finds a group that an authrole lacks, though it lists most groups of the same family.
//!
//! A family is the groups whose names start with the same word, or end with the same word. The team
//! of a group is its name without the last word: `sports` for `sports-editor`.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::checker::Checker;
use crate::check::finding::Fix;
use crate::check::rule::Rule;
use crate::model::names::words;
use crate::model::privilege::Privileges;
use crate::model::{Domain, Item, ItemKind, Model, Permission, prop};

const SMALLEST_FAMILY: usize = 5;
/// An authrole lists most of a family when it lists this share of it.
const LISTED_PERCENT: usize = 60;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Family<'m> {
    EndsIn(&'m str),
    StartsWith(&'m str),
}

/// A name of one word belongs to no family.
fn families_of(group: &str) -> Vec<Family<'_>> {
    let mut words = words(group);
    match (words.next(), words.next_back()) {
        (Some(first), Some(last)) => vec![Family::EndsIn(last), Family::StartsWith(first)],
        _ => Vec::new(),
    }
}

fn team_of(group: &str) -> Vec<&str> {
    let mut team: Vec<_> = words(group).collect();
    team.pop();
    team
}

fn is_most(listed: usize, all: usize) -> bool {
    all >= SMALLEST_FAMILY && listed * 100 >= all * LISTED_PERCENT
}

/// The groups that ship and that brXM does not ignore.
#[derive(Default)]
struct ShippedGroups<'m> {
    names: FxHashSet<&'m str>,
    by_family: FxHashMap<Family<'m>, Vec<&'m Item>>,
    by_team: FxHashMap<Vec<&'m str>, Vec<&'m Item>>,
}

impl<'m> ShippedGroups<'m> {
    fn new(checker: &Checker<'m>) -> Self {
        let mut groups = Self::default();
        for group in checker.model.groups.iter() {
            if !checker.node_ships(&group.node) || checker.model.is_ignored_group(group) {
                continue;
            }
            groups.names.insert(&group.name);
            for family in families_of(&group.name) {
                groups.by_family.entry(family).or_default().push(group);
            }
            groups
                .by_team
                .entry(team_of(&group.name))
                .or_default()
                .push(group);
        }
        groups
    }
}

/// The groups that any authrole of one domain lists, and their teams.
struct DomainGroups<'m> {
    names: FxHashSet<&'m str>,
    teams: FxHashSet<Vec<&'m str>>,
}

impl<'m> DomainGroups<'m> {
    fn new(domain: &'m Domain) -> Self {
        let names: FxHashSet<_> = domain
            .authroles
            .iter()
            .flat_map(|authrole| authrole.names(prop::GROUPS))
            .collect();
        let teams = names.iter().map(|name| team_of(name)).collect();
        Self { names, teams }
    }
}

/// The groups of a family that an authrole lacks.
struct Omission<'m> {
    missing: Vec<&'m Item>,
    /// The family in words, such as "7 groups that end in editor".
    family: String,
}

pub fn check(checker: &mut Checker<'_>) {
    let shipped = ShippedGroups::new(checker);
    for domain in checker.model.domains.iter() {
        if domain.ignored_because.is_some() {
            continue;
        }
        let in_domain = DomainGroups::new(domain);
        for permission in domain.permissions() {
            check_authrole(checker, permission, &shipped, &in_domain);
        }
    }
}

fn check_authrole<'m>(
    checker: &mut Checker<'m>,
    permission: Permission<'m>,
    shipped: &ShippedGroups<'m>,
    in_domain: &DomainGroups<'m>,
) {
    let mut listed_by_family: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for name in permission.authrole.names(prop::GROUPS) {
        if shipped.names.contains(name) {
            for family in families_of(name) {
                listed_by_family.entry(family).or_default().insert(name);
            }
        }
    }
    // A group is in two families, and is reported for the first.
    let mut seen = FxHashSet::default();
    for (family, listed) in listed_by_family {
        let Some(omission) = find_omission(family, &listed, shipped, in_domain) else {
            continue;
        };
        let others = format!("{} of the {}", listed.len(), omission.family);
        for group in omission.missing {
            if seen.insert(&group.name)
                && !has_role_anyway(checker.model, permission, group)
                && !is_singled_out(permission.domain, in_domain, group)
            {
                report(checker, permission, group, &others);
            }
        }
    }
}

/// `listed` are the groups of the family that the authrole lists.
fn find_omission<'m>(
    family: Family<'m>,
    listed: &BTreeSet<&str>,
    shipped: &ShippedGroups<'m>,
    in_domain: &DomainGroups<'m>,
) -> Option<Omission<'m>> {
    if !is_most(listed.len(), SMALLEST_FAMILY) {
        return None;
    }
    let members = shipped.by_family.get(&family)?;
    let size = members.len();
    if !is_most(listed.len(), size) {
        return find_omission_among_teams(family, listed, shipped, in_domain);
    }
    let mut missing = members.clone();
    missing.retain(|group| !listed.contains(group.name.as_str()));
    let family = match family {
        Family::EndsIn(word) => format!("{size} groups that end in {word}"),
        Family::StartsWith(word) => {
            // A team's groups differ in their role, so one that another authrole lists was not forgotten.
            missing.retain(|group| !in_domain.names.contains(group.name.as_str()));
            format!("{size} groups that start with {word}")
        }
    };
    Some(Omission { missing, family })
}

/// A domain may be meant for only some teams. The family is then narrowed to those teams, and only
/// a single missing group is reported.
fn find_omission_among_teams<'m>(
    family: Family<'m>,
    listed: &BTreeSet<&str>,
    shipped: &ShippedGroups<'m>,
    in_domain: &DomainGroups<'m>,
) -> Option<Omission<'m>> {
    let Family::EndsIn(word) = family else {
        return None;
    };
    let mut missing = Vec::new();
    for team in &in_domain.teams {
        for &group in shipped.by_team.get(team).into_iter().flatten() {
            if families_of(&group.name).contains(&family) && !listed.contains(group.name.as_str()) {
                missing.push(group);
            }
        }
    }
    let size = listed.len() + missing.len();
    (missing.len() == 1 && is_most(listed.len(), size)).then(|| Omission {
        missing,
        family: format!("{size} groups that end in {word} and whose team the domain names"),
    })
}

/// Whether other authroles of the domain give a member of the group all that this one would.
fn has_role_anyway(model: &Model, permission: Permission<'_>, group: &Item) -> bool {
    let mut has = Privileges::new();
    for (held, _) in model.permissions_of(&model.subject_as_member(ItemKind::Group, &group.name)) {
        if held.domain.path != permission.domain.path {
            continue;
        }
        if held.role() == permission.role() {
            return true;
        }
        has.extend(model.privileges_of(held.role()));
    }
    let wanted = model.privileges_of(permission.role());
    !wanted.is_empty() && wanted.is_subset(&has)
}

/// A domain that is named after the group's team, and lists only other teams, leaves it out on purpose.
fn is_singled_out(domain: &Domain, in_domain: &DomainGroups<'_>, group: &Item) -> bool {
    let team = team_of(&group.name);
    let domain_words: Vec<_> = words(&domain.item.name).collect();
    let is_named_after_team = domain_words.windows(team.len()).any(|run| run == team);
    is_named_after_team && !in_domain.teams.contains(&team)
}

fn report(checker: &mut Checker<'_>, permission: Permission<'_>, group: &Item, others: &str) {
    let origin = match permission.authrole.node.property(prop::GROUPS) {
        Some(list) if checker.is_in_project(list.origin) => Some(list.origin),
        _ => checker.first_definition_in_project(&group.node),
    };
    let Some(origin) = origin else {
        return;
    };
    let path = permission.authrole.path();
    let message = format!(
        "group {} is not in {}, which lists {others}",
        group.name,
        checker.model.describe(&path)
    );
    checker
        .report(Rule::OddOneOut, origin, &group.name, message)
        .on(path)
        .with_fix(Fix::Add {
            property: prop::GROUPS,
            value: group.name.clone(),
        });
}
