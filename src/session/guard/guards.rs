//! Whose edit the guards judge, and what that viewer lacks.

use crate::diff::{ChangedNode, ModelDiff};
use crate::model::userrole::ADMINISTRATIVE;
use crate::model::{ItemKind, Model, NodeKind};
use crate::session::error::{Result, denied};
use crate::session::{GatedModel, Viewer};

pub struct Guards<'a> {
    /// With only the userroles that they still have.
    pub viewer: &'a Viewer,
    /// The models that say what the viewer has. A privilege counts only if each of them gives it.
    pub viewer_models: Vec<&'a Model>,
    pub gated: &'a GatedModel,
    /// Whether the viewer asked to pass the system flags that the project set.
    pub unlock: bool,
}

pub fn require_userrole(viewer: &Viewer, kind: ItemKind) -> Result<()> {
    let userrole = kind.administrator_userrole();
    if viewer.holds(userrole) {
        return Ok(());
    }
    denied(format!(
        "changing {kind}s needs {userrole}, which {} does not have",
        viewer.name
    ))
}

/// The kind whose administrator may change such a node. What lies outside the five security
/// folders is a feature gate, which goes with the userroles.
pub(super) fn administered_as(node: NodeKind) -> ItemKind {
    node.owner().unwrap_or(ItemKind::Userrole)
}

impl Guards<'_> {
    /// The administrative userroles that the viewer does not have.
    pub(super) fn lacking(&self) -> impl Iterator<Item = &'static str> {
        ADMINISTRATIVE
            .into_iter()
            .filter(|userrole| !self.viewer.holds(userrole))
    }

    /// An administrative userrole that the viewer lacks, and that this user, group or userrole has.
    pub(super) fn userrole_beyond_viewer(
        &self,
        model: &Model,
        kind: ItemKind,
        name: &str,
    ) -> Option<&'static str> {
        // Most edits are made by someone who lacks nothing, and then no membership is looked up.
        self.lacking().next()?;
        let subject = model.subject(kind, name);
        self.lacking()
            .find(|userrole| model.has_userrole(&subject, userrole))
    }

    /// Why the viewer may not change this account: it has an administrative userrole beyond theirs.
    pub(super) fn higher_rank(&self, model: &Model, user: &str) -> Option<String> {
        model.users.named(user)?;
        let userrole = self.userrole_beyond_viewer(model, ItemKind::User, user)?;
        Some(format!(
            "the user has {userrole}, and {} does not. Ask an administrator who has it",
            self.viewer.name
        ))
    }

    /// A file can hold, or be named for, an item of any kind.
    pub(super) fn may_name_files(&self) -> bool {
        self.gated.require(&ItemKind::ALL).is_ok()
    }

    /// A changed node in words, as far as the viewer may know it.
    pub(super) fn describe(&self, diff: &ModelDiff, change: &ChangedNode) -> String {
        if self.gated.sees(administered_as(change.kind)) {
            diff.describe(change)
        } else {
            format!("a {}", change.kind.name())
        }
    }
}
