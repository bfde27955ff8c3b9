//! Leaves out of places, migration steps and deployment warnings what belongs to a locked screen.

use super::Presenter;
use crate::diff::{DeployWarning, SnapshotDiff};
use crate::hcm::{Origin, Provenance};
use crate::model::{Kind, NodeKind};
use crate::server::Step;

/// Stands for a name that the viewer may not see.
pub(super) const HIDDEN: &str = "(hidden)";

impl Presenter<'_> {
    /// A file can hold anything and be named for anything, so one locked screen hides all files.
    pub(super) fn sees_files(self) -> bool {
        self.gated.sees_everything()
    }

    pub(super) fn is_from_platform(self, origin: Origin) -> bool {
        self.model.config.module(origin.module()).provenance == Provenance::Platform
    }

    pub(super) fn may_cite(self, origin: Origin) -> bool {
        self.is_from_platform(origin) || self.sees_files()
    }

    /// The whole path and the line, as JSON gives them.
    pub(super) fn full_place(self, origin: Option<Origin>) -> Option<String> {
        let origin = origin.filter(|origin| self.may_cite(*origin))?;
        Some(self.model.config.cite(origin))
    }

    fn sees_nodes(self, kind: NodeKind) -> bool {
        match kind.owner() {
            Some(owner) => self.gated.sees(owner),
            // A node of unknown kind may be a domain that only the server has.
            None => self.sees_files(),
        }
    }

    /// False for a property that lists the items of a locked screen.
    pub(super) fn sees_values_of(self, property: &str) -> bool {
        Kind::named_by(property).is_none_or(|kind| self.gated.sees(kind))
    }

    pub(super) fn step_in_words(self, diff: &SnapshotDiff, step: &Step) -> String {
        let mut models = Vec::new();
        for view in diff.server.iter().chain(diff.views()) {
            models.extend([&view.before, &view.after]);
        }
        let kind = models
            .iter()
            .map(|model| step.kind(model))
            .find(|kind| *kind != NodeKind::Other)
            .unwrap_or(NodeKind::Other);
        let sees_value = match step {
            Step::Delete { .. } => true,
            Step::Remove { property, .. }
            | Step::Set { property, .. }
            | Step::Replace { property, .. } => self.sees_values_of(property),
        };
        if !self.sees_nodes(kind) || !sees_value {
            return "change something that a locked screen holds".to_owned();
        }
        let roots: Vec<_> = models.iter().map(|model| &model.config.root).collect();
        step.in_words(&roots)
    }

    /// Every warning is given, since it matters to the edit, but without the hidden names.
    pub(super) fn deploy_warnings(self, diff: &SnapshotDiff) -> Vec<DeployWarning> {
        let mut warnings = diff.deploy.clone();
        for warning in &mut warnings {
            let sees_node = self.sees_nodes(warning.kind);
            if !sees_node {
                warning.node_in_words = format!("{} {HIDDEN}", warning.kind.name());
                warning.path = warning.kind.owner().unwrap_or(Kind::Domain).folder();
            }
            let sees_values = match &warning.property {
                Some(property) => sees_node && self.sees_values_of(property),
                // The values of a whole node are those of all its lists.
                None => self.sees_files(),
            };
            if !sees_values && !warning.values.is_empty() {
                warning.values = vec![HIDDEN.into()];
            }
        }
        warnings
    }
}
