//! Finds where a team and its clone would reach each other's folders, and refuses or warns.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::domains::covers_subtree;
use crate::access::Level;
use crate::edit::request::is_below_content_roots;
use crate::edit::{Result, WordReplacement, cannot_plan};
use crate::hcm::{Name, NodePath};
use crate::model::{
    Binding, Domain, DomainRule, Facet, ItemKind, Model, NameMapping, Permission, Team,
};

const DOCUMENTS: &str = "/content/documents";

/// A domain in which the clone will have a role, because the old team has one.
struct ReachedDomain<'m> {
    domain: &'m Domain,
    can_write: bool,
    /// False if the team has its role only through the platform's userroles, as most people do.
    is_reached_by_project_name: bool,
    /// The userroles that give both teams a role here, since the clone gets no copy of them. Each
    /// has the highest level that it gives.
    shared_userroles: BTreeMap<&'m str, Level>,
}

pub struct TeamOverlap<'t> {
    model: &'t Model,
    team: &'t Team<'t>,
    rewording: &'t WordReplacement,
    mappings: &'t [NameMapping],
    own_domains: FxHashSet<&'t NodePath>,
    reached_domains: BTreeMap<&'t NodePath, ReachedDomain<'t>>,
    /// For each path, the domains with a rule that requires it.
    domains_by_folder: FxHashMap<&'t NodePath, Vec<&'t Domain>>,
}

impl<'t> TeamOverlap<'t> {
    pub fn new(
        model: &'t Model,
        team: &'t Team<'t>,
        rewording: &'t WordReplacement,
        mappings: &'t [NameMapping],
    ) -> Self {
        let mut domains_by_folder: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for domain in model.domains.iter() {
            for folder in required_paths(domain) {
                domains_by_folder.entry(folder).or_default().push(domain);
            }
        }
        Self {
            model,
            team,
            rewording,
            mappings,
            own_domains: team.domains.iter().map(|domain| &domain.path).collect(),
            reached_domains: reached_domains(model, team),
            domains_by_folder,
        }
    }

    /// Refuses the clone where it is plain that a new name is missing, and else gives the notes.
    pub fn review(&self) -> Result<Vec<String>> {
        let mut missing_names = Vec::new();
        let mut notes = Vec::new();
        self.review_unchanged_folders(&mut missing_names, &mut notes);
        self.review_domains_of_both_teams(&mut missing_names, &mut notes);
        if !missing_names.is_empty() {
            return cannot_plan(self.refusal(&missing_names));
        }
        notes.extend(self.warnings_of_wider_domains());
        notes.extend(self.warnings_of_new_folders_in_use());
        notes.extend(self.notes_on_own_domains());
        notes.extend(self.warnings_of_groups_left_behind());
        Ok(notes)
    }

    fn refusal(&self, missing_names: &[MissingName<'_>]) -> String {
        let reasons = missing_names.iter().map(|missing| &missing.reason);
        let options = missing_names
            .iter()
            .map(|missing| format!("--map {}=NEW", missing.name));
        format!(
            "{}. Give the new team a name of its own with {} (in the console, under Other names). \
             To let both teams share it, repeat the old name in place of NEW",
            reasons.unique().join("; "),
            options.unique().join(" ")
        )
    }

    fn is_meant_to_be_shared(&self, name: &str) -> bool {
        let is_named_by = |mapping: &NameMapping| {
            name == mapping.old || format!("{name}/").contains(&as_segments(&mapping.old))
        };
        self.mappings
            .iter()
            .any(|mapping| mapping.keeps_the_name() && is_named_by(mapping))
    }

    /// Whether a folder stays the same for the clone, and nothing says that it should.
    fn is_unchanged_folder(&self, folder: &NodePath) -> bool {
        is_below_content_roots(folder)
            && !self.team.word.is_in(folder)
            && !self.is_meant_to_be_shared(folder)
    }

    fn is_edited_in_own_domains_alone(&self, folder: &NodePath) -> bool {
        let mut can_write = false;
        for domain in self.domains_by_folder.get(folder).into_iter().flatten() {
            if !self.own_domains.contains(&domain.path) {
                return false;
            }
            let reached = self.reached_domains.get(&domain.path);
            can_write |= reached.is_some_and(|reached| reached.can_write);
        }
        can_write
    }

    fn review_unchanged_folders(
        &self,
        missing_names: &mut Vec<MissingName<'t>>,
        notes: &mut Vec<String>,
    ) {
        let old_word = &self.team.word.text;
        let folders = self.unchanged_folders();
        let mut shared = Vec::new();
        for folder in &folders {
            if folder.ancestors().any(|above| folders.contains(&above)) {
                continue;
            }
            if folder.is_within(DOCUMENTS) && self.is_edited_in_own_domains_alone(folder) {
                missing_names.push(MissingName {
                    name: folder.name(),
                    reason: format!(
                        "the new team would get {folder}, which is the folder of team {old_word}"
                    ),
                });
            } else {
                shared.push(*folder);
            }
        }
        if let Some(first) = shared.first() {
            notes.push(format!(
                "Warning: both teams get {}. If the new team needs a folder of its own, clone with an option such \
                 as --map {}=NEW instead (in the console, under Other names).",
                shared.iter().join(", "),
                first.name()
            ));
        }
    }

    /// The folders that the clone gets as they are. One that is named for a third team is that
    /// team's, and so is left out.
    fn unchanged_folders(&self) -> BTreeSet<&'t NodePath> {
        let mut folders = BTreeSet::new();
        for domain in &self.team.domains {
            folders.extend(required_paths(domain));
        }
        for reached in self.reached_domains.values() {
            let domain = reached.domain;
            if self.own_domains.contains(&domain.path)
                || !reached.is_reached_by_project_name
                || !self.model.is_created_by_project(&domain.item)
                || self.model.team_named_in(&domain.own_name()).is_some()
                || !(reached.can_write || self.names_only_the_team(reached))
            {
                continue;
            }
            let paths = required_paths(domain);
            folders.extend(paths.filter(|path| self.model.team_named_in(path.name()).is_none()));
        }
        folders.retain(|folder| self.is_unchanged_folder(folder));
        folders
    }

