//! What the next release changes on a server, item by item.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::drift::{BOOKKEEPING, meaningful_values};
use super::model_diff::{ChangedNode, ModelDiff};
use super::right::Delta;
use crate::hcm::{Name, NodePath, Property, Provenance};
use crate::model::{IN_PROCESS_PASSKEY, Item, ItemKind, Model, NodeKind, Principal, names, prop};

/// Something that a server has either now or after the release.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PendingPresence {
    Added,
    Removed,
}

impl PendingPresence {
    /// `None` if it stays as it is.
    pub fn between(is_there_now: bool, is_there_after: bool) -> Option<Self> {
        match (is_there_now, is_there_after) {
            (false, true) => Some(Self::Added),
            (true, false) => Some(Self::Removed),
            (true, true) | (false, false) => None,
        }
    }

    /// The names that only one of the two sets has, those that go first.
    pub fn of_names<'n>(
        now: &BTreeSet<&'n str>,
        after: &BTreeSet<&'n str>,
    ) -> Vec<(&'n str, Self)> {
        let removed = now.difference(after);
        let added = after.difference(now);
        removed
            .map(|name| (*name, Self::Removed))
            .chain(added.map(|name| (*name, Self::Added)))
            .collect()
    }
}

/// One way in which a node differs.
#[derive(Debug, Clone)]
pub enum NodeDifference {
    Presence(PendingPresence),
    /// One value of a list.
    Listed(Name, Name, PendingPresence),
    /// A property with a single value.
    Value {
        property: Name,
        now: Option<Name>,
        after: Option<Name>,
    },
    /// A password or the like. With no presence, it is overwritten.
    Secret(Name, Option<PendingPresence>),
}

/// One thing that the release changes for an item.
#[derive(Debug, Clone)]
pub enum ItemDifference {
    Own(NodeDifference),
    /// Of an authrole or a rule of a domain, which is named in words.
    Part(String, NodeDifference),
    /// A group of a user.
    Group(Name, PendingPresence),
    Rights(Arc<Delta>),
    /// The item keeps a role in this domain, whose rules change.
    RulesOfDomain(Name),
    /// The item keeps this role, whose privileges change.
    PrivilegesOfRole(Name),
}

/// The comparison of a server now with the same server after the release.
#[derive(Debug)]
pub struct PendingChanges {
    diff: ModelDiff,
    differences_in_nodes: FxHashMap<Principal, Vec<ItemDifference>>,
    /// The changes to security that belong to no item, each with its node in words.
    pub settings: Vec<(String, NodeDifference)>,
    domains_with_changed_rules: FxHashSet<NodePath>,
    roles_with_changed_privileges: FxHashSet<Name>,
}

impl PendingChanges {
    pub fn between(now: &Arc<Model>, after_release: &Arc<Model>) -> Self {
        let diff = ModelDiff::between(now, after_release);
        let mut differences_in_nodes: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let mut settings = Vec::new();
        // A node that is created or deleted is named once, without all that lies below it.
        let mut whole_subtree: Option<&NodePath> = None;
        for change in diff.security_changes() {
            let path = &change.node.path;
            if matches!(change.kind, NodeKind::Folder(_))
                || whole_subtree.is_some_and(|top| path.is_within(top))
            {
                continue;
            }
            let differences = node_differences(change, after_release);
            if let [NodeDifference::Presence(_)] = differences[..] {
                whole_subtree = Some(path);
            }
            // The name of a domain differs between the two if the release gives it a namesake.
            let mut owners = BTreeSet::new();
            for model in [now, after_release] {
                if let Some((kind, item)) = model.item_containing(path) {
                    owners.insert(Principal::new(kind, &item.name));
                }
            }
            for difference in differences {
                for owner in &owners {
                    let of_owner = differences_in_nodes.entry(owner.clone()).or_default();
                    of_owner.push(as_item_difference(change, difference.clone()));
                }
                if owners.is_empty() {
                    settings.push((diff.describe(change), difference));
                }
            }
        }
        let domains = diff.domain_rules.iter().map(|domain| domain.path.clone());
        let principals = diff.access.iter().map(|change| &change.principal);
        let roles = principals.filter(|principal| principal.kind == ItemKind::Role);
        Self {
            differences_in_nodes,
            settings,
            domains_with_changed_rules: domains.collect(),
            roles_with_changed_privileges: roles.map(|role| role.name.clone()).collect(),
            diff,
        }
    }

    pub fn diff(&self) -> &ModelDiff {
        &self.diff
    }

    /// Whether the release creates or deletes the item.
    pub fn presence_of(&self, kind: ItemKind, name: &str) -> Option<PendingPresence> {
        let in_nodes = self.differences_in_nodes.get(&Principal::new(kind, name))?;
        match in_nodes[..] {
            [ItemDifference::Own(NodeDifference::Presence(presence))] => Some(presence),
            _ => None,
        }
    }

