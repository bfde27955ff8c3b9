//! Finds a group that writes in the domain of another team, as happens when a domain or a group is
//! copied for a new team and one name in it is not changed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::roles::{RoleLevels, is_administrator};
use crate::access::Level;
use crate::check::checker::Checker;
use crate::check::rule::Rule;
use crate::hcm::{Name, NodePath};
use crate::model::{Binding, Domain, Item, ItemKind, Model, Permission, Team, names};

/// An authrole by which a group writes in the domain of another team.
struct ForeignGrant<'m> {
    permission: Permission<'m>,
    binding: Binding<'m>,
    /// The position of the domain's team.
    owner: usize,
}

/// All teams, and for each group, userrole and domain the position of the one team that has it.
struct Teams<'m> {
    model: &'m Model,
    all: Vec<Team<'m>>,
    /// By the item's path. It is `None` for what several teams share.
    owners: FxHashMap<NodePath, Option<usize>>,
}

pub fn check(checker: &mut Checker<'_>, roles: &RoleLevels<'_>) {
    let teams = Teams::of(checker.model);
    for (position, team) in teams.all.iter().enumerate() {
        let folders = FxHashSet::from_iter(team.folders());
        for group in &team.groups {
            if teams.owner_of(group) != Some(position) {
                continue;
            }
            let mut grants = teams.foreign_grants(group, position, roles);
            grants.retain(|grant| !has_folder_among(grant.permission.domain, &folders));
            if teams.is_most_of_them(&grants) {
                continue;
            }
            for grant in &grants {
                report(checker, group, grant, &teams.all[grant.owner]);
            }
        }
    }
}

fn report(checker: &mut Checker<'_>, group: &Item, grant: &ForeignGrant<'_>, owner: &Team<'_>) {
    let Some(origin) = grant.permission.origin_of(grant.binding) else {
        return;
    };
    if !checker.is_in_project(origin) {
        return;
    }
    let mut message = format!(
        "group {} can change another team's content: it has the role {} in domain {}, which belongs to team {}",
        group.name,
        grant.permission.role(),
        grant.permission.domain.item.name,
        owner.word.text
    );
    if grant.binding.kind == ItemKind::Userrole {
        message += &format!("; the role comes from userrole {}", grant.binding.name);
    }
    checker
        .report(Rule::OtherTeamsDomain, origin, &group.name, message)
        .on(grant.permission.authrole.path());
}

/// Whether a domain covers something at or below one of a team's folders, and so is that team's too.
fn has_folder_among(domain: &Domain, folders: &FxHashSet<&NodePath>) -> bool {
    let mut paths = domain
        .effective_rules()
        .flat_map(|rule| rule.required_paths());
    paths.any(|path| {
        folders.contains(path) || path.ancestors().any(|above| folders.contains(&above))
    })
}

impl<'m> Teams<'m> {
    fn of(model: &'m Model) -> Self {
        let all = model.teams();
        let mut owners = FxHashMap::default();
        for (position, team) in all.iter().enumerate() {
            let domains = team.domains.iter().map(|domain| &domain.item);
            let groups_and_userroles = team.groups.iter().chain(&team.userroles);
            for item in groups_and_userroles.copied().chain(domains) {
                owners
                    .entry(item.path())
                    .and_modify(|owner| *owner = None)
                    .or_insert(Some(position));
            }
        }
        Self { model, all, owners }
    }

    fn owner_of(&self, item: &Item) -> Option<usize> {
        *self.owners.get(&item.path())?
    }

    /// `team` is the position of the group's own team.
    fn foreign_grants(
        &self,
        group: &'m Item,
        team: usize,
        roles: &RoleLevels<'_>,
    ) -> Vec<ForeignGrant<'m>> {
        let mut grants = Vec::new();
        let mut seen = FxHashSet::default();
        for binding in self.names_that_bind(group, team) {
            let domains = &self.model.domains;
            for permission in domains.permissions_listing(binding.kind, binding.name) {
                if roles.given_by(permission) >= Level::Write
                    && let Some(owner) = self.owner_of(&permission.domain.item)
                    && !self.are_related(team, owner)
                    && !self.model.is_listed_without_effect(permission, binding)
                    && seen.insert(permission.authrole.path())
                {
                    grants.push(ForeignGrant {
                        permission,
                        binding,
                        owner,
                    });
                }
            }
        }
        grants
    }

    /// The names of a group that are suspect in another team's domain. An administrator has none.
    fn names_that_bind(&self, group: &'m Item, team: usize) -> Vec<Binding<'m>> {
        let subject = self.model.subject(ItemKind::Group, &group.name);
        if self.model.is_ignored_group(group) || is_administrator(self.model, &subject) {
            return Vec::new();
        }
        let mut bindings = vec![Binding {
            kind: ItemKind::Group,
            name: &group.name,
        }];
        for userrole in self.model.effective_userroles(&subject) {
            let is_suspect = match self.owner_of(userrole) {
                None => false,
                Some(owner) if owner == team => self.is_named_for(userrole, team),
                // A group such as acme-developers may be given a team's userrole on purpose.
                Some(owner) => self.has_its_like_in(group, team, owner),
            };
            if is_suspect {
                bindings.push(Binding {
                    kind: ItemKind::Userrole,
                    name: &userrole.name,
                });
            }
        }
        bindings
    }

    /// The prefix of a userrole is the whole project's, even if a team goes by that word too.
    fn is_named_for(&self, userrole: &Item, team: usize) -> bool {
        let name = userrole.name.as_str();
        let without_prefix = name.split_once('.').map_or(name, |(_, rest)| rest);
        has_words_of(without_prefix, self.word(team))
    }

    /// Whether the other team has a group for the same job, from which this one may be a copy.
    fn has_its_like_in(&self, group: &Item, team: usize, other: usize) -> bool {
        let like = group
            .name
            .replacen(self.word(team).as_str(), self.word(other), 1);
        self.model.groups.named(&like).is_some()
    }

    /// A team is related to itself, and `news` is to `news-archive`.
    fn are_related(&self, team: usize, other: usize) -> bool {
        has_words_of(self.word(team), self.word(other))
            || has_words_of(self.word(other), self.word(team))
    }

    /// A group that writes for several teams, and for most of them, is a central one.
    fn is_most_of_them(&self, grants: &[ForeignGrant<'_>]) -> bool {
        let owners = FxHashSet::from_iter(grants.iter().map(|grant| grant.owner));
        let other_teams = self.all.len() - 1;
        owners.len() > 1 && owners.len() * 2 > other_teams
    }

    fn word(&self, team: usize) -> &Name {
        &self.all[team].word.text
    }
}

fn has_words_of(name: &str, other: &str) -> bool {
    names::words(other).all(|word| names::words(name).any(|own| own == word))
}
