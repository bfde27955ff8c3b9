//! Finds the warnings of a deployment: the changes that the server ignores, and the values that it loses.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::deletion::{DeletedItem, all_changes, is_deletion};
use super::warning::{DeployEffect, DeployWarning, GUESSED_CATEGORY, short_list};
use crate::hcm::{ConfigNode, Name, NodeChange, NodePath, Property, Provenance};
use crate::model::{ItemKind, Model, NodeKind, prop};
use crate::server::{
    Bootstrap, Deployment, MigrationStep, Overwrite, describe_node, is_server_owned,
    survives_full_bootstrap,
};

/// These change only with the password, which has its own warning, or the repository keeps them up itself.
const BOOKKEEPING: [&str; 4] = [
    prop::PASSWORD_MODIFIED,
    prop::PREVIOUS_PASSWORDS,
    prop::LAST_LOGIN,
    "jcr:uuid",
];
const NEVER_REMOVED: &str = "a release adds names to this list, but never removes any";

/// Compares a deployment with what its YAML intends.
pub fn deploy_warnings(deployment: &Deployment<'_>) -> Vec<DeployWarning> {
    let baseline = &*deployment.server.baseline.model;
    let new = &*deployment.release.model;
    let changes = all_changes(baseline, new);
    let users = ItemKind::User.folder();
    let mut finder = WarningFinder {
        deployment,
        baseline,
        new,
        steps: deployment.steps().collect(),
        creates_user: changes
            .iter()
            .any(|change| change.before.is_none() && change.path.is_within(&users)),
        found: Vec::new(),
    };
    for change in &changes {
        finder.check_change(change);
    }
    for Overwrite { path, property } in &deployment.overwrites {
        match property {
            Some(property) => finder.check_overwritten_property(path, property),
            None => finder.check_removed_node(path),
        }
    }
    finder.check_names_of_deleted_items(&changes);
    sorted_and_merged(finder.found)
}

fn sorted_and_merged(mut warnings: Vec<DeployWarning>) -> Vec<DeployWarning> {
    warnings.sort_by(|a, b| a.key().cmp(&b.key()));
    let mut merged = Vec::<DeployWarning>::new();
    for warning in warnings {
        match merged.last_mut() {
            Some(last) if last.key() == warning.key() => {
                let more = difference(&warning.values, &last.values);
                last.values.extend(more);
            }
            _ => merged.push(warning),
        }
    }
    merged
}

struct WarningFinder<'d> {
    deployment: &'d Deployment<'d>,
    baseline: &'d Model,
    new: &'d Model,
    /// The steps that run with the deployment.
    steps: FxHashSet<&'d MigrationStep>,
    creates_user: bool,
    found: Vec<DeployWarning>,
}

