//! Finds a user and their grants, whether they are in the YAML, on the server, or both.

use std::collections::BTreeSet;

use crate::edit::grants::{Grant, GrantIndex};
use crate::edit::{NodeRef, PlanContext, Result, cannot_plan, look_up};
use crate::model::{Item, ItemKind, Model, Snapshot, prop};
use crate::server::Server;
use crate::text::sentence;

pub struct People<'a> {
    pub(super) yaml: &'a Snapshot,
    server: &'a Server,
    /// The server once the checkout is released. Without data from the server, it has only what the YAML gave it.
    pub(super) after_release: &'a Model,
    pub(super) context: &'a PlanContext<'a>,
    on_server: GrantIndex<'a>,
    with_all_modules: GrantIndex<'a>,
    in_production: GrantIndex<'a>,
}

impl<'a> People<'a> {
    pub fn new(
        yaml: &'a Snapshot,
        server: &'a Server,
        after_release: &'a Model,
        context: &'a PlanContext<'a>,
    ) -> Self {
        Self {
            yaml,
            server,
            after_release,
            context,
            on_server: GrantIndex::of(after_release),
            with_all_modules: GrantIndex::of(&yaml.all),
            in_production: GrantIndex::of(yaml.production()),
        }
    }

    /// As the server will have it, or else as the YAML has it.
    pub(super) fn find(&self, node: &NodeRef) -> Option<&'a Item> {
        self.on_server(node).or_else(|| self.in_yaml(node))
    }

    pub(super) fn on_server(&self, node: &NodeRef) -> Option<&'a Item> {
        look_up(self.after_release, node)
    }

    pub(super) fn in_yaml(&self, node: &NodeRef) -> Option<&'a Item> {
        look_up(&self.yaml.all, node).or_else(|| look_up(self.yaml.production(), node))
    }

    /// The user or group, or an error that names the nearest one.
    pub(super) fn require(&self, kind: ItemKind, name: &str) -> Result<&'a Item> {
        if let Some(item) = self.find(&NodeRef::item(kind, name)) {
            return Ok(item);
        }
        if self.has_server_data_on(kind) {
            return cannot_plan(self.after_release.not_found_message(kind, name));
        }
        let missing = self.yaml.all.not_found_message(kind, name);
        cannot_plan(format!(
            "{} A {kind} that was made in the CMS is known only if xmadmin is started with the server's data \
             (--env or --server)",
            sentence(&missing)
        ))
    }

    /// Whether the server's own items of this kind are known. Otherwise it may have more than is seen here.
    pub(super) fn has_server_data_on(&self, kind: ItemKind) -> bool {
        self.server.is_exported(&kind.folder())
    }

    pub(super) fn knows_server(&self) -> bool {
        ItemKind::ALL
            .into_iter()
            .any(|kind| self.has_server_data_on(kind))
    }

    /// What `user list` and the review sheet show, and so what a file that comes back is compared with.
    pub(super) fn shown_model(&self) -> &'a Model {
        if self.knows_server() {
            self.after_release
        } else {
            &self.yaml.all
        }
    }

    pub(super) fn shown_account(&self, user: &str) -> Option<&'a Item> {
        let shown = self.shown_model().users.named(user);
        shown.or_else(|| self.find(&NodeRef::item(ItemKind::User, user)))
    }

    pub(super) fn shown_grants_of(&self, user: &str) -> BTreeSet<Grant> {
        if self.knows_server() && self.after_release.users.named(user).is_some() {
            self.on_server.grants_of(user)
        } else {
            self.with_all_modules.grants_of(user)
        }
    }

    /// What a user is meant to have after the next release. This is what a colleague copies.
    pub(super) fn grants_of(&self, user: &str) -> BTreeSet<Grant> {
        if self.after_release.users.named(user).is_some() {
            self.on_server.intended_grants_of(user)
        } else {
            self.with_all_modules.grants_of(user)
        }
    }

    /// What a user has in any module or on the server. This is what can be taken away.
    pub(super) fn every_grant_of(&self, user: &str) -> BTreeSet<Grant> {
        let mut grants = self.on_server.grants_of(user);
        grants.extend(self.with_all_modules.grants_of(user));
        grants.extend(self.in_production.grants_of(user));
        grants
    }

    /// What a user who ships has only in a module that does not.
    pub(super) fn development_grants_of(&self, user: &str) -> BTreeSet<Grant> {
        let mut grants =
            &self.with_all_modules.grants_of(user) - &self.in_production.grants_of(user);
        let shipped = self.grants_of(user);
        grants.retain(|grant| !shipped.contains(grant));
        grants
    }

    /// Whether the server, as it is before the release, has this account and lets it log in.
    pub(super) fn is_active_today(&self, user: &Item) -> bool {
        let account = self.server.root.descendant(&user.path());
        account.is_some_and(|account| account.flag(prop::ACTIVE) != Some(false))
    }

    pub(super) fn is_active_anywhere(&self, user: &str) -> bool {
        let models: [&Model; 3] = [self.after_release, &self.yaml.all, self.yaml.production()];
        let mut accounts = models
            .into_iter()
            .filter_map(|model| model.users.named(user));
        accounts.any(Item::is_active)
    }
}

/// The full name of a user, or else the name that they log in with.
pub(super) fn display_name(user: &Item) -> String {
    let full_name = user.full_name();
    if full_name.is_empty() {
        user.name.to_string()
    } else {
        full_name
    }
}
