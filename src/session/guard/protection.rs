//! System and external items, and the system flag that a project sets itself.

use super::Guards;
use crate::diff::{Change, ModelDiff, SnapshotDiff};
use crate::edit::NodeRef;
use crate::hcm::{Config, Origin, only_in};
use crate::model::userrole::SYSTEM_ADMIN;
use crate::model::{Item, Kind, Model, NodeKind, prop};
use crate::session::error::{Result, denied};

/// Where the project flags a system item, unless the platform or a dependency flags it too.
fn own_flag(config: &Config, item: &Item) -> Option<Origin> {
    let flags = item
        .node
        .definitions
        .iter()
        .filter_map(|definition| definition.property(prop::SYSTEM));
    let mut set = flags
        .filter(|flag| flag.text() == Some("true"))
        .map(|flag| flag.origin);
    set.clone()
        .all(|origin| config.module(origin.module()).is_writable())
        .then(|| set.next_back())?
}

impl Guards<'_> {
    /// Why the viewer may not change this property of this item, or with `None`, the item as a whole.
    pub(super) fn protection(
        &self,
        model: &Model,
        kind: Kind,
        item: &Item,
        property: Option<&str>,
    ) -> Option<String> {
        // Whoever clears the flag has seen it.
        let unlock = self.unlock || property == Some(prop::SYSTEM);
        self.system_flag(model, kind, item, unlock)
            .or_else(|| externality(kind, item, property))
    }

    fn system_flag(&self, model: &Model, kind: Kind, item: &Item, unlock: bool) -> Option<String> {
        if kind == Kind::Domain || !item.is_system() {
            return None;
        }
        let Some(flag) = own_flag(&model.config, item) else {
            return Some(format!("it is a system {kind}"));
        };
        let way_on = match (self.viewer.holds(SYSTEM_ADMIN), unlock) {
            (true, true) => return None,
            (true, false) => "--unlock passes it".to_owned(),
            (false, _) => format!(
                "passing it needs {SYSTEM_ADMIN}, which {} lacks",
                self.viewer.name
            ),
        };
        let place = if self.gated.sees(kind) {
            format!(" at {}", model.config.cite(flag))
        } else {
            String::new()
        };
        Some(format!(
            "it is a system {kind} by the project's own flag{place}; {way_on}"
        ))
    }

    pub fn require_unprotected(
        &self,
        model: &Model,
        handle: &NodeRef,
        property: Option<&str>,
    ) -> Result<()> {
        let NodeRef::Item(kind, name) = handle else {
            return Ok(());
        };
        let reason = model
            .item(*kind, name)
            .and_then(|item| self.protection(model, *kind, item, property));
        reason.map_or(Ok(()), |reason| {
            denied(format!("{kind} {name} cannot be changed: {reason}"))
        })
    }

    /// Why the viewer may not make this change to a user, group, userrole or role.
    pub(super) fn protection_from(&self, view: &ModelDiff, change: &Change) -> Option<String> {
        let (NodeKind::Item(kind), folder) = (change.kind, change.node.path.parent()?) else {
            return None;
        };
        let [old, new] = [&change.node.before, &change.node.after]
            .map(|node| Some(Item::new(&folder, node.as_ref()?)));
        let stays = old.is_some() && new.is_some();
        change
            .node
            .properties()
            .into_iter()
            .find_map(|(name, before, _)| {
                let property = stays.then_some(name);
                if let Some(old) = &old
                    && let Some(reason) = self.protection(&view.before, kind, old, property)
                {
                    // The edit may have asked for something else, such as the rename of what this one names.
                    let place = before
                        .filter(|_| stays && self.gated.sees(kind))
                        .map(|it| view.before.config.cite(it.origin));
                    let part = place.map(|place| {
                        format!(" (this would change its {} at {place})", prop::short(name))
                    });
                    return Some(reason + &part.unwrap_or_default());
                }
                let new = new.as_ref()?;
                match self.system_flag(&view.after, kind, new, true) {
                    Some(_) => Some(format!(
                        "flagging it system needs {SYSTEM_ADMIN}, which {} lacks",
                        self.viewer.name
                    )),
                    None => externality(kind, new, property),
                }
            })
    }

    pub(super) fn protection_of_members(
        &self,
        view: &ModelDiff,
        change: &Change,
    ) -> Option<String> {
        system_members_moved(view, change)
            .into_iter()
            .find_map(|user| {
                let reason = self.system_flag(&view.after, Kind::User, user, self.unlock)?;
                Some(reason.replacen("it", self.gated.name_of(Kind::User, &user.name), 1))
            })
    }

    /// The system items that an edit changes in spite of their flag, each with the place of that.
    pub fn unlocked(&self, review: &SnapshotDiff) -> Vec<String> {
        let mut passed = Vec::new();
        for view in review.views().filter(|_| self.unlock) {
            for change in &view.changes {
                let NodeKind::Item(kind) = change.kind else {
                    continue;
                };
                let old = change.node.path.parent().zip(change.node.before.as_ref());
                let old = old
                    .map(|(folder, node)| Item::new(&folder, node))
                    .filter(Item::is_system);
                let old = old.filter(|_| {
                    change
                        .node
                        .properties()
                        .iter()
                        .any(|(name, ..)| *name != prop::SYSTEM)
                });
                passed.extend(old.and_then(|item| self.flagged(&view.before, kind, &item)));
                let members = system_members_moved(view, change).into_iter();
                let known = members.filter_map(|user| view.before.users.named(&user.name));
                passed
                    .extend(known.filter_map(|user| self.flagged(&view.before, Kind::User, user)));
            }
        }
        passed.sort();
        passed.dedup();
        passed
    }

    fn flagged(&self, model: &Model, kind: Kind, item: &Item) -> Option<String> {
        let place = model.config.cite(own_flag(&model.config, item)?);
        Some(match self.gated.sees(kind) {
            true => format!("{kind} {} is flagged system at {place}", item.name),
            false => format!("a {kind} is flagged system"),
        })
    }
}

fn externality(kind: Kind, item: &Item, property: Option<&str>) -> Option<String> {
    (item.is_external() && property != Some(prop::USERROLES))
        .then(|| format!("it is an external {kind}, of which only the userroles can be changed"))
}

/// The CMS neither offers system users for a group nor takes them out. A copy of a list may keep them.
fn system_members_moved<'v>(view: &'v ModelDiff, change: &Change) -> Vec<&'v Item> {
    if change.kind != NodeKind::Item(Kind::Group) || change.node.after.is_none() {
        return Vec::new();
    }
    let [old, new] = [&change.node.before, &change.node.after].map(|node| {
        node.as_ref()
            .map(|it| it.values(prop::MEMBERS))
            .unwrap_or_default()
    });
    let is_copied = |user: &Item| {
        change.node.before.is_none()
            && view
                .before
                .groups
                .iter()
                .any(|group| group.lists(prop::MEMBERS, &user.name))
    };
    let moved = only_in(old, new)
        .into_iter()
        .chain(only_in(new, old))
        .filter_map(|it| view.after.users.named(&it.text));
    moved
        .filter(|user| user.is_system() && !is_copied(user))
        .collect()
}
