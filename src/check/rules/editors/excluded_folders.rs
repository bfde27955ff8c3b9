//! Finds a folder that was left without editors. Teams often exclude one of their folders, such as
//! `notices`, from their domain and give it to other editors, and one team's folder is then forgotten.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::roles::{RoleLevels, is_administrator};
use crate::access::{HolderFactory, Level, LevelRange, PathEvaluator};
use crate::check::checker::Checker;
use crate::check::rule::Rule;
use crate::hcm::{NodePath, Origin};
use crate::model::{
    Binding, Domain, DomainRule, Facet, FacetKind, Item, ItemKind, Model, Permission, Subject,
    names,
};

/// The depth of a folder right below `/content/documents` or `/content/gallery`.
const TOP_FOLDER_DEPTH: usize = 3;

/// With more teams than this without editors for each team with them, the folder is taken to be
/// kept for administrators, and the team with editors to be the exception.
const MAX_WITHOUT_EDITORS_PER_TEAM_WITH: usize = 2;

/// A facetrule of the project that takes a folder out of a team's domain.
struct Exclusion<'m> {
    domain: &'m Domain,
    facet: &'m Facet,
    origin: Origin,
}

/// The folders that have the same place in different teams.
type LikeFolders<'m> = BTreeMap<&'m NodePath, Exclusion<'m>>;

/// The folders that a rule names by path alone, in a domain that lets someone write.
#[derive(Default)]
struct AssignedFolders<'m> {
    to_anyone: FxHashSet<&'m NodePath>,
    to_editors: FxHashSet<&'m NodePath>,
}

pub fn check(checker: &mut Checker<'_>, evaluator: &mut PathEvaluator<'_>, roles: &RoleLevels<'_>) {
    let mut by_place = excluded_folders_by_place(checker);
    by_place.retain(|_, folders| folders.len() > 1);
    if by_place.is_empty() {
        return;
    }
    let editors = Editors {
        model: checker.model,
        factory: HolderFactory::of(checker.model),
        roles,
    };
    let assigned = editors.assigned_folders();
    let mut reported = FxHashSet::default();
    for folders in by_place.values() {
        let mut with_editors = Vec::from_iter(folders.keys().copied());
        with_editors.retain(|folder| assigned.to_editors.contains(folder));
        let Some(example) = with_editors
            .iter()
            .find(|folder| editors.are_found_in(folder, evaluator))
        else {
            continue;
        };

        let most_forgotten = with_editors.len() * MAX_WITHOUT_EDITORS_PER_TEAM_WITH;
        let forgotten: Vec<_> = folders
            .iter()
            .filter(|(folder, _)| {
                !assigned.to_anyone.contains(*folder) && !editors.are_found_in(folder, evaluator)
            })
            .take(most_forgotten + 1)
            .collect();
        if forgotten.len() > most_forgotten {
            continue;
        }
        for (folder, exclusion) in forgotten {
            if reported.insert(*folder) {
                report(checker, folder, exclusion, example);
            }
        }
    }
}

fn report(
    checker: &mut Checker<'_>,
    folder: &NodePath,
    exclusion: &Exclusion<'_>,
    example: &NodePath,
) {
    let message = format!(
        "only administrators can edit {folder}, because domain {} excludes it; the similar folder {example} does have editors",
        exclusion.domain.item.name
    );
    checker
        .report(
            Rule::FolderWithoutEditors,
            exclusion.origin,
            folder,
            message,
        )
        .on(exclusion.facet.item.path());
}

fn excluded_folders_by_place<'m>(checker: &Checker<'m>) -> BTreeMap<Vec<&'m str>, LikeFolders<'m>> {
    let mut by_place: BTreeMap<_, LikeFolders<'m>> = BTreeMap::new();
    for domain in checker.model.domains.iter() {
        for rule in domain.effective_rules() {
            let Some(team_folder) = top_of(rule) else {
                continue;
            };
            for facet in &rule.facets {
                if facet.kind == FacetKind::Path
                    && !facet.equals
                    && let Some(folder) = &facet.referenced_path
                    && let Some(place) = place_in_team(folder, team_folder)
                    && let Some(origin) = facet.origin()
                    && checker.is_in_project(origin)
                {
                    let exclusion = Exclusion {
                        domain,
                        facet,
                        origin,
                    };
                    let folders = by_place.entry(place).or_default();
                    folders.entry(folder).or_insert(exclusion);
                }
            }
        }
    }
    by_place
}

/// The folder at or below which a rule matches.
fn top_of(rule: &DomainRule) -> Option<&NodePath> {
    rule.required_paths().max_by_key(|path| path.len())
}