    fn names_only_the_team(&self, reached: &ReachedDomain<'_>) -> bool {
        let mut bindings = reached.domain.permissions().flat_map(Permission::bindings);
        bindings.all(|binding| {
            self.team.owns(binding) || reached.shared_userroles.contains_key(binding.name)
        })
    }

    /// Looks at the domains that hold the folders of the old team, and that give a role to the clone too.
    fn review_domains_of_both_teams(
        &self,
        missing_names: &mut Vec<MissingName<'t>>,
        notes: &mut Vec<String>,
    ) {
        let with_rules_of_team: FxHashSet<_> = self
            .team
            .rules
            .iter()
            .map(|(domain, _)| &domain.path)
            .collect();
        for (path, reached) in &self.reached_domains {
            let domain = &reached.domain.item.name;
            if with_rules_of_team.contains(path) {
                notes.push(format!(
                    "Warning: both teams get each other's folders in domain {domain}, which they share."
                ));
            }
            if !self.own_domains.contains(path) {
                continue;
            }
            for (userrole, level) in &reached.shared_userroles {
                if self.is_meant_to_be_shared(userrole) {
                    continue;
                }
                if !is_project_userrole(self.model, userrole) {
                    notes.push(format!(
                        "Warning: both teams have userrole {userrole}, which gives them each other's folders in domain {domain}."
                    ));
                } else if *level >= Level::Write {
                    missing_names.push(MissingName {
                        name: userrole,
                        reason: format!(
                            "both teams would have userrole {userrole}, which gives them each other's folders"
                        ),
                    });
                } else {
                    notes.push(format!(
                        "Warning: both teams have userrole {userrole}, so they can read each other's folders in \
                         domain {domain}. To prevent that, clone with --map {userrole}=NEW instead (in the \
                         console, under Other names)."
                    ));
                }
            }
        }
    }

    /// A domain of others may reach the team's folders from above.
    fn warnings_of_wider_domains(&self) -> BTreeSet<String> {
        let mut warnings = BTreeSet::new();
        for folder in self.team.folders() {
            for above in folder.ancestors() {
                for domain in self.domains_by_folder.get(&above).into_iter().flatten() {
                    let reached = self.reached_domains.get(&domain.path);
                    if reached.is_some_and(|reached| reached.can_write)
                        && covers_subtree(domain, folder)
                    {
                        warnings.insert(format!(
                            "Warning: the new team can change the folders of team {} below {above}, through domain {}.",
                            self.team.word.text, domain.item.name
                        ));
                    }
                }
            }
        }
        warnings
    }

    /// A mapping may put a new folder inside an old one, around one, or where another team works.
    fn warnings_of_new_folders_in_use(&self) -> BTreeSet<String> {
        let old_folders = BTreeSet::from_iter(self.team.folders());
        let mut around_old_folders = FxHashSet::default();
        for folder in &old_folders {
            around_old_folders.extend(folder.ancestors());
        }
        let mut warnings = BTreeSet::new();
        for folder in &old_folders {
            let new = NodePath::new(&self.rewording.apply_to_name(folder));
            let is_inside = new.ancestors().any(|above| old_folders.contains(&above));
            if is_inside || old_folders.contains(&new) || around_old_folders.contains(&new) {
                warnings.insert(format!(
                    "Warning: {new} overlaps a folder of team {}, so one team gets the other's content.",
                    self.team.word.text
                ));
            } else if let Some(domains) = self.domains_by_folder.get(&new) {
                let mut names = domains.iter().map(|domain| &domain.item.name).dedup();
                warnings.insert(format!(
                    "Warning: the new team gets {new}, which is in use already in domain {}.",
                    names.join(", ")
                ));
            }
        }
        warnings
    }

