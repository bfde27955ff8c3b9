//! Adds to a plan its migration, and the prediction of what a server will make of the whole edit.

use std::slice;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lost_steps::{lost_steps, remove_failing_steps};
use super::needed_steps::DeployedEdit;
use super::new_file::new_migration;
use super::reused_names::NameReuse;
use crate::check::dropped_on_server;
use crate::diff::TargetServer;
use crate::edit::{MigrationChoice, PeopleJob, Plan, PlanContext, Request, Result, cannot_plan};
use crate::hcm::Name;
use crate::model::{ItemKind, Model, Snapshot};
use crate::server::{Deployment, MigrationStep, Release, Updater};

/// What the session tells the planning of a migration.
pub struct MigrationContext<'a> {
    pub target: TargetServer<'a>,
    /// The updaters of the checkout before the edit.
    pub updaters: &'a [Updater],
    /// The name for the new migration, should there be one.
    pub migration_name: Name,
    /// Why the viewer may not write a step, if they may not.
    pub step_obstacle: &'a dyn Fn(&MigrationStep, &Model) -> Option<String>,
    /// Those of these steps for which the guards would refuse the whole edit, each with the reason.
    pub refused_steps: RefusedSteps<'a>,
}

type RefusedSteps<'a> = &'a dyn Fn(&[MigrationStep], &Model) -> FxHashMap<MigrationStep, String>;

/// The steps that an edit could use.
struct Candidates {
    /// Without these the edit would not do what was asked, so they are written unasked.
    required: Vec<MigrationStep>,
    /// These are written only if the request asks for a migration.
    optional: Vec<MigrationStep>,
}

impl Plan {
    /// Predicts what the plan, as it is, does to a server.
    pub fn predict_deployment(
        &mut self,
        before: &Snapshot,
        target: TargetServer<'_>,
        updaters: &[Updater],
    ) {
        let earlier = Release::new(before.production(), updaters);
        let later = self.release(updaters);
        self.diff.predict_deployment(target, Some(&earlier), &later);
    }

    /// Adds the migration that the request asks for or cannot do without, and predicts the deployment.
    pub fn add_migration(
        &mut self,
        before: &Snapshot,
        request: &Request,
        context: &PlanContext<'_>,
        rollout: &MigrationContext<'_>,
    ) -> Result<()> {
        let target = rollout.target;
        let is_catching_up = request.migrate == MigrationChoice::All;
        let checkout = Release::new(before.production(), rollout.updaters);
        let release = self.release(rollout.updaters);
        let earlier = (!is_catching_up).then_some(&checkout);
        self.diff.predict_deployment(target, earlier, &release);

        let deployment = target.server.deploy(&release);
        let deployed = match &self.diff.server {
            Some(on_server) if target.shows_server => Arc::clone(&on_server.after),
            _ => deployment.model(),
        };
        let Candidates {
            mut required,
            mut optional,
        } = self.candidates(request, rollout, &checkout, &release, &deployed)?;
        if request.migrate.is_wanted() {
            required.append(&mut optional);
        }
        let selector = StepSelector {
            deployment: &deployment,
            deployed: &deployed,
            rollout,
            sees_everything: ItemKind::ALL.into_iter().all(context.may_see),
        };
        let mut selection = selector.select(required);
        if is_catching_up {
            // These are other people's edits, and one of them must not hold up the rest.
            selector.leave_out_refused(&mut selection);
        }
        let Selection { steps, left_out } = selection;
        let written: FxHashSet<_> = steps.iter().collect();
        let possible = selector.select(optional).steps;
        self.could_migrate = possible.iter().any(|step| !written.contains(step));
        self.notes.extend(left_out);

        if is_catching_up {
            let may_write = |step: &MigrationStep| {
                (rollout.step_obstacle)(step, &deployed).is_none()
                    && (rollout.refused_steps)(slice::from_ref(step), &deployed).is_empty()
            };
            let repaired = remove_failing_steps(&release, &deployed, may_write)?;
            self.files.extend(repaired);
        }
        if !steps.is_empty() {
            let name = &rollout.migration_name;
            let migration = new_migration(before, request, context, &release, name, &steps)?;
            self.files.push(migration.file);
            self.notes.extend(migration.notes);
            self.verify_migration(rollout, &steps)?;
        }
        if !steps.is_empty() || is_catching_up {
            self.files.sort_by(|a, b| a.path.cmp(&b.path));
            self.predict_deployment(before, target, rollout.updaters);
        }
        Ok(())
    }

