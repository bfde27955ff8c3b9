//! Who can sign in as whom.
//!
//! A password in the YAML signs in with the rights that its name has on the server. So whoever
//! puts a password or an active account under a name gains all that the name has: in the YAML, on
//! the server now, and after the release.

use std::collections::{BTreeSet, HashSet};

use super::affected::Authroles;
use super::effects::ServerStates;
use super::guards::Guards;
use crate::diff::{ChangedNode, SnapshotDiff};
use crate::hcm::Name;
use crate::model::{ItemKind, Model, NodeKind, Principal, names, prop};
use crate::session::error::{Result, denied};

/// A change to any of these can let someone in who could not sign in before.
const SIGN_IN_PROPERTIES: [&str; 5] = [
    prop::PASSWORD,
    prop::PASSKEY,
    prop::PASSWORD_MODIFIED,
    prop::PROVIDER,
    prop::SYSTEM,
];

/// Whether the change makes an account, activates it, or changes what lets someone in to it.
fn opens_account(change: &ChangedNode) -> bool {
    if change.kind != NodeKind::Item(ItemKind::User) {
        return false;
    }
    let Some(after) = &change.node.after else {
        return false;
    };
    if change.node.before.is_none() {
        return true;
    }
    let is_active = after.flag(prop::ACTIVE) != Some(false);
    change
        .node
        .changed_properties()
        .iter()
        .any(|(name, ..)| SIGN_IN_PROPERTIES.contains(name) || (*name == prop::ACTIVE && is_active))
}

impl Guards<'_> {
    pub(super) fn judge_opened_accounts(
        &self,
        edit: &SnapshotDiff,
        server: Option<&ServerStates<'_>>,
    ) -> Result<()> {
        let on_server = server.map(|server| server.after_release);
        let mut opened = BTreeSet::new();
        for diff in edit.views().chain(on_server) {
            for change in diff.changes.iter().filter(|change| opens_account(change)) {
                opened.insert(names::decode(&change.node.path.name().into()));
            }
        }
        let opened: Vec<Name> = opened.into_iter().collect();
        for diff in edit.views() {
            self.require_may_open(&diff.after, &opened, "")?;
        }
        if let Some(server) = server {
            for now in &server.now {
                self.require_may_open(now, &opened, " on the server")?;
            }
            let after = &server.after_release.after;
            self.require_may_open(after, &opened, " after the release")?;
        }
        Ok(())
    }

    /// The viewer must have all that these names have in the model, even a name without an account
    /// there. `place` says in a refusal which model that is.
    pub(super) fn require_may_open(
        &self,
        model: &Model,
        users: &[Name],
        place: &str,
    ) -> Result<()> {
        let others: Vec<_> = users
            .iter()
            .filter(|user| **user != self.viewer.name)
            .collect();
        if others.is_empty() {
            return Ok(());
        }
        let unwritable = self.unwritable_nodes(&[model]);
        let mut judged = HashSet::new();
        for user in others {
            let lead = format!(
                "escalation guard: this would let someone log in as {}, who{place} has",
                self.gated.name_of(ItemKind::User, user)
            );
            if let Some(userrole) = self.userrole_beyond_viewer(model, ItemKind::User, user) {
                return denied(format!(
                    "{lead} {userrole}. {} does not have that userrole, so ask an administrator who does",
                    self.viewer.name
                ));
            }
            // Of those with the same authroles one stands for all, since an import opens thousands of accounts.
            if judged.insert(Authroles::of(model, &Principal::new(ItemKind::User, user))) {
                self.require_writes_of(model, ItemKind::User, user, &unwritable, &lead)?;
            }
        }
        Ok(())
    }
}