impl<'d> WarningFinder<'d> {
    fn on_server_now(&self, path: &NodePath) -> Option<&'d Arc<ConfigNode>> {
        self.deployment.server.root.descendant(path)
    }

    fn once_deployed(&self, path: &NodePath) -> Option<&'d Arc<ConfigNode>> {
        self.deployment.root.descendant(path)
    }

    fn is_exported(&self, path: &NodePath) -> bool {
        self.deployment.server.is_exported(path)
    }

    /// The trees that may know a node, with the most telling one first.
    fn roots(&self) -> [&'d Arc<ConfigNode>; 3] {
        [
            &self.new.config.root,
            &self.deployment.server.root,
            &self.baseline.config.root,
        ]
    }

    fn kind_at(&self, path: &NodePath) -> NodeKind {
        let mut roots = self.roots().into_iter();
        let found = roots.find_map(|root| NodeKind::at(root, path));
        found.map_or(NodeKind::Other, |(kind, _)| kind)
    }

    fn warn(
        &mut self,
        hazard: DeployEffect,
        path: &NodePath,
        property: Option<&str>,
        values: Vec<Name>,
        reason: &'static str,
    ) {
        let in_yaml = property.and_then(|name| self.new.config.node(path)?.property(name));
        let has_new_value = in_yaml.is_some_and(Property::has_values);
        let is_ignored = matches!(
            hazard,
            DeployEffect::Kept | DeployEffect::NotAdded | DeployEffect::NotSet
        );
        let is_content = self.baseline.config.imported_at(path).is_some()
            || self.new.config.imported_at(path).is_some();
        let reason = if is_content && !hazard.wipes() {
            "it is in hcm-content, which a server imports only once"
        } else {
            reason
        };
        self.found.push(DeployWarning {
            effect: hazard,
            path: path.clone(),
            node_kind: self.kind_at(path),
            property: property.map(Name::new),
            values,
            node_in_words: describe_node(&self.roots(), path),
            reason,
            is_exported: self.is_exported(path),
            has_new_value,
            is_fixed_by_declaring_config: is_ignored
                && has_new_value
                && in_yaml.is_some_and(Property::is_system),
        });
    }

    /// Warns if a change to the YAML does not arrive.
    fn check_change(&mut self, change: &NodeChange) {
        let path = &change.path;
        let kind = self.kind_at(path);
        if kind == NodeKind::Other {
            return;
        }
        // Of a subtree that is deleted or created, only the top node gets a warning.
        let parent = path.parent().unwrap_or_else(NodePath::root);
        match self.once_deployed(path) {
            Some(_) if is_deletion(change, self.new) => {
                if self.new.config.node(&parent).is_some() {
                    self.warn_of_surviving_node(path);
                }
            }
            Some(deployed) => self.check_changed_properties(change, kind, deployed),
            None => {
                let had_node_or_parent =
                    change.before.is_some() || self.baseline.config.node(&parent).is_some();
                if change.after.is_some() && had_node_or_parent {
                    self.warn_of_skipped_node(path);
                }
            }
        }
    }

    fn warn_of_surviving_node(&mut self, path: &NodePath) {
        let reason = match self.deployment.server.bootstrap {
            Bootstrap::Full => "with repo.bootstrap=full, brXM does not delete a node of this kind",
            Bootstrap::True => "brXM removes nothing below /hst:hst",
        };
        self.warn(DeployEffect::Survives, path, None, Vec::new(), reason);
    }

    fn warn_of_skipped_node(&mut self, path: &NodePath) {
        let is_deleted_by_step = self.is_deleted_by_step(path)
            || (path.ancestors()).any(|ancestor| self.is_deleted_by_step(&ancestor));
        let reason = if is_deleted_by_step {
            "a migration deletes it"
        } else {
            "it was deleted there, and only repo.bootstrap=full brings it back"
        };
        self.warn(DeployEffect::Skipped, path, None, Vec::new(), reason);
    }

    fn is_deleted_by_step(&self, path: &NodePath) -> bool {
        self.steps
            .contains(&MigrationStep::Delete { path: path.clone() })
    }

    fn check_changed_properties(
        &mut self,
        change: &NodeChange,
        kind: NodeKind,
        deployed: &Arc<ConfigNode>,
    ) {
        let path = &change.path;
        for (name, old, new) in change.changed_properties() {
            if BOOKKEEPING.contains(&name) || new.is_some_and(|new| self.is_built_in_wording(new)) {
                continue;
            }
            self.check_change_of_category(change, kind, name);

            let had = values_of(change.before.as_ref(), name);
            let has = values_of(change.after.as_ref(), name);
            let on_server = values_of(Some(deployed), name);
            let is_list = old.into_iter().chain(new).any(Property::is_list);
            let reason = why_ignored(change, kind, name, new);

            let kept = values_that_stay(&had, &has, &on_server, is_list);
            if !kept.is_empty() {
                self.warn(DeployEffect::Kept, path, Some(name), kept, reason);
            }
            let missing = difference(has, had.into_iter().chain(on_server));
            if !missing.is_empty() {
                let hazard = if is_list {
                    DeployEffect::NotAdded
                } else {
                    DeployEffect::NotSet
                };
                self.warn(hazard, path, Some(name), missing, reason);
            }
        }
    }

    /// The built-in platform words its own descriptions, which no server gets.
    fn is_built_in_wording(&self, property: &Property) -> bool {
        let module = self.new.config.module(property.origin.module());
        property.name == prop::DESCRIPTION && module.provenance == Provenance::Platform
    }

    /// Warns if a system property becomes config.
    fn check_change_of_category(&mut self, change: &NodeChange, kind: NodeKind, name: &str) {
        let (Some(old), Some(new)) = (&change.before, &change.after) else {
            return;
        };
        if !is_server_owned(kind, old, name) || is_server_owned(kind, new, name) {
            return;
        }
        let path = &change.path;
        let overwrite = Overwrite {
            path: path.clone(),
            property: Some(name.into()),
        };
        // If the property is overwritten at once and nothing more is known, that warning says it all.
        if self.is_exported(path) || !self.deployment.overwrites.contains(&overwrite) {
            let reason =
                "this happens with repo.bootstrap=full, or whenever a release changes the value";
            self.warn(
                DeployEffect::BecomesConfig,
                path,
                Some(name),
                Vec::new(),
                reason,
            );
        }
    }

    fn check_overwritten_property(&mut self, path: &NodePath, name: &str) {
        let kind = self.kind_at(path);
        if kind == NodeKind::Other || BOOKKEEPING.contains(&name) {
            return;
        }
        let old = self.baseline.config.node(path);
        let new = self.new.config.node(path);
        let was_owned = old.is_some_and(|old| is_server_owned(kind, old, name));
        let is_changed = was_owned || values_of(old, name) != values_of(new, name);
        let may_hold_more =
            !self.is_exported(path) && is_changed && (was_owned || is_set_in_cms(kind, name));

        // The YAML means to replace its own old values, so those are no loss.
        let mut not_lost = values_of(self.once_deployed(path), name);
        not_lost.extend(values_of(old, name));
        let lost = difference(values_of(self.on_server_now(path), name), not_lost);
        if lost.is_empty() && !may_hold_more {
            return;
        }
        let reason = if new.is_some_and(|new| new.property(name).is_some()) {
            "it is a config property"
        } else if self.deployment.server.bootstrap == Bootstrap::Full && !is_changed {
            "repo.bootstrap=full removes what the YAML does not declare"
        } else {
            "the YAML no longer declares it, so it is removed"
        };
        self.warn(DeployEffect::Overwritten, path, Some(name), lost, reason);
    }

    fn check_removed_node(&mut self, path: &NodePath) {
        let kind = self.kind_at(path);
        let Some(on_server) = self.on_server_now(path).filter(|_| kind != NodeKind::Other) else {
            return;
        };
        let lost = self.lost_with_node(path, on_server);
        let was_in_yaml = self.baseline.config.node(path).is_some();
        let may_hold_more =
            !self.is_exported(path) && matches!(kind, NodeKind::Item(_) | NodeKind::Authrole);
        if was_in_yaml && lost.is_empty() && !may_hold_more {
            return;
        }
        let reason = if was_in_yaml {
            self.caveat_of_deletion(path, kind)
        } else if self.new.config.is_complete() {
            "the YAML does not have it"
        } else {
            "the YAML does not have it, unless a dependency that is not loaded does"
        };
        self.warn(DeployEffect::Deleted, path, None, lost, reason);
    }

    /// What was set on the server at or below a node, in words.
    fn lost_with_node(&self, path: &NodePath, on_server: &Arc<ConfigNode>) -> Vec<Name> {
        let mut lost = Vec::new();
        // Only after a rename is the password missed, and a rename looks like a delete beside a create.
        if self.creates_user && self.is_exported(path) && on_server.text(prop::PASSWORD).is_some() {
            lost.push("the password".into());
        }
        on_server.walk(path, &mut |path, node| {
            let in_baseline = self.baseline.config.node(path);
            for (property, _) in reference_properties(node) {
                let values = difference(
                    values_of(Some(node), property),
                    values_of(in_baseline, property),
                );
                if !values.is_empty() {
                    lost.push(format!("{} {}", prop::short(property), short_list(&values)).into());
                }
            }
        });
        lost
    }

    /// What else to know when the YAML deletes a node.
    fn caveat_of_deletion(&self, path: &NodePath, kind: NodeKind) -> &'static str {
        let is_domain = kind == NodeKind::Item(ItemKind::Domain);
        let goes_for_good = (is_domain || kind == NodeKind::Authrole)
            && !survives_full_bootstrap(&self.new.config, path);
        if goes_for_good || self.is_deleted_by_step(path) {
            ""
        } else if is_domain {
            "with repo.bootstrap=full it would not be deleted"
        } else {
            "its name stays in lists that only the server has, and with repo.bootstrap=full it would not be deleted"
        }
    }

    /// Warns of the exported lists that still name a deleted item, though the YAML's lists do not.
    fn check_names_of_deleted_items(&mut self, changes: &[NodeChange]) {
        let mut deleted = FxHashSet::default();
        for change in changes {
            if let Some(DeletedItem { kind, name, .. }) =
                DeletedItem::of(change, self.baseline, self.new)
                && self.new.item(kind, &name).is_none()
            {
                deleted.insert((kind, name));
            }
        }
        if deleted.is_empty() {
            return;
        }
        for root in self.deployment.server.exported_paths() {
            if let Some(exported) = self.once_deployed(root) {
                exported.walk(root, &mut |path, node| {
                    self.check_references(path, node, &deleted);
                });
            }
        }
    }

    fn check_references(
        &mut self,
        path: &NodePath,
        node: &Arc<ConfigNode>,
        deleted: &FxHashSet<(ItemKind, Name)>,
    ) {
        for (property, kind) in reference_properties(node) {
            let mut names = values_of(Some(node), property);
            names.retain(|&name| deleted.contains(&(kind, name.clone())));
            if names.is_empty() {
                continue;
            }
            let kept = difference(names, values_of(self.new.config.node(path), property));
            let reason = if property == prop::ROLE {
                "an authrole must have a role, so remove the authrole or give it another role"
            } else {
                NEVER_REMOVED
            };
            if !kept.is_empty() {
                self.warn(DeployEffect::Kept, path, Some(property), kept, reason);
            }
        }
    }
}

