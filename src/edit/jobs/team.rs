//! Renames and deletes a team. `clone_team` shares the checks and the preview that are here.

use itertools::Itertools;

use super::word_replacer::WordReplacer;
use crate::edit::{Intent, JobPreview, NodeRef, PlanError, Result, cannot_plan};
use crate::hcm::{Name, NodePath};
use crate::model::{Item, ItemKind, Model, NameMapping, Team, TeamWord};

pub fn rename(
    model: &Model,
    old: &str,
    new: &str,
    mappings: &[NameMapping],
    preview: &mut JobPreview,
) -> Result<Vec<Intent>> {
    let team = find_team(model, old, mappings)?;
    require_free_word(model, &team, new)?;
    let mut replacer = WordReplacer::for_rename(&team, new);
    for (domain, rule) in &team.rules {
        let name = &rule.item.name;
        replacer.replace_in_rule(&domain.item.name, name, rule);
        replacer.rename(NodeRef::rule(&domain.item.name, name), name);
    }
    for (domain, rule, facet) in &team.exclusions {
        let node = NodeRef::facet(&domain.item.name, &rule.item.name, &facet.item.name);
        replacer.replace_in_facet(&node, facet);
        replacer.rename(node, &facet.item.name);
    }
    for permission in &team.named_in {
        if model.is_created_by_project(permission.authrole) {
            replacer.rename(NodeRef::authrole_of(*permission), &permission.authrole.name);
        }
    }
    for domain in &team.domains {
        replacer.replace_in_domain(&domain.item.name, domain);
        replacer.rename(
            NodeRef::item(ItemKind::Domain, &domain.item.name),
            &domain.own_name(),
        );
    }
    for (kind, item) in team.items() {
        let node = NodeRef::item(kind, &item.name);
        replacer.replace_in_item(&node, item);
        replacer.rename(node, &item.name);
    }

    add_rows(&team, preview, |name| replacer.new_name(name));
    add_new_folders(&team, preview, &replacer);
    let old_folders = team.folders().into_iter().join(", ");
    if !old_folders.is_empty() {
        let exposure = if team.exclusions.is_empty() {
            ""
        } else {
            ", and no longer keep others out of them"
        };
        preview.notes.push(format!("Warning: rename {old_folders} in the CMS when this is released. The rules no longer point \
         there{exposure}."));
    }
    Ok(replacer.into_intents())
}

pub fn delete(
    model: &Model,
    word: &str,
    with_exclusions: bool,
    preview: &mut JobPreview,
) -> Result<Vec<Intent>> {
    let team = model.team(word).map_err(PlanError::new)?;
    if !model.is_team_word(word) {
        return cannot_plan(format!(
            "{word} has no domain or folder of its own, so it may not be a team. Delete its groups one by one \
             instead (`group delete`)"
        ));
    }
    let mut nodes = Vec::new();
    for (kind, item) in items_and_domains(&team) {
        nodes.push(NodeRef::item(kind, &item.name));
    }
    for (domain, rule) in &team.rules {
        nodes.push(NodeRef::rule(&domain.item.name, &rule.item.name));
    }
    for permission in &team.named_in {
        let is_only_for_the_team = team.word.is_in(&permission.authrole.name)
            && model.is_created_by_project(permission.authrole)
            && permission.bindings().all(|binding| team.owns(binding));
        if is_only_for_the_team {
            nodes.push(NodeRef::authrole_of(*permission));
        }
    }
    if with_exclusions {
        for (domain, rule, facet) in &team.exclusions {
            nodes.push(NodeRef::facet(
                &domain.item.name,
                &rule.item.name,
                &facet.item.name,
            ));
        }
    }

    add_rows(&team, preview, |name| name.into());
    let exclusions = describe_exclusions(&team, |path| path.into()).join(", ");
    if !exclusions.is_empty() {
        preview.notes.push(if with_exclusions {
            format!("Warning: other people gain access, because the rules no longer exclude {exclusions}.")
        } else {
            format!("The rules still exclude {exclusions}, so that nobody gains access.")
        });
    }
    Ok(nodes.into_iter().map(Intent::Delete).collect())
}

