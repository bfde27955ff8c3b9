//! A group that is missing from an authrole which lists most of its siblings.

use std::collections::BTreeSet;

use std::collections::BTreeMap;

use super::checker::Checker;
use super::finding::Fix;
use crate::check::rule::Rule;
use crate::model::names::words;
use crate::model::{Domain, Item, Kind, Model, Permission, prop};

const SMALLEST_FAMILY: usize = 5;
const LISTED_PERCENT: usize = 60;

/// What the groups of a family have in common.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Trait<'m> {
    LastWord(&'m str),
    FirstWord(&'m str),
}

fn traits_of(name: &str) -> impl Iterator<Item = Trait<'_>> {
    let mut words = words(name);
    let ends = words.next().zip(words.next_back());
    ends.into_iter()
        .flat_map(|(first, last)| [Trait::LastWord(last), Trait::FirstWord(first)])
}

/// `dental` for `dental-editor`.
fn team_of(group: &str) -> Vec<&str> {
    let mut team: Vec<_> = words(group).collect();
    team.pop();
    team
}

fn is_most(listed: usize, all: usize) -> bool {
    all >= SMALLEST_FAMILY && listed * 100 >= all * LISTED_PERCENT
}

fn listed_in(domain: &Domain) -> impl Iterator<Item = &str> {
    domain
        .authroles
        .iter()
        .flat_map(|authrole| authrole.names(prop::GROUPS))
}

/// Whether other authroles of the domain give a member of the group all that this one would.
fn has_it_anyway(model: &Model, permission: Permission<'_>, group: &Item) -> bool {
    let held = model.permissions_of(&model.asker(Kind::Group, &group.name));
    let here = held
        .iter()
        .filter(|(held, _)| std::ptr::eq(held.domain, permission.domain));
    let roles: Vec<_> = here.map(|(held, _)| held.role()).collect();
    let (has, wanted) = (
        roles.iter().flat_map(|role| model.privileges_of(role)),
        model.privileges_of(permission.role()),
    );
    roles.contains(&permission.role()) || (!wanted.is_empty() && wanted.is_subset(&has.collect()))
}

/// A domain that is named for the group's team and lists all the others is there to tell them apart.
fn is_singled_out(domain: &Domain, group: &Item) -> bool {
    let team = team_of(&group.name);
    let has_team = |text: &str| {
        words(text)
            .collect::<Vec<_>>()
            .windows(team.len())
            .any(|run| run == team)
    };
    has_team(&domain.item.name) && listed_in(domain).all(|listed| team_of(listed) != team)
}

impl Checker<'_> {
    pub(super) fn siblings(&mut self) {
        let model = self.model;
        let mut families: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for group in model
            .groups
            .iter()
            .filter(|it| self.node_ships(&it.node) && !model.is_ignored_group(it))
        {
            traits_of(&group.name)
                .for_each(|shared| families.entry(shared).or_default().push(group));
        }
        families.retain(|_, family| family.len() >= SMALLEST_FAMILY);
        for permission in model
            .domains
            .permissions()
            .filter(|it| it.domain.ignored_because.is_none())
        {
            let listed: BTreeSet<_> = permission.authrole.names(prop::GROUPS).collect();
            let mut counts: BTreeMap<_, usize> = BTreeMap::new();
            listed
                .iter()
                .flat_map(|name| traits_of(name))
                .for_each(|shared| *counts.entry(shared).or_default() += 1);
            let mut reported = BTreeSet::new();
            for (shared, _) in counts
                .into_iter()
                .filter(|(_, count)| is_most(*count, SMALLEST_FAMILY))
            {
                let family = families.get(&shared).map_or(&[][..], Vec::as_slice);
                let Some((missing, others)) =
                    missing_from(permission.domain, &listed, shared, family)
                else {
                    continue;
                };
                for group in missing
                    .into_iter()
                    .filter(|group| reported.insert(&group.name))
                {
                    self.odd_one_out(permission, group, &others);
                }
            }
        }
    }

    fn odd_one_out(&mut self, permission: Permission<'_>, group: &Item, others: &str) {
        if has_it_anyway(self.model, permission, group) || is_singled_out(permission.domain, group)
        {
            return;
        }
        let list = permission
            .authrole
            .node
            .property(prop::GROUPS)
            .map(|list| list.origin);
        let Some(origin) = list
            .filter(|it| self.is_ours(*it))
            .or_else(|| self.first_of_ours(&group.node))
        else {
            return;
        };
        let path = permission.authrole.path();
        let message = format!(
            "group {} is not in {}, which lists {others}",
            group.name,
            self.model.describe(&path)
        );
        self.report(Rule::OddOneOut, origin, &group.name, message)
            .on(path)
            .fix = Some(Fix::Add {
            property: prop::GROUPS,
            value: group.name.clone(),
        });
    }
}

/// Those of a family that an authrole lacks though it lists most of it, and the listed ones in words.
fn missing_from<'m>(
    domain: &Domain,
    listed: &BTreeSet<&str>,
    shared: Trait<'_>,
    family: &[&'m Item],
) -> Option<(Vec<&'m Item>, String)> {
    let (inside, mut missing): (Vec<&Item>, Vec<&Item>) =
        family.iter().partition(|it| listed.contains(&*it.name));
    let is_most_of_all = is_most(inside.len(), family.len());
    let groups = match shared {
        // A team's groups differ in their role, so one that another authrole lists has not been forgotten.
        Trait::FirstWord(word) if is_most_of_all => {
            missing.retain(|group| listed_in(domain).all(|name| name != group.name));
            format!("{} groups that start with {word}", family.len())
        }
        Trait::FirstWord(_) => return None,
        Trait::LastWord(word) if is_most_of_all => {
            format!("{} groups that end in {word}", family.len())
        }
        // A domain for only some of the teams: those are the family.
        Trait::LastWord(word) => {
            let teams: BTreeSet<_> = listed_in(domain).map(team_of).collect();
            missing.retain(|group| teams.contains(&team_of(&group.name)));
            let all = inside.len() + missing.len();
            (missing.len() == 1 && is_most(inside.len(), all)).then(|| {
                format!("{all} groups that end in {word} and whose team the domain names")
            })?
        }
    };
    Some((missing, format!("{} of the {groups}", inside.len())))
}
