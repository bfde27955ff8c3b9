//! Adds to a comparison what the change does to a server: its warnings, its steps, and who gains and loses there.

use std::sync::Arc;

use super::deployment::{added_warnings, deploy_warnings};
use crate::diff::{ModelDiff, SnapshotDiff, StepChanges};
use crate::server::{Release, Server};

/// The server that a change is to be deployed to.
#[derive(Clone, Copy)]
pub struct TargetServer<'s> {
    pub server: &'s Server,
    /// Whether answers are about the server rather than the YAML.
    pub shows_server: bool,
}

impl SnapshotDiff {
    /// Predicts what deploying `after` does to the server, beyond what deploying `before` would do.
    ///
    /// Without `before`, that is all that the deployment does.
    pub fn predict_deployment(
        &mut self,
        target: TargetServer<'_>,
        before: Option<&Release>,
        after: &Release,
    ) {
        let server = target.server;
        let earlier = before.map(|before| server.deploy(before));
        let later = server.deploy(after);
        let earlier_warnings = earlier.as_ref().map(deploy_warnings).unwrap_or_default();
        self.deploy_warnings = added_warnings(&earlier_warnings, deploy_warnings(&later));

        let before = before.unwrap_or(&server.baseline);
        self.migration_steps = StepChanges::between(&server.baseline, before, after);
        self.server = if target.shows_server {
            let old = match earlier {
                Some(earlier) => earlier.model(),
                None => server.model(),
            };
            Some(ModelDiff::between(&old, &later.model()))
        } else if self.migration_steps.is_empty() {
            None
        } else {
            compare_fresh_installs(before, after)
        };
    }
}

/// `None` unless the migrations make a fresh repository differ from the YAML.
fn compare_fresh_installs(before: &Release, after: &Release) -> Option<ModelDiff> {
    let old = before.freshly_installed();
    let new = after.freshly_installed();
    let is_as_in_yaml = Arc::ptr_eq(&old, &before.model) && Arc::ptr_eq(&new, &after.model);
    (!is_as_in_yaml).then(|| ModelDiff::between(&old, &new))
}