/// The properties of a node that name items, each with the kind that it names.
fn reference_properties(node: &ConfigNode) -> impl Iterator<Item = (&str, ItemKind)> {
    let names = node
        .properties
        .iter()
        .map(|property| property.name.as_str());
    names.filter_map(|name| Some((name, ItemKind::named_by(name)?)))
}

fn values_of<'n>(node: Option<&'n Arc<ConfigNode>>, property: &str) -> Vec<&'n Name> {
    let values = node.map(|node| node.values(property)).unwrap_or_default();
    values.iter().map(|value| &value.text).collect()
}

/// The values that are not empty and not among the others, in their order and each once.
fn difference<'n>(
    values: impl IntoIterator<Item = &'n Name>,
    others: impl IntoIterator<Item = &'n Name>,
) -> Vec<Name> {
    let mut seen: FxHashSet<_> = others.into_iter().collect();
    let values = values.into_iter();
    values
        .filter(|value| !value.is_empty() && seen.insert(value))
        .cloned()
        .collect()
}

/// The values that the YAML took away and the server keeps.
fn values_that_stay(had: &[&Name], has: &[&Name], on_server: &[&Name], is_list: bool) -> Vec<Name> {
    if is_list {
        let on_server: FxHashSet<_> = on_server.iter().copied().collect();
        let mut removed = difference(had.iter().copied(), has.iter().copied());
        removed.retain(|value| on_server.contains(value));
        removed
    } else if !had.is_empty() && has.iter().all(|value| value.is_empty()) {
        // Whichever single value the server has was meant to go.
        difference(on_server.iter().copied(), [])
    } else {
        Vec::new()
    }
}

fn why_ignored(
    change: &NodeChange,
    kind: NodeKind,
    name: &str,
    in_yaml: Option<&Property>,
) -> &'static str {
    let node = change.after.as_ref().or(change.before.as_ref());
    let is_owned = node.is_some_and(|node| is_server_owned(kind, node, name));
    let is_guessed = node.is_some_and(|node| node.is_partial())
        && in_yaml.is_none_or(|property| property.category.is_none());
    if is_guessed && is_owned {
        GUESSED_CATEGORY
    } else if is_guessed {
        "its value depends on a dependency that is not loaded"
    } else if !is_owned {
        "a migration or the node's type decides its value"
    } else if in_yaml.is_some_and(|property| property.adds_new_values) {
        NEVER_REMOVED
    } else {
        "a release sets this property only if the server has no value for it"
    }
}

/// Whether people set such a property in the CMS, and would miss what they set.
fn is_set_in_cms(kind: NodeKind, property: &str) -> bool {
    kind.has_system_list(property)
        || property == prop::PASSWORD
        || (kind == NodeKind::Item(ItemKind::Userrole) && property == prop::USERROLES)
}