    /// Also adds a note for each thing that no step can bring about.
    fn candidates(
        &mut self,
        request: &Request,
        rollout: &MigrationContext<'_>,
        checkout: &Release,
        release: &Release,
        deployed: &Model,
    ) -> Result<Candidates> {
        let target = rollout.target;
        let is_catching_up = request.migrate == MigrationChoice::All;
        let edit = DeployedEdit {
            intents: &request.intents,
            before: if is_catching_up {
                &target.server.baseline.model
            } else {
                &checkout.model
            },
            after: &release.model,
            server: target.server,
            deployed,
            warnings: &self.diff.deploy_warnings,
        };
        let (mut required, mut optional) = (Vec::new(), Vec::new());
        if is_catching_up {
            required.extend(lost_steps(release, deployed));
        } else {
            let reuse = NameReuse {
                intents: &request.intents,
                before: checkout,
                after: &release.model,
                step_changes: &self.diff.migration_steps,
                server: target.server,
                deployed,
            };
            // These come first, since a rename's own steps may put the name into the same lists.
            let inheritance = reuse.inheritance();
            required = inheritance.required_steps;
            optional = inheritance.optional_steps;
            self.notes.extend(inheritance.warnings);
        }
        required.extend(edit.steps_for_active_flags());
        optional.extend(edit.steps_for_yaml());
        if let Some(PeopleJob::Offboard(leavers)) = request.people_job()
            && !request.intents.is_empty()
        {
            // The leaver's preview says that the server may have more, so a sweep that is left out needs no note.
            let mut sweeps = edit.sweeps_for_leavers(leavers);
            sweeps.retain(|sweep| (rollout.step_obstacle)(sweep, deployed).is_none());
            optional.extend(sweeps);
        }
        let beyond_yaml = edit.steps_beyond_yaml();
        if target.shows_server {
            refuse_failing_steps(&beyond_yaml, deployed)?;
            required.extend(beyond_yaml);
        } else {
            optional.extend(beyond_yaml);
        }
        if is_catching_up {
            let dropped = dropped_on_server(deployed);
            optional.extend(dropped.into_iter().map(|dropped| dropped.step));
        }
        self.notes.extend(edit.notes_on_what_cannot_arrive());
        Ok(Candidates { required, optional })
    }

    /// Reads the new migration back from its file.
    fn verify_migration(
        &self,
        rollout: &MigrationContext<'_>,
        intended: &[MigrationStep],
    ) -> Result<()> {
        let release = self.release(rollout.updaters);
        if release
            .updater(&rollout.migration_name)
            .map(Updater::known_steps)
            == Some(intended)
        {
            Ok(())
        } else {
            cannot_plan("the migration would not come out as intended, so nothing was saved")
        }
    }

    /// What ships once the plan's files are written. `updaters` are those of the checkout before the edit.
    pub fn release(&self, updaters: &[Updater]) -> Release {
        let config = self.after.config();
        let mut updaters = updaters.to_vec();
        for file in self.files.iter().filter(|file| file.is_migration(config)) {
            let replaced = updaters
                .extract_if(.., |updater| updater.location.file == file.path)
                .last();
            let reload_versions = replaced.map(|old| old.reload_versions).unwrap_or_default();
            if let Some(text) = &file.after {
                let module = config.module(file.module);
                let path = file.path.clone();
                for mut updater in Updater::read_file(file.module, module, path, Ok(text.bytes())) {
                    updater.reload_versions = reload_versions.clone();
                    updaters.push(updater);
                }
            }
        }
        Release::new(self.after.production(), &updaters)
    }
}

/// These steps are all that the edit consists of, so leaving one out would only seem to do what was asked.
fn refuse_failing_steps(steps: &[MigrationStep], deployed: &Model) -> Result<()> {
    let root = &deployed.config.root;
    for step in steps {
        if let Some(failure) = step.failure(root) {
            let words = step.in_words(&[root]);
            return cannot_plan(format!("a migration cannot {words}: {failure}"));
        }
    }
    Ok(())
}