/// The team with all that the mappings add to it. A mapping without effect is probably mistyped.
pub fn find_team<'m>(model: &'m Model, word: &str, mappings: &[NameMapping]) -> Result<Team<'m>> {
    let team = model.team(word).map_err(PlanError::new)?;
    if mappings.is_empty() {
        return Ok(team);
    }
    let mut olds = mappings.iter().map(|mapping| mapping.old.as_str());
    if let Some(repeated) = olds.clone().duplicates().next() {
        return cannot_plan(format!("{repeated} is given a new name twice"));
    }
    if olds.contains(&word) {
        return cannot_plan(format!(
            "{word} is the team's own name. List only the names that are spelled differently"
        ));
    }
    let team = model.all_named_for(TeamWord::with_mappings(word, model.team_words(), mappings));
    let names = names_and_paths(&team);
    for mapping in mappings.iter().filter(|mapping| !mapping.keeps_the_name()) {
        let old = TeamWord::new(&mapping.old, model.team_words());
        if !names.iter().any(|name| old.is_in(name)) {
            return cannot_plan(format!(
                "no folder, group, userrole or domain of the project is named {}",
                mapping.old
            ));
        }
    }
    Ok(team)
}

fn names_and_paths<'t>(team: &'t Team<'_>) -> Vec<&'t str> {
    let mut names = Vec::new();
    for (_, item) in items_and_domains(team) {
        names.push(item.name.as_str());
    }
    for facet in team.facets() {
        if facet.can_name_a_team() {
            names.push(facet.value.as_str());
        }
    }
    names
}

fn items_and_domains<'t>(team: &'t Team<'_>) -> Vec<(ItemKind, &'t Item)> {
    let mut items: Vec<_> = team.items().collect();
    items.extend(
        team.domains
            .iter()
            .map(|domain| (ItemKind::Domain, &domain.item)),
    );
    items
}

/// Checks that a word can name a team, and that none of the names that it would give exists.
pub fn require_free_word(model: &Model, team: &Team<'_>, new_word: &str) -> Result<()> {
    if let Some(objection) = model.objection_to_team_word(new_word) {
        return cannot_plan(objection);
    }
    let word_is_taken_by = |kind: ItemKind, item: &Item| {
        let place = match item.node.origin() {
            Some(origin) => format!(" ({})", model.config.cite(origin)),
            None => String::new(),
        };
        cannot_plan(format!(
            "the name {new_word} is taken: {kind} {} exists already{place}",
            item.name
        ))
    };
    for (kind, item) in items_and_domains(team) {
        let new_name = team.word.replaced_in(&item.name, new_word);
        if team.word.is_in(&item.name)
            && let Some(existing) = model.item(kind, &new_name)
        {
            return word_is_taken_by(kind, existing);
        }
    }
    let other_team = model.all_named_for(TeamWord::new(new_word, model.team_words()));
    if let Some((kind, item)) = other_team.items().next() {
        return word_is_taken_by(kind, item);
    }
    Ok(())
}

/// Lists what the team has, under the names that it will have.
pub fn add_rows(team: &Team<'_>, preview: &mut JobPreview, new_name: impl Fn(&str) -> Name) {
    let groups = team.groups.iter().map(|group| new_name(&group.name));
    preview.add_row("Groups", groups);
    let userroles = team
        .userroles
        .iter()
        .map(|userrole| new_name(&userrole.name));
    preview.add_row("Userroles", userroles);
    let domains = team
        .domains
        .iter()
        .map(|domain| new_name(&domain.own_name()));
    preview.add_row("Domains", domains);
    let rules = team
        .rules
        .iter()
        .map(|(domain, rule)| format!("{} in {}", new_name(&rule.item.name), domain.item.name));
    preview.add_row("Rules", rules);
    let authroles = team.named_in.iter().map(|permission| permission.in_words());
    preview.add_row("Named in", authroles);
}

/// Lists the folders that rules will point to, and those that other domains will exclude.
pub fn add_new_folders(team: &Team<'_>, preview: &mut JobPreview, replacer: &WordReplacer) {
    preview.add_row(
        "Excludes",
        describe_exclusions(team, |path| replacer.new_name(path)),
    );
    for folder in team.folders() {
        preview
            .folders
            .push(NodePath::new(&replacer.new_name(folder)));
    }
}

fn describe_exclusions(team: &Team<'_>, new_path: impl Fn(&str) -> Name) -> Vec<String> {
    let mut exclusions = Vec::new();
    for (domain, _, facet) in &team.exclusions {
        exclusions.push(format!(
            "{} from {}",
            new_path(&facet.value),
            domain.item.name
        ));
    }
    exclusions.dedup();
    exclusions
}
