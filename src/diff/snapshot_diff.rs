//! The comparison of two states of a project: with all modules, in production, and on a server.

use std::iter;

use super::deployment::{self, DeployWarning, StepChanges};
use super::model_diff::ModelDiff;
use super::right::AccessChange;
use crate::model::Snapshot;
use crate::server::{Bootstrap, Release, Server};

/// What differs between two snapshots, and what a deployment makes of it.
#[derive(Debug)]
pub struct SnapshotDiff {
    /// The comparison with all modules loaded.
    pub all_modules: ModelDiff,
    /// The comparison without the modules that do not ship, if there are such modules.
    production: Option<ModelDiff>,
    pub deploy_warnings: Vec<DeployWarning>,
    /// What the change wipes on a server that runs the earlier snapshot, whichever revision is said
    /// to be deployed.
    pub overwrites: Vec<DeployWarning>,
    pub migration_steps: StepChanges,
    /// The comparison on the server. It is made when answers are about the server, or when
    /// migrations do more than the YAML says.
    pub server: Option<ModelDiff>,
}

impl SnapshotDiff {
    /// Compares the snapshots and predicts no deployment.
    pub fn without_deployment(before: &Snapshot, after: &Snapshot) -> Self {
        let production = if before.has_separate_production() || after.has_separate_production() {
            Some(ModelDiff::between(before.production(), after.production()))
        } else {
            None
        };
        Self {
            production,
            ..Self::of_models(ModelDiff::between(&before.all, &after.all))
        }
    }

    /// For two models that have no modules of their own, as those of servers.
    pub fn of_models(diff: ModelDiff) -> Self {
        Self {
            all_modules: diff,
            production: None,
            deploy_warnings: Vec::new(),
            overwrites: Vec::new(),
            migration_steps: StepChanges::default(),
            server: None,
        }
    }

    /// Also predicts a deployment, to a server that runs `before` and has no migration to run.
    /// The `target_server` module predicts it for another server.
    pub fn between(before: &Snapshot, after: &Snapshot) -> Self {
        let server = Server::new(Release::new(before.production(), &[]), &[], Bootstrap::True);
        let release = Release::new(after.production(), &[]);
        let deploy = deployment::deploy_warnings(&server.deploy(&release));
        let overwrites = deploy
            .iter()
            .filter(|warning| warning.effect.wipes())
            .cloned()
            .collect();
        Self {
            deploy_warnings: deploy,
            overwrites,
            ..Self::without_deployment(before, after)
        }
    }

    pub fn has_changes(&self) -> bool {
        let yaml_differs = self.views().any(|view| {
            view.security_changes().next().is_some()
                || view.changed_password_rules().is_some()
                || view.changed_workflow_demands().is_some()
        });
        let server_differs = self
            .server
            .as_ref()
            .is_some_and(|server| !server.access.is_empty());
        yaml_differs
            || server_differs
            || !self.migration_steps.is_empty()
            || !self.deploy_warnings.is_empty()
    }

    /// The comparison without the modules that do not ship.
    pub fn production(&self) -> &ModelDiff {
        self.production.as_ref().unwrap_or(&self.all_modules)
    }

    /// The comparison whose gains and losses the user is shown.
    pub fn shown(&self) -> &ModelDiff {
        self.server.as_ref().unwrap_or(&self.all_modules)
    }

    /// The comparison with all modules, and then the one for production if that is another.
    pub fn views(&self) -> impl Iterator<Item = &ModelDiff> {
        iter::once(&self.all_modules).chain(&self.production)
    }

    pub fn views_mut(&mut self) -> impl Iterator<Item = &mut ModelDiff> {
        iter::once(&mut self.all_modules).chain(&mut self.production)
    }

    /// What changes in production, though a module that does not ship hides it with all modules.
    pub fn access_in_production_only(&self) -> Vec<&AccessChange> {
        let (Some(production), None) = (&self.production, &self.server) else {
            return Vec::new();
        };
        let shown = &self.all_modules.access;
        let is_shown = |change: &AccessChange| {
            shown
                .binary_search_by(|other| other.principal.cmp(&change.principal))
                .is_ok_and(|position| shown[position].delta.covers(&change.delta))
        };
        production
            .access
            .iter()
            .filter(|change| !is_shown(change))
            .collect()
    }
}
