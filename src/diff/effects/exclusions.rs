//! Finds the new exclusions that a rename in the CMS would undo.
//!
//! A rule excludes a folder by its path. Once the folder or one above it has another name, the rule
//! excludes nothing.

use std::collections::BTreeSet;

use crate::access::{AccessContext, Action, ActionsAt, Holder, HolderFactory};
use crate::diff::ModelDiff;
use crate::hcm::NodePath;
use crate::model::{Domain, DomainRule, FacetKind, ItemKind, Model, Verdict, prop};

#[derive(Debug)]
pub struct RenamableExclusion<'d> {
    pub folder: &'d NodePath,
    pub excluded_can_rename_parent: bool,
    /// The groups that can rename the folder itself.
    pub groups: Vec<&'d str>,
    /// The users who can, and are in none of those groups.
    pub users: Vec<&'d str>,
}

fn excluded_folders(rule: &DomainRule) -> impl Iterator<Item = &NodePath> {
    let facets = rule.facets.iter();
    let excluding = facets.filter(|facet| facet.kind == FacetKind::Path && !facet.equals);
    excluding.filter_map(|facet| facet.referenced_path.as_ref())
}

impl ModelDiff {
    /// At most `limit` new exclusions are looked at.
    pub fn renamable_exclusions(&self, limit: usize) -> Vec<RenamableExclusion<'_>> {
        let model = &*self.after;
        let mut new_exclusions = Vec::new();
        for change in &self.domain_rules {
            let Some(domain) = model.domains.at(&change.path) else {
                continue;
            };
            let old_domain = self.before.domains.at(&change.path).into_iter();
            let old_rules = old_domain.flat_map(Domain::effective_rules);
            let mut known: BTreeSet<_> = old_rules.flat_map(excluded_folders).collect();
            for rule in domain.effective_rules() {
                for folder in excluded_folders(rule) {
                    let is_reached = rule.required_paths().all(|path| folder.is_within(path));
                    if is_reached && folder.is_within("/content") && known.insert(folder) {
                        new_exclusions.push((domain, rule, folder));
                    }
                }
            }
        }
        if new_exclusions.is_empty() {
            return Vec::new();
        }

        let candidates = possible_renamers(model);
        let mut found: Vec<RenamableExclusion<'_>> = Vec::new();
        for (domain, rule, folder) in new_exclusions.into_iter().take(limit) {
            let exclusion = renamers_of(model, &candidates, domain, rule, folder);
            let is_renamable = exclusion.excluded_can_rename_parent
                || !exclusion.groups.is_empty()
                || !exclusion.users.is_empty();
            if is_renamable && found.iter().all(|other| other.folder != folder) {
                found.push(exclusion);
            }
        }
        found
    }
}

struct Candidate<'m> {
    kind: ItemKind,
    name: &'m str,
    holder: Holder<'m>,
}

/// Every group, and then the users who have something of their own.
fn possible_renamers(model: &Model) -> Vec<Candidate<'_>> {
    let factory = HolderFactory::of(model);
    let mut candidates = Vec::new();
    for kind in [ItemKind::Group, ItemKind::User] {
        for item in model.table(kind).iter() {
            let name = item.name.as_str();
            let has_own_access = item.names(prop::USERROLES).next().is_some()
                || model
                    .domains
                    .permissions_listing(kind, name)
                    .next()
                    .is_some();
            if kind == ItemKind::Group || (has_own_access && item.is_active() && !item.is_system())
            {
                let holder = factory.holder(model.subject_as_member(kind, name));
                candidates.push(Candidate { kind, name, holder });
            }
        }
    }
    candidates
}

fn renamers_of<'m>(
    model: &'m Model,
    candidates: &[Candidate<'m>],
    domain: &Domain,
    rule: &DomainRule,
    folder: &'m NodePath,
) -> RenamableExclusion<'m> {
    let context = AccessContext::for_rule_paths(model);
    let who_can_rename = |path: &NodePath| {
        let actions = ActionsAt::new(context, path);
        let mut able: Vec<_> = candidates.iter().collect();
        able.retain(|who| actions.verdict(&who.holder, Action::RenameFolder) != Verdict::No);
        able
    };
    let mut exclusion = RenamableExclusion {
        folder,
        excluded_can_rename_parent: false,
        groups: Vec::new(),
        users: Vec::new(),
    };
    for who in who_can_rename(folder) {
        let mut groups = who.holder.subject.groups.iter();
        if who.kind == ItemKind::Group {
            exclusion.groups.push(who.name);
        } else if model.opens_content(&who.holder.subject)
            && !groups.any(|group| exclusion.groups.contains(&group.name.as_str()))
        {
            exclusion.users.push(who.name);
        }
    }

    // Renaming the rule's own top folder would shut them out of everything instead.
    let is_inside_rule = |above: &NodePath| {
        above.depth() > 2 && rule.required_paths().all(|top| above.depth() > top.depth())
    };
    if let Some(parent) = folder.parent().filter(is_inside_rule) {
        let is_excluded = |who: &Candidate<'m>| {
            let held = model.permissions_of(&who.holder.subject);
            held.iter()
                .any(|(permission, _)| permission.domain.path == domain.path)
        };
        exclusion.excluded_can_rename_parent = who_can_rename(&parent).into_iter().any(is_excluded);
    }
    exclusion
}