struct Selection {
    steps: Vec<MigrationStep>,
    /// A note for each step that is needed but cannot be written.
    left_out: Vec<String>,
}

/// Chooses the steps that are worth writing.
struct StepSelector<'a> {
    deployment: &'a Deployment<'a>,
    deployed: &'a Model,
    rollout: &'a MigrationContext<'a>,
    sees_everything: bool,
}

impl StepSelector<'_> {
    fn select(&self, mut steps: Vec<MigrationStep>) -> Selection {
        let pending = self.pending_steps();
        let mut seen: FxHashSet<_> = pending.iter().copied().cloned().collect();
        let pending_sweeps = self.swept_by(pending);
        steps.retain(|step| {
            seen.insert(step.clone())
                && !self.is_covered(step, &pending_sweeps)
                && step.can_be_written()
                && !step.contradicts(&self.deployment.release.model)
        });

        let writable = steps.iter().filter(|step| self.obstacle(step).is_none());
        let new_sweeps = self.swept_by(writable);
        steps.retain(|step| step.is_sweep() || !self.is_covered(step, &new_sweeps));

        let mut left_out = Vec::new();
        steps.retain(|step| match self.obstacle(step) {
            Some(reason) => {
                left_out.push(self.note_on_left_out(step, &reason));
                false
            }
            None => true,
        });
        Selection { steps, left_out }
    }

    fn leave_out_refused(&self, selection: &mut Selection) {
        let refused = (self.rollout.refused_steps)(&selection.steps, self.deployed);
        for step in &selection.steps {
            if let Some(reason) = refused.get(step) {
                selection.left_out.push(self.note_on_left_out(step, reason));
            }
        }
        selection.steps.retain(|step| !refused.contains_key(step));
    }

    fn note_on_left_out(&self, step: &MigrationStep, reason: &str) -> String {
        let words = self.in_words(step);
        format!("Left out of the migration: {words} ({reason}).")
    }

    /// The steps that run with this release anyway, without those whose value a later step puts back.
    fn pending_steps(&self) -> Vec<&MigrationStep> {
        let all: Vec<_> = self.deployment.steps().collect();
        let mut put_back = FxHashSet::default();
        let mut pending = Vec::new();
        for step in all.into_iter().rev() {
            let is_put_back = match step {
                MigrationStep::Remove {
                    property, value, ..
                }
                | MigrationStep::Replace {
                    property, value, ..
                } => put_back.contains(&(property, value)),
                MigrationStep::Set { .. } | MigrationStep::Delete { .. } => false,
            };
            if !is_put_back {
                pending.push(step);
            }
            if let MigrationStep::Replace {
                property,
                by: Some(by),
                ..
            } = step
            {
                put_back.insert((property, by));
            }
        }
        pending
    }

    fn swept_by<'s>(
        &self,
        steps: impl IntoIterator<Item = &'s MigrationStep>,
    ) -> FxHashSet<MigrationStep> {
        let sweeps = steps.into_iter().filter(|step| step.is_sweep());
        sweeps
            .filter_map(|sweep| sweep.as_plain_sweep(self.deployed))
            .collect()
    }

    /// Whether one of the sweeps leaves the step nothing to do.
    fn is_covered(&self, step: &MigrationStep, sweeps: &FxHashSet<MigrationStep>) -> bool {
        !sweeps.is_empty()
            && step
                .as_plain_sweep(self.deployed)
                .is_some_and(|sweep| sweeps.contains(&sweep))
    }

    fn obstacle(&self, step: &MigrationStep) -> Option<String> {
        match step.failure(&self.deployed.config.root) {
            Some(failure) => Some(failure.to_string()),
            None => (self.rollout.step_obstacle)(step, self.deployed),
        }
    }

    /// A step may name an item of a screen that is locked for the viewer.
    fn in_words(&self, step: &MigrationStep) -> String {
        if self.sees_everything {
            step.in_words(&[&self.deployed.config.root])
        } else {
            format!("a change to one {}", step.node_kind(self.deployed).name())
        }
    }
}
