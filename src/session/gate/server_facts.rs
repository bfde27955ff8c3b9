//! Questions that need server data: what is pending, what only the server has, and last logins.
//!
//! Their answers are the same in every view.

use std::collections::{BTreeMap, BTreeSet};

use super::gated_model::GatedModel;
use super::pending_words::{PendingChange, is_false};
use crate::check::dropped_on_server;
use crate::diff::{ItemDifference, ModelDiff, NodeDifference, PendingPresence};
use crate::model::{Item, ItemKind, LastLogin, Model, prop};
use crate::session::view::{ServerStates, View};
use crate::text::count_of;

/// An item that the next release changes.
pub struct PendingItem<'m> {
    pub name: &'m str,
    pub changes: Vec<PendingChange>,
    /// What is done to the item itself, such as "will be deactivated". The rest follows from other items.
    pub headlines: Vec<String>,
}

impl GatedModel {
    pub fn view(&self) -> View {
        self.view
    }

    /// Without server data nothing is pending, and hardly a login is known.
    pub fn knows_server(&self) -> bool {
        self.server.is_some()
    }

    fn server_for(&self, kind: ItemKind, name: &str) -> Option<&ServerStates> {
        self.server
            .as_deref()
            .filter(|_| self.sees_item(kind, name))
    }

    /// The gravest comes first.
    fn differences(&self, kind: ItemKind, name: &str) -> Vec<ItemDifference> {
        let Some(server) = self.server_for(kind, name) else {
            return Vec::new();
        };
        let mut differences = server.pending().of_item(kind, name);
        differences.sort_by_key(|difference| becomes_active(difference).is_none());
        differences
    }

    /// Whether the next release changes the item, or the groups or the access that it has.
    pub fn is_pending(&self, kind: ItemKind, name: &str) -> bool {
        !self.differences(kind, name).is_empty()
    }

    /// Whether the next release changes what a user or group can do, and not merely a detail such as an address.
    pub fn is_access_pending(&self, kind: ItemKind, name: &str) -> bool {
        self.differences(kind, name).iter().any(|difference| {
            becomes_active(difference).is_some()
                || matches!(
                    difference,
                    ItemDifference::Own(NodeDifference::Presence(_))
                        | ItemDifference::Rights(_)
                        | ItemDifference::RulesOfDomain(_)
                        | ItemDifference::PrivilegesOfRole(_)
                )
        })
    }

    /// Whether a snapshot or an export shows the folder of this user, so that nothing about the account is assumed.
    pub fn has_server_data_for(&self, user: &Item) -> bool {
        self.server_for(ItemKind::User, &user.name)
            .is_some_and(|server| server.is_exported(&user.folder))
    }

    /// The gravest comes first.
    pub fn pending_changes(&self, kind: ItemKind, name: &str) -> Vec<PendingChange> {
        let differences = self.differences(kind, name);
        let mut changes = Vec::new();
        for difference in &differences {
            changes.extend(self.difference_in_words(difference, &differences));
        }
        // Changes to things of a locked kind all read the same.
        changes.dedup();
        changes
    }

