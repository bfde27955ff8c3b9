//! Judges all that an edit changes: with every module, in production, and on the server.

use std::sync::Arc;

use super::guards::{Guards, administered_as, require_userrole};
use crate::diff::{ChangedNode, ModelDiff, Right, SnapshotDiff};
use crate::model::{ItemKind, Model, NodeKind, names};
use crate::session::error::{Error, Result, denied};

/// The server that an edit is held against.
pub struct ServerStates<'a> {
    /// The server as it is. Where that is not known, every state that it may be in.
    pub now: Vec<Arc<Model>>,
    /// The server after the next release, without the edit and with it.
    pub after_release: &'a ModelDiff,
}

/// Says in a refusal which view of the project it is about.
fn refused_in(place: &str) -> impl Fn(Error) -> Error {
    move |error| Error::Denied(format!("{place}{error}"))
}

impl Guards<'_> {
    /// `server` may be left out only for a viewer who [`has_every_right`](Self::has_every_right).
    pub fn judge(&self, edit: &SnapshotDiff, server: Option<&ServerStates<'_>>) -> Result<()> {
        for (diff, place) in edit.views().zip(["", "in production, "]) {
            self.judge_yaml(diff).map_err(refused_in(place))?;
        }
        self.judge_server_overwrites(edit, server)?;
        let on_server = server.map(|server| server.after_release);
        if let Some(diff) = on_server.or(edit.server.as_ref()) {
            self.judge_server(diff)
                .map_err(refused_in("on the server, "))?;
        }
        self.judge_opened_accounts(edit, server)
    }

    /// Whether no edit can give anyone more than the viewer has, in any of these models.
    pub fn has_every_right(&self, models: &[&Model]) -> bool {
        self.lacking().next().is_none() && self.writes_all_configuration(models)
    }

    fn judge_yaml(&self, diff: &ModelDiff) -> Result<()> {
        for change in &diff.changes {
            self.judge_node(diff, change)?;
        }
        for change in &diff.changes {
            self.judge_system_item(diff, change)?;
        }
        self.judge_rights(diff)
    }

    /// System items are not judged here, since a deleted name may leave any list of the server.
    fn judge_server(&self, diff: &ModelDiff) -> Result<()> {
        for change in &diff.changes {
            self.judge_node(diff, change)?;
        }
        self.judge_rights(diff)
    }

    fn judge_rights(&self, diff: &ModelDiff) -> Result<()> {
        self.judge_administrative_userroles(diff)?;
        self.judge_configuration_writes(diff)?;
        self.judge_last_administrators(diff)
    }

    /// The viewer must administer this kind of node, and a user must not outrank them.
    fn judge_node(&self, diff: &ModelDiff, change: &ChangedNode) -> Result<()> {
        let is_only_an_ancestor = change.kind == NodeKind::Other
            && change
                .node
                .versions()
                .all(|node| node.properties.is_empty());
        if is_only_an_ancestor {
            return Ok(());
        }
        if let Err(error) = require_userrole(self.viewer, administered_as(change.kind)) {
            let node = self.describe(diff, change);
            return denied(format!("this changes {node}, and {error}"));
        }
        if change.kind != NodeKind::Item(ItemKind::User) {
            return Ok(());
        }
        let user = names::decode(&change.node.path.name().into());
        if let Some(reason) = self.higher_rank(&diff.before, &user) {
            let node = self.describe(diff, change);
            return denied(format!("{node} cannot be changed: {reason}"));
        }
        if change.node.after.is_some()
            && let Some(userrole) = self.userrole_beyond_viewer(&diff.after, ItemKind::User, &user)
        {
            return self.refuse_escalation(&self.describe(diff, change), "gain", userrole);
        }
        Ok(())
    }

    fn judge_administrative_userroles(&self, diff: &ModelDiff) -> Result<()> {
        for change in &diff.access {
            for (verb, rights) in [("gain", &change.delta.gained), ("lose", &change.delta.lost)] {
                for userrole in self.lacking() {
                    let lacked = Right::Userrole(userrole.into());
                    if rights.iter().any(|right| **right == lacked) {
                        let kind = change.principal.kind;
                        let name = self.gated.name_of(kind, &change.principal.name);
                        return self.refuse_escalation(&format!("{kind} {name}"), verb, userrole);
                    }
                }
            }
        }
        Ok(())
    }

    fn refuse_escalation(&self, who: &str, verb: &str, userrole: &str) -> Result<()> {
        denied(format!(
            "escalation guard: {who} would {verb} {userrole}, which {} does not have. Ask an administrator who \
             has it",
            self.viewer.name
        ))
    }
}