    /// Names the copied rules that have no folder, and whoever the copied authroles still name.
    fn notes_on_own_domains(&self) -> BTreeSet<String> {
        let word = &self.team.word;
        let mut notes = BTreeSet::new();
        for domain in &self.team.domains {
            for rule in &domain.rules {
                if self.is_for_every_team(rule) {
                    notes.insert(format!(
                        "Both teams get the same rule: {}.",
                        rule.in_words()
                    ));
                }
            }
            for binding in domain.permissions().flat_map(Permission::bindings) {
                if word.is_in(binding.name) && !self.team.owns(binding) {
                    let Binding { kind, name } = binding;
                    notes.insert(format!("Warning: the {kind} {name} is not part of the team, but will also get access to the new \
                     folders."));
                }
            }
        }
        notes
    }

    /// A group that has roles in the team's domains alone is probably the team's, whatever its name.
    fn warnings_of_groups_left_behind(&self) -> Vec<String> {
        let mut groups: BTreeSet<&str> = BTreeSet::new();
        for domain in &self.team.domains {
            for binding in domain.permissions().flat_map(Permission::bindings) {
                if binding.kind == ItemKind::Group && !self.team.word.is_in(binding.name) {
                    groups.insert(binding.name);
                }
            }
        }
        let mut warnings = Vec::new();
        for name in groups {
            let group = self.model.groups.named(name);
            let mut permissions = self
                .model
                .domains
                .permissions_listing(ItemKind::Group, name);
            if group.is_some_and(|group| self.model.is_created_by_project(group))
                && !self.is_meant_to_be_shared(name)
                && permissions.all(|permission| self.own_domains.contains(&permission.domain.path))
            {
                warnings.push(format!(
                    "Warning: group {name} gets the folders of both teams. If the new team needs such a group of \
                     its own, clone with --map {name}=NEW instead (in the console, under Other names)."
                ));
            }
        }
        warnings
    }

    fn is_for_every_team(&self, rule: &DomainRule) -> bool {
        let names_the_team = |facet: &Facet| {
            facet.equals && facet.can_name_a_team() && self.team.word.is_in(&facet.value)
        };
        let has_its_own_note = |folder: &NodePath| self.is_unchanged_folder(folder);
        !rule.facets.is_empty()
            && !rule.facets.iter().any(names_the_team)
            && !rule.required_paths().any(has_its_own_note)
    }
}

/// A folder or userrole whose new name must be given, and what would happen without one.
struct MissingName<'m> {
    name: &'m str,
    reason: String,
}

fn is_project_userrole(model: &Model, name: &str) -> bool {
    let userrole = model.userroles.named(name);
    userrole.is_some_and(|userrole| model.is_created_by_project(userrole))
}

fn required_paths(domain: &Domain) -> impl Iterator<Item = &NodePath> {
    domain.rules.iter().flat_map(DomainRule::required_paths)
}

/// With a slash on both sides, so that it matches only whole names in a path.
fn as_segments(name: &Name) -> String {
    format!("/{}/", name.trim_start_matches('/'))
}

fn reached_domains<'m>(
    model: &'m Model,
    team: &Team<'m>,
) -> BTreeMap<&'m NodePath, ReachedDomain<'m>> {
    let mut held_userroles = FxHashSet::default();
    for (kind, item) in team.items() {
        for position in model.subject(kind, &item.name).userroles.ones() {
            held_userroles.insert(Binding {
                kind: ItemKind::Userrole,
                name: &model.userroles[position].name,
            });
        }
    }
    let mut domains = BTreeMap::new();
    for permission in model.domains.permissions() {
        for binding in permission.bindings() {
            let is_own = team.owns(binding);
            if !is_own && !held_userroles.contains(&binding) {
                continue;
            }
            let reached = domains
                .entry(&permission.domain.path)
                .or_insert_with(|| ReachedDomain {
                    domain: permission.domain,
                    can_write: false,
                    is_reached_by_project_name: false,
                    shared_userroles: BTreeMap::new(),
                });
            let level = Level::of(&model.privileges_of(permission.role()));
            reached.can_write |= level >= Level::Write;
            reached.is_reached_by_project_name |=
                is_own || is_project_userrole(model, binding.name);
            if !is_own {
                let highest = reached.shared_userroles.entry(binding.name).or_default();
                *highest = level.max(*highest);
            }
        }
    }
    domains
}
