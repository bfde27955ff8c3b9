//! Gives the guards all that they need to judge a plan, and above all the server.

use std::sync::Arc;

use crate::diff::ModelDiff;
use crate::edit::Plan;
use crate::model::Model;
use crate::project::TimelineEvent;
use crate::server::{MigrationStep, Release};
use crate::session::guard::{Guards, ServerStates};
use crate::session::{GatedModel, Result, Session, Viewer};

impl Session {
    pub(super) fn guards<'a>(
        &'a self,
        viewer: &'a Viewer,
        gated: &'a GatedModel,
        unlock: bool,
    ) -> Guards<'a> {
        let mut viewer_models = vec![self.viewer_model()];
        if self.only_yaml_gives_administrative_rights(viewer) && self.server.view.is_some() {
            viewer_models.push(self.yaml_of_viewers());
        }
        Guards {
            viewer,
            viewer_models,
            gated,
            unlock,
        }
    }

    /// Every write but that of one's own password passes here: an edit, an undo and a redo alike.
    pub(super) fn judge(&self, plan: &Plan, guards: &Guards<'_>) -> Result<()> {
        let edit = &plan.diff;
        if guards.has_every_right(&[&edit.all_modules.before, &edit.all_modules.after]) {
            return guards.judge(edit, None);
        }
        // The server is judged also while the answers are about the YAML.
        let server = self.deployed_server()?;
        let predicted;
        let after_release = match edit.server.as_ref().filter(|_| self.server.view.is_some()) {
            Some(shown) => shown,
            None => {
                let yaml = &self.loaded.snapshot;
                let updaters = self.project.updaters_of_work_tree(&self.loaded)?;
                let without_edit = Release::new(yaml.production(), &updaters);
                let with_edit = plan.release(&updaters);
                predicted = ModelDiff::between(
                    &server.deploy(&without_edit).model(),
                    &server.deploy(&with_edit).model(),
                );
                &predicted
            }
        };
        let mut now = vec![server.model()];
        now.extend(self.states_before_steps(plan)?);
        guards.judge(edit, Some(&ServerStates { now, after_release }))
    }

    /// Where HEAD only stands in for the deployed revision, the server may not have run a committed
    /// migration yet. These are the states before the deletions that the plan takes out of one.
    fn states_before_steps(&self, plan: &Plan) -> Result<Vec<Arc<Model>>> {
        let steps = &plan.diff.migration_steps;
        let mut committed: Vec<_> = steps.dropped.iter().collect();
        committed.retain(|step| {
            matches!(step, MigrationStep::Delete { .. }) && !steps.withdrawn.contains(step)
        });
        let mut states = Vec::new();
        if committed.is_empty()
            || self.knows_deployed_release()
            || self.project.head_revision()?.is_none()
        {
            return Ok(states);
        }
        for event in self.project.timeline(&self.loaded, None)? {
            let TimelineEvent::Change(commit) = event? else {
                continue;
            };
            let count = committed.len();
            committed.retain(|step| !commit.migration_steps.contains(step));
            if committed.len() < count {
                states.push(Arc::clone(commit.before.production()));
            }
            if committed.is_empty() {
                break;
            }
        }
        Ok(states)
    }
}
