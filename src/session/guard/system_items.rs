//! System and external items, and the system flag that a project sets itself.

use super::guards::Guards;
use crate::diff::{ChangedNode, ModelDiff, SnapshotDiff};
use crate::edit::NodeRef;
use crate::hcm::{Config, ConfigNode, Origin, values_missing_from};
use crate::model::userrole::SYSTEM_ADMIN;
use crate::model::{Item, ItemKind, Model, NodeKind, prop};
use crate::session::error::{Result, denied};
use std::collections::BTreeSet;
use std::sync::Arc;

/// Where the project flags a system item, unless the platform or a dependency flags it too.
fn projects_own_flag(config: &Config, item: &Item) -> Option<Origin> {
    let mut last = None;
    for definition in item.node.definitions.iter() {
        let Some(flag) = definition.property(prop::SYSTEM) else {
            continue;
        };
        if flag.text() == Some("true") {
            if !config.module(flag.origin.module()).is_writable() {
                return None;
            }
            last = Some(flag.origin);
        }
    }
    last
}

fn external_protection(kind: ItemKind, item: &Item, property: Option<&str>) -> Option<String> {
    (item.is_external() && property != Some(prop::USERROLES))
        .then(|| format!("it is an external {kind}, so only its userroles can be changed here. Change the rest in the directory \
         that it comes from, such as LDAP"))
}

/// One side of a change to a user, group, userrole or role.
fn item_of(change: &ChangedNode, node: Option<&Arc<ConfigNode>>) -> Option<Item> {
    Some(Item::new(&change.node.path.parent()?, node?))
}

/// The system users who join or leave a group, which the CMS does not allow.
fn system_members_moved<'d>(diff: &'d ModelDiff, change: &ChangedNode) -> Vec<&'d Item> {
    let (NodeKind::Item(ItemKind::Group), Some(after)) = (change.kind, &change.node.after) else {
        return Vec::new();
    };
    let before = change.node.before.as_ref();
    let old = before
        .map(|node| node.values(prop::MEMBERS))
        .unwrap_or_default();
    let new = after.values(prop::MEMBERS);
    let mut moved = Vec::new();
    for member in values_missing_from(old, new)
        .into_iter()
        .chain(values_missing_from(new, old))
    {
        let Some(user) = diff.after.users.named(&member.text) else {
            continue;
        };
        // A clone or a rename of a group may keep the members that the original had.
        let is_copied = || {
            let mut groups = diff.before.groups.iter();
            before.is_none() && groups.any(|group| group.lists(prop::MEMBERS, &user.name))
        };
        if user.is_system() && !is_copied() {
            moved.push(user);
        }
    }
    moved
}