/// The words that a folder's path has in common with its like in another team. For
/// `/content/documents/north/north-notices` they are `documents` and `notices`.
fn place_in_team<'m>(folder: &'m NodePath, team_folder: &NodePath) -> Option<Vec<&'m str>> {
    if !team_folder.is_within("/content") || team_folder.depth() < TOP_FOLDER_DEPTH {
        return None;
    }
    let below_team = folder.relative_to(team_folder)?;
    let mut place = vec![folder.segments().nth(1)?];
    for word in names::words(below_team) {
        if !names::words(team_folder.name()).any(|of_team| of_team == word) {
            place.push(word);
        }
    }
    (place.len() > 1).then_some(place)
}

/// Finds those who can write in a folder, other than administrators and system users.
struct Editors<'a> {
    model: &'a Model,
    factory: HolderFactory<'a>,
    roles: &'a RoleLevels<'a>,
}

impl<'a> Editors<'a> {
    fn assigned_folders(&self) -> AssignedFolders<'a> {
        let mut assigned = AssignedFolders::default();
        for domain in self.model.domains.iter() {
            let mut has_writers = false;
            let mut has_editors = false;
            for permission in domain.permissions() {
                if self.roles.given_by(permission) >= Level::Write {
                    has_writers |= permission.bindings().next().is_some();
                    has_editors |= self.first_editor(permission).is_some();
                }
            }
            for rule in domain.effective_rules() {
                if has_writers
                    && rule
                        .facets
                        .iter()
                        .all(|facet| facet.kind == FacetKind::Path)
                    && let Some(folder) = top_of(rule)
                {
                    assigned.to_anyone.insert(folder);
                    if has_editors {
                        assigned.to_editors.insert(folder);
                    }
                }
            }
        }
        assigned
    }

    fn are_found_in(&self, folder: &NodePath, evaluator: &mut PathEvaluator<'_>) -> bool {
        evaluator.go_to(folder);
        let mut permissions = self.domains_over(folder).flat_map(Domain::permissions);
        permissions.any(|permission| self.gives_editors(permission, evaluator))
    }

    /// The domains with a rule that starts at the folder or above it.
    fn domains_over(&self, folder: &NodePath) -> impl Iterator<Item = &'a Domain> + use<'a> {
        let domains = &self.model.domains;
        let mut rule_paths = domains.rule_paths();
        let mut positions = rule_paths.domains_from_here.clone();
        for name in folder.segments() {
            let Some(child) = rule_paths.child(name) else {
                break;
            };
            rule_paths = child;
            positions.extend(&child.domains_from_here);
        }
        positions
            .into_iter()
            .map(move |position| &domains[position])
    }

    /// A grant that depends on the document does not count. One that depends on a module which is
    /// not loaded does, since it may well hold.
    fn gives_editors(&self, permission: Permission<'a>, at_folder: &PathEvaluator<'_>) -> bool {
        let is_unknown_role = self.model.is_unknown_role(permission.role());
        if self.roles.given_by(permission) < Level::Write && !is_unknown_role {
            return false;
        }
        let Some(editor) = self.first_editor(permission) else {
            return false;
        };
        let levels = self.levels_of(editor, permission, at_folder);
        let domain = permission.domain;
        let is_partly_known = domain.item.node.is_partial()
            || domain.rules.iter().any(|rule| rule.item.node.is_partial());
        levels.sure >= Level::Write
            || (is_partly_known && levels.possible >= Level::Write)
            || (is_unknown_role && levels.has_unknown_role)
    }

    /// An authrole gives the same to all whom it names, so one of them answers for the rest.
    fn first_editor(&self, permission: Permission<'a>) -> Option<Binding<'a>> {
        let model = self.model;
        permission.bindings().find(|binding| {
            let is_system_user = binding.kind == ItemKind::User
                && model.users.named(binding.name).is_some_and(Item::is_system);
            !binding.name.is_empty()
                && !is_system_user
                && !is_administrator(model, &model.subject(binding.kind, binding.name))
        })
    }

    fn levels_of(
        &self,
        editor: Binding<'a>,
        permission: Permission<'a>,
        at_folder: &PathEvaluator<'_>,
    ) -> LevelRange {
        // A group that no module defines may exist on the server. Only its name matters here.
        let group_on_server = Item {
            name: editor.name.into(),
            ..permission.authrole.clone()
        };
        let mut subject: Subject<'_> = self.model.subject_as_member(editor.kind, editor.name);
        if editor.kind == ItemKind::Group && self.model.groups.named(editor.name).is_none() {
            subject.groups.push(&group_on_server);
        }
        let factory: &HolderFactory<'_> = &self.factory;
        at_folder
            .effective_access(&factory.holder(subject))
            .levels()
    }
}