    /// In order of name, with those that the release creates or deletes.
    pub fn pending_items(&self, kind: ItemKind) -> Vec<PendingItem<'_>> {
        let models = self.both_states(kind).into_iter();
        let names: BTreeSet<_> = models.flat_map(|model| model.table(kind).names()).collect();
        let mut items = Vec::new();
        for name in names {
            let changes = self.pending_changes(kind, name);
            if !changes.is_empty() {
                let headlines = self.headlines(&self.differences(kind, name));
                items.push(PendingItem {
                    name,
                    changes,
                    headlines,
                });
            }
        }
        items
    }

    /// The changes that belong to no item, each after its setting in words.
    pub fn pending_settings(&self) -> Vec<(String, PendingChange)> {
        let Some(server) = self.server.as_ref().filter(|_| self.sees_everything()) else {
            return Vec::new();
        };
        let settings = server.pending().settings.iter();
        settings
            .map(|(setting, difference)| {
                (setting.clone(), self.node_difference_in_words(difference))
            })
            .collect()
    }

    /// How many nodes and list values the YAML has dropped, and the server keeps after the release.
    pub fn count_of_removals_not_applied(&self) -> Option<usize> {
        let server = self.server.as_ref().filter(|_| self.sees_everything())?;
        Some(dropped_on_server(&server.after_release).len())
    }

    /// The gravest change, and how many others there are.
    pub fn pending_summary(&self, kind: ItemKind, name: &str) -> Option<String> {
        let changes = self.pending_changes(kind, name);
        let (gravest, others) = changes.split_first()?;
        if others.is_empty() {
            return Some(gravest.to_string());
        }
        let others = count_of(others.len(), "more change");
        Some(format!("{gravest} (and {others})"))
    }

    /// The words for a cell of a table.
    pub fn pending_label(&self, kind: ItemKind, name: &str) -> Option<&'static str> {
        let differences = self.differences(kind, name);
        let label = match (
            self.pending_presence(kind, name),
            becomes_active(differences.first()?),
        ) {
            (Some(PendingPresence::Added), _) => "to be created",
            (Some(PendingPresence::Removed), _) => "to be deleted",
            (None, Some(true)) => "to be reactivated",
            (None, Some(false)) => "to be deactivated",
            (None, None) => "to be changed",
        };
        Some(label)
    }

    /// Whether the next release creates or deletes the item.
    pub fn pending_presence(&self, kind: ItemKind, name: &str) -> Option<PendingPresence> {
        let server = self.server_for(kind, name)?;
        server.pending().presence_of(kind, name)
    }

    /// `None` without server data, and for a user whom the server does not have.
    pub fn is_active_now(&self, user: &str) -> Option<bool> {
        let server = self.server_for(ItemKind::User, user)?;
        server.now().users.named(user).map(Item::is_active)
    }

    pub fn pending_membership(&self, user: &str, group: &str) -> Option<PendingPresence> {
        self.server_for(ItemKind::Group, group)?;
        self.presence_by(ItemKind::User, user, |model| {
            let groups = model.groups_of(user);
            groups.iter().any(|own| own.name == group)
        })
    }

    /// Whether a user, group or userrole gains or loses a userrole, however indirectly it has it.
    pub fn pending_userrole(
        &self,
        kind: ItemKind,
        name: &str,
        userrole: &str,
    ) -> Option<PendingPresence> {
        self.server_for(ItemKind::Userrole, userrole)?;
        self.presence_by(kind, name, |model| {
            model.item(kind, name).is_some()
                && model.has_userrole(&model.subject(kind, name), userrole)
        })
    }

    fn presence_by(
        &self,
        kind: ItemKind,
        name: &str,
        is_in: impl Fn(&Model) -> bool,
    ) -> Option<PendingPresence> {
        let server = self.server_for(kind, name)?;
        PendingPresence::between(is_in(server.now()), is_in(&server.after_release))
    }

    /// The whole models. Ask the gate before showing anything of them.
    pub(in crate::behind_the_gate) fn server_now_and_after_release(&self) -> Option<[&Model; 2]> {
        let server = self.server.as_ref()?;
        Some([server.now(), &server.after_release])
    }

    /// The whole comparison. Ask the gate before showing anything of it.
    pub(in crate::behind_the_gate) fn pending_diff(&self) -> Option<&ModelDiff> {
        Some(self.server.as_ref()?.pending().diff())
    }

    /// The server now and after the release, for a viewer who may see this kind.
    fn both_states(&self, kind: ItemKind) -> Vec<&Model> {
        let models = self
            .server_now_and_after_release()
            .filter(|_| self.sees(kind));
        models.into_iter().flatten().collect()
    }

    /// The items that the release creates or deletes, and that this view lacks. In order of name.
    pub fn pending_items_not_in_view(&self, kind: ItemKind) -> Vec<&Item> {
        let mut items = Vec::new();
        for model in self.both_states(kind) {
            for item in model.table(kind) {
                if self.model.item(kind, &item.name).is_none()
                    && self.pending_presence(kind, &item.name).is_some()
                {
                    items.push(item);
                }
            }
        }
        items.sort_by_key(|item| &item.name);
        items
    }

    /// The groups that a user joins or leaves at the release, and is not in in this view.
    pub fn pending_groups_not_in_view(&self, user: &str) -> Vec<&str> {
        if !self.sees_item(ItemKind::User, user) {
            return Vec::new();
        }
        self.names_not_in_view(ItemKind::Group, |model| {
            let groups = model.groups_of(user).into_iter();
            groups.map(|group| group.name.as_str()).collect()
        })
    }

    pub fn pending_members_not_in_view(&self, group: &str) -> Vec<&str> {
        self.pending_values_not_in_view(ItemKind::Group, group, prop::MEMBERS)
    }

    /// Of the userroles that the item lists itself.
    pub fn pending_userroles_not_in_view(&self, kind: ItemKind, name: &str) -> Vec<&str> {
        self.pending_values_not_in_view(kind, name, prop::USERROLES)
    }

    /// The values that the release adds to a list of an item, or takes out of it.
    pub fn pending_values(
        &self,
        kind: ItemKind,
        name: &str,
        property: &str,
    ) -> BTreeMap<&str, PendingPresence> {
        let named_kind = ItemKind::named_by(property).unwrap_or(ItemKind::Role);
        let [now, after] = self.both_states(named_kind)[..] else {
            return BTreeMap::new();
        };
        let [now, after] = [now, after].map(|model| {
            let item = model
                .item(kind, name)
                .filter(|_| self.sees_item(kind, name));
            item.iter().flat_map(|item| item.names(property)).collect()
        });
        PendingPresence::of_names(&now, &after)
            .into_iter()
            .collect()
    }

    /// The values that the release adds to a list or takes out of it, and that this view lacks.
    pub fn pending_values_not_in_view(
        &self,
        kind: ItemKind,
        name: &str,
        property: &str,
    ) -> Vec<&str> {
        if !self.sees_item(kind, name) {
            return Vec::new();
        }
        // Only a role has a list that names no items: its privileges.
        let named_kind = ItemKind::named_by(property).unwrap_or(ItemKind::Role);
        self.names_not_in_view(named_kind, |model| match model.item(kind, name) {
            Some(item) => item.distinct_names(property),
            None => Vec::new(),
        })
    }

    /// `sorted_names_in` gives names of this kind.
    fn names_not_in_view<'m>(
        &'m self,
        kind: ItemKind,
        sorted_names_in: impl Fn(&'m Model) -> Vec<&'m str>,
    ) -> Vec<&'m str> {
        let [now, after] = self.both_states(kind)[..] else {
            return Vec::new();
        };
        let [shown, now, after] = [&*self.model, now, after].map(sorted_names_in);
        let has = |names: &[&str], name: &str| names.binary_search(&name).is_ok();
        let mut names: Vec<_> = now.iter().chain(&after).copied().collect();
        names.retain(|name| !has(&shown, name) && has(&now, name) != has(&after, name));
        names.sort_unstable();
        names
    }

    /// Whether the server has the item now, and the YAML does not.
    pub fn is_server_only(&self, kind: ItemKind, name: &str) -> bool {
        self.server_for(kind, name).is_some_and(|server| {
            self.yaml.item(kind, name).is_none() && server.now().item(kind, name).is_some()
        })
    }

    pub fn last_login(&self, user: &str) -> LastLogin {
        let model = self
            .server
            .as_ref()
            .map_or(&self.model, |server| server.now());
        match model.users.named(user) {
            Some(account) if self.sees_item(ItemKind::User, user) => {
                self.logins.last_login_of(account)
            }
            _ => LastLogin::NotKnown,
        }
    }
}

/// `None` for a difference in anything but the flag of an account.
fn becomes_active(difference: &ItemDifference) -> Option<bool> {
    match difference {
        ItemDifference::Own(NodeDifference::Value {
            property, after, ..
        }) if property == prop::ACTIVE => Some(!after.as_deref().is_some_and(is_false)),
        _ => None,
    }
}