impl Guards<'_> {
    pub fn require_unprotected(
        &self,
        model: &Model,
        node: &NodeRef,
        property: Option<&str>,
    ) -> Result<()> {
        if let NodeRef::Item(kind, name) = node
            && let Some(item) = model.item(*kind, name)
            && let Some(reason) = self.protection(model, *kind, item, property)
        {
            return denied(format!("{kind} {name} cannot be changed: {reason}"));
        }
        Ok(())
    }

    pub(super) fn judge_system_item(&self, diff: &ModelDiff, change: &ChangedNode) -> Result<()> {
        let reason = self
            .protection_against(diff, change)
            .or_else(|| self.protection_of_members(diff, change));
        match reason {
            Some(reason) => {
                let node = self.describe(diff, change);
                denied(format!("{node} cannot be changed: {reason}"))
            }
            None => Ok(()),
        }
    }

    /// Why the viewer may not change this property of this item, or with `None`, the whole item.
    pub(super) fn protection(
        &self,
        model: &Model,
        kind: ItemKind,
        item: &Item,
        property: Option<&str>,
    ) -> Option<String> {
        // Whoever clears the flag has seen it.
        let unlock = self.unlock || property == Some(prop::SYSTEM);
        self.system_protection(model, kind, item, unlock)
            .or_else(|| external_protection(kind, item, property))
    }

    fn system_protection(
        &self,
        model: &Model,
        kind: ItemKind,
        item: &Item,
        unlock: bool,
    ) -> Option<String> {
        if kind == ItemKind::Domain || !item.is_system() {
            return None;
        }
        let Some(flag) = projects_own_flag(&model.config, item) else {
            return Some(format!("it is a system {kind}"));
        };
        let advice = if !self.viewer.holds(SYSTEM_ADMIN) {
            format!(
                "Changing it needs {SYSTEM_ADMIN}, which {} does not have",
                self.viewer.name
            )
        } else if unlock {
            return None;
        } else {
            "To change it anyway, add --unlock".to_owned()
        };
        let place = self.at_line(model, flag);
        Some(format!(
            "it is a system {kind}, because the project marks it as one{place}. {advice}"
        ))
    }

    /// Empty for a viewer to whom no file may be named.
    fn at_line(&self, model: &Model, origin: Origin) -> String {
        if self.may_name_files() {
            format!(" at {}", model.config.cite(origin))
        } else {
            String::new()
        }
    }

    /// Why the viewer may not make this change to a user, group, userrole or role.
    fn protection_against(&self, diff: &ModelDiff, change: &ChangedNode) -> Option<String> {
        let NodeKind::Item(kind) = change.kind else {
            return None;
        };
        let old = item_of(change, change.node.before.as_ref());
        let new = item_of(change, change.node.after.as_ref());
        let item_stays = old.is_some() && new.is_some();
        for (name, old_property, _) in change.node.changed_properties() {
            let property = item_stays.then_some(name);
            if let Some(old) = &old
                && let Some(mut reason) = self.protection(&diff.before, kind, old, property)
            {
                // The viewer may have asked for something else, such as the rename of a name in it.
                if item_stays && let Some(old_property) = old_property {
                    let place = self.at_line(&diff.before, old_property.origin);
                    reason += &format!(" (this would change its {}{place})", prop::short(name));
                }
                return Some(reason);
            }
            let Some(new) = &new else { continue };
            if self
                .system_protection(&diff.after, kind, new, true)
                .is_some()
            {
                return Some(format!(
                    "making it a system {kind} needs {SYSTEM_ADMIN}, which {} does not have",
                    self.viewer.name
                ));
            }
            if let Some(reason) = external_protection(kind, new, property) {
                return Some(reason);
            }
        }
        None
    }

    fn protection_of_members(&self, diff: &ModelDiff, change: &ChangedNode) -> Option<String> {
        system_members_moved(diff, change)
            .into_iter()
            .find_map(|user| {
                let reason =
                    self.system_protection(&diff.after, ItemKind::User, user, self.unlock)?;
                Some(reason.replacen("it", self.gated.name_of(ItemKind::User, &user.name), 1))
            })
    }

    /// The system items that an edit changes in spite of their flag, in words.
    pub fn unlocked_items(&self, edit: &SnapshotDiff) -> Vec<String> {
        if !self.unlock {
            return Vec::new();
        }
        let mut unlocked = BTreeSet::new();
        for diff in edit.views() {
            for change in &diff.changes {
                let NodeKind::Item(kind) = change.kind else {
                    continue;
                };
                let properties = change.node.changed_properties();
                if let Some(old) = item_of(change, change.node.before.as_ref())
                    && old.is_system()
                    && properties.iter().any(|(name, ..)| *name != prop::SYSTEM)
                {
                    unlocked.extend(self.describe_flag(&diff.before, kind, &old));
                }
                for member in system_members_moved(diff, change) {
                    if let Some(user) = diff.before.users.named(&member.name) {
                        unlocked.extend(self.describe_flag(&diff.before, ItemKind::User, user));
                    }
                }
            }
        }
        unlocked.into_iter().collect()
    }

    fn describe_flag(&self, model: &Model, kind: ItemKind, item: &Item) -> Option<String> {
        let place = self.at_line(model, projects_own_flag(&model.config, item)?);
        Some(if self.gated.sees(kind) {
            format!("{kind} {} is marked as a system {kind}{place}", item.name)
        } else {
            format!("a {kind} is marked as a system {kind}")
        })
    }
}
