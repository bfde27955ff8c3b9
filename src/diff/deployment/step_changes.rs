//! How the migrations of two releases differ.

use rustc_hash::FxHashSet;

use crate::server::{MigrationStep, Release, Updater};

#[derive(Debug, Clone, Default)]
pub struct StepChanges {
    pub added: Vec<MigrationStep>,
    pub dropped: Vec<MigrationStep>,
    /// Those of the dropped steps that the server has not run yet.
    pub withdrawn: Vec<MigrationStep>,
    /// Those of the added steps whose migration the server has run, so that only a fresh repository gets them.
    pub added_too_late: Vec<MigrationStep>,
    /// The new or changed updaters of which the effect is unknown.
    pub unknown_updaters: Vec<Updater>,
}

impl StepChanges {
    /// `baseline` is the release that the server runs.
    pub fn between(baseline: &Release, before: &Release, after: &Release) -> Self {
        let has_run = |updater: &Updater| baseline.updater(&updater.name).is_some();
        let mut changes = Self::default();
        for updater in &after.updaters {
            let added = steps_missing_from(before, updater);
            if has_run(updater) {
                changes.added_too_late.extend_from_slice(&added);
            }
            changes.added.extend(added);

            let earlier = before.updater(&updater.name);
            if updater.steps.is_err() && earlier.is_none_or(|earlier| earlier.text != updater.text)
            {
                changes.unknown_updaters.push(updater.clone());
            }
        }
        for updater in &before.updaters {
            let dropped = steps_missing_from(after, updater);
            if !has_run(updater) {
                changes.withdrawn.extend_from_slice(&dropped);
            }
            changes.dropped.extend(dropped);
        }
        changes
    }

    pub fn is_empty(&self) -> bool {
        self.added.is_empty() && self.dropped.is_empty() && self.unknown_updaters.is_empty()
    }
}

/// The steps of a migration that the release's migration of the same name lacks.
fn steps_missing_from(release: &Release, updater: &Updater) -> Vec<MigrationStep> {
    let namesake = release.updater(&updater.name);
    let present: FxHashSet<_> = namesake
        .into_iter()
        .flat_map(Updater::known_steps)
        .collect();
    let steps = updater.known_steps().iter();
    steps
        .filter(|step| !present.contains(step))
        .cloned()
        .collect()
}