    /// All that changes for an item. What changes in its own node comes first.
    pub fn of_item(&self, kind: ItemKind, name: &str) -> Vec<ItemDifference> {
        if self.diff.changes.is_empty() {
            return Vec::new();
        }
        let principal = Principal::new(kind, name);
        let in_nodes = self.differences_in_nodes.get(&principal);
        let mut differences = in_nodes.cloned().unwrap_or_default();
        let stays = self.presence_of(kind, name).is_none();
        if !stays || self.diff.after.item(kind, name).is_none() {
            return differences;
        }
        if kind == ItemKind::User {
            self.add_groups(name, &mut differences);
        }
        let access = &self.diff.access;
        if let Ok(position) = access.binary_search_by(|change| change.principal.cmp(&principal)) {
            differences.push(ItemDifference::Rights(Arc::clone(&access[position].delta)));
        }
        if matches!(kind, ItemKind::User | ItemKind::Group | ItemKind::Userrole) {
            self.add_changes_to_kept_roles(kind, name, &mut differences);
        }
        differences
    }

    fn add_groups(&self, user: &str, differences: &mut Vec<ItemDifference>) {
        let [now, after] = [&self.diff.before, &self.diff.after].map(|model| {
            let groups = model.groups_of(user).into_iter();
            groups.map(|group: &Item| &*group.name).collect()
        });
        for (group, presence) in PendingPresence::of_names(&now, &after) {
            differences.push(ItemDifference::Group(group.into(), presence));
        }
    }

    /// The same role in the same domain can give other access than it did.
    fn add_changes_to_kept_roles(
        &self,
        kind: ItemKind,
        name: &str,
        differences: &mut Vec<ItemDifference>,
    ) {
        if self.domains_with_changed_rules.is_empty()
            && self.roles_with_changed_privileges.is_empty()
        {
            return;
        }
        let (now, after) = (&self.diff.before, &self.diff.after);
        let mut held_now = FxHashSet::default();
        for (permission, _) in now.permissions_of(&now.subject(kind, name)) {
            held_now.insert((&permission.domain.path, permission.role()));
        }
        let mut domains = BTreeSet::new();
        let mut roles = BTreeSet::new();
        for (permission, _) in after.permissions_of(&after.subject(kind, name)) {
            let (domain, role) = (permission.domain, permission.role());
            if !held_now.contains(&(&domain.path, role)) {
                continue;
            }
            if self.domains_with_changed_rules.contains(&domain.path) {
                domains.insert(domain.item.name.clone());
            }
            if self.roles_with_changed_privileges.contains(role) {
                roles.insert(Name::new(role));
            }
        }
        differences.extend(domains.into_iter().map(ItemDifference::RulesOfDomain));
        differences.extend(roles.into_iter().map(ItemDifference::PrivilegesOfRole));
    }
}

fn as_item_difference(change: &ChangedNode, difference: NodeDifference) -> ItemDifference {
    let path = &change.node.path;
    let name_at = |path: &NodePath| names::decode(&path.name().into());
    let part = match (change.kind, path.parent()) {
        (NodeKind::Item(_), _) => return ItemDifference::Own(difference),
        (NodeKind::Facet, Some(rule)) => {
            format!("condition {} of the rule {}", name_at(path), name_at(&rule))
        }
        (NodeKind::Rule, _) => format!("rule {}", name_at(path)),
        (kind, _) => format!("{} {}", kind.name(), name_at(path)),
    };
    ItemDifference::Part(part, difference)
}

fn node_differences(change: &ChangedNode, after_release: &Model) -> Vec<NodeDifference> {
    let node = &change.node;
    // A dependency creates a partial node, so the server has it whether it is amended or not.
    if let Some(presence) = PendingPresence::between(node.before.is_some(), node.after.is_some())
        && !node.versions().any(|version| version.is_partial())
    {
        return vec![NodeDifference::Presence(presence)];
    }
    let mut differences = Vec::new();
    for (name, now, after) in node.changed_properties() {
        let is_kept_up_by_server = BOOKKEEPING.contains(&name) || name == prop::PREVIOUS_PASSWORDS;
        if is_kept_up_by_server || is_built_in_description(after, after_release) {
            continue;
        }
        let values_now = now.map(meaningful_values).unwrap_or_default();
        let values_after = after.map(meaningful_values).unwrap_or_default();
        if values_now == values_after {
            continue;
        }
        let mut versions = now.into_iter().chain(after);
        if versions
            .clone()
            .any(|version| change.kind.must_hide(version))
        {
            let presence =
                PendingPresence::between(!values_now.is_empty(), !values_after.is_empty());
            // A snapshot withholds every passkey, so one that is no secret would always seem new.
            if presence.is_some() || !values_after.contains(IN_PROCESS_PASSKEY) {
                differences.push(NodeDifference::Secret(name.into(), presence));
            }
        } else if versions.any(Property::is_list) {
            for (value, presence) in PendingPresence::of_names(&values_now, &values_after) {
                differences.push(NodeDifference::Listed(name.into(), value.into(), presence));
            }
        } else {
            let text_of = |property: Option<&Property>| {
                let text = property.and_then(Property::text);
                text.filter(|text| !text.is_empty()).map(Name::new)
            };
            differences.push(NodeDifference::Value {
                property: name.into(),
                now: text_of(now),
                after: text_of(after),
            });
        }
    }
    differences
}

/// The built-in platform has descriptions of its own, which no release writes to a server.
fn is_built_in_description(property: Option<&Property>, model: &Model) -> bool {
    property.is_some_and(|property| {
        let module = model.config.module(property.origin.module());
        property.name == prop::DESCRIPTION && module.provenance == Provenance::Platform
    })
}
