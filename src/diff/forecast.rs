//! What a change does to a server: its warnings, its migrations, and who gains and loses there.

use std::sync::Arc;

use super::deployment::{added_warnings, warnings};
use super::{ModelDiff, SnapshotDiff, StepChanges};
use crate::server::{Release, Server};

/// The server that a change is held against.
#[derive(Clone, Copy)]
pub struct TargetServer<'s> {
    pub server: &'s Server,
    /// Whether answers are about the server rather than the YAML.
    pub shows_server: bool,
}

impl SnapshotDiff {
    /// For a change from one release to another. With `None` for the first, it is all that the server gets.
    pub fn foresee(
        &mut self,
        outlook: TargetServer<'_>,
        before: Option<&Release>,
        after: &Release,
    ) {
        let server = outlook.server;
        let (earlier, later) = rayon::join(
            || before.map(|before| server.deploy(before)),
            || server.deploy(after),
        );
        self.deploy = added_warnings(
            &earlier.as_ref().map(warnings).unwrap_or_default(),
            warnings(&later),
        );
        let before = before.unwrap_or(&server.baseline);
        self.steps = StepChanges::between(&server.baseline, before, after);
        self.server = if outlook.shows_server {
            let (old, new) = rayon::join(
                || earlier.map_or_else(|| server.model(), |it| it.model()),
                || later.model(),
            );
            Some(ModelDiff::between(&old, &new))
        } else {
            self.on_fresh_repository(before, after)
        };
    }

    /// Where the migrations make that another story than the YAML's.
    fn on_fresh_repository(&self, before: &Release, after: &Release) -> Option<ModelDiff> {
        let [old, new] =
            (!self.steps.is_empty()).then(|| [before, after].map(Release::freshly_installed))?;
        let is_as_written = Arc::ptr_eq(&old, &before.model) && Arc::ptr_eq(&new, &after.model);
        (!is_as_written).then(|| ModelDiff::between(&old, &new))
    }
}
