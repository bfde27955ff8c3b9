//! What the guards can say before an edit is planned.

use std::slice;

use super::guards::{Guards, administered_as};
use crate::edit::{Intent, NodeRef, Request};
use crate::model::{Item, ItemKind, Model, NodeKind, Snapshot};
use crate::server::MigrationStep;
use crate::session::error::{Result, denied};

/// The intents that change a node which exists already.
fn changes_to_existing(request: &Request) -> impl Iterator<Item = &Intent> {
    request.intents.iter().filter(|intent| {
        !matches!(
            intent,
            Intent::Create { .. } | Intent::Clone { .. } | Intent::CopyForTeam { .. }
        )
    })
}

/// `None` where the intent is about the node as a whole.
fn amended_property(intent: &Intent) -> Option<&str> {
    if let Intent::Amend { property, .. } = intent {
        Some(property)
    } else {
        None
    }
}

impl Guards<'_> {
    /// Refuses early what `judge` would refuse anyway. Otherwise the password rules would tell the
    /// viewer whether a guess is the password of someone who outranks them.
    pub fn judge_request(&self, yaml: &Snapshot, request: &Request) -> Result<()> {
        for intent in changes_to_existing(request) {
            self.require_unprotected(&yaml.all, &intent.node(), amended_property(intent))?;
            if let Intent::SetPassword { user, .. } = intent {
                self.require_no_higher_rank(yaml, user)?;
                for model in [&yaml.all, yaml.production()] {
                    self.require_may_open(model, slice::from_ref(user), "")?;
                }
            }
        }
        Ok(())
    }

    /// The same for what the server has and the YAML may not.
    pub fn judge_request_on_server(
        &self,
        server: &Model,
        yaml: &Snapshot,
        request: &Request,
    ) -> Result<()> {
        for intent in changes_to_existing(request) {
            let node = intent.node();
            let NodeRef::Item(kind, name) = &node else {
                continue;
            };
            if yaml.all.item(*kind, name).is_none() {
                self.require_unprotected(server, &node, amended_property(intent))?;
            }
            if *kind == ItemKind::User
                && let Some(reason) = self.higher_rank(server, name)
            {
                return denied(format!(
                    "user {name} cannot be changed: on the server, {reason}"
                ));
            }
            if matches!(intent, Intent::SetPassword { .. }) {
                self.require_may_open(server, slice::from_ref(name), " on the server")?;
            }
        }
        Ok(())
    }

    pub fn require_no_higher_rank(&self, yaml: &Snapshot, user: &str) -> Result<()> {
        if user == self.viewer.name {
            return Ok(());
        }
        match self.higher_rank_in_yaml(yaml, user) {
            Some(reason) => denied(format!("user {user} cannot be changed: {reason}")),
            None => Ok(()),
        }
    }

    fn higher_rank_in_yaml(&self, yaml: &Snapshot, user: &str) -> Option<String> {
        self.higher_rank(&yaml.all, user)
            .or_else(|| self.higher_rank(yaml.production(), user))
    }

    /// Why the viewer may not change one reference, so that a delete can leave that one behind.
    pub fn why_reference_stays(
        &self,
        yaml: &Snapshot,
        kind: NodeKind,
        holder: &Item,
        property: &str,
    ) -> Option<String> {
        let owner = kind.owner()?;
        if !self.viewer.holds(owner.administrator_userrole()) {
            return Some(format!("that needs {}", owner.administrator_userrole()));
        }
        let protection = self.protection(&yaml.all, owner, holder, Some(property));
        if protection.is_none() && owner == ItemKind::User {
            return self.higher_rank_in_yaml(yaml, &holder.name);
        }
        protection
    }

    /// Why a step is left out of the viewer's migration, if it must be.
    pub fn why_step_is_left_out(&self, step: &MigrationStep, server: &Model) -> Option<String> {
        let administrator = administered_as(step.node_kind(server)).administrator_userrole();
        if !self.viewer.holds(administrator) {
            return Some(format!("that needs {administrator}"));
        }
        let reaches_every_node = step.path().is_none();
        if reaches_every_node && self.lacking().next().is_some() {
            return Some("that needs all four administrative userroles".to_owned());
        }
        None
    }
}
