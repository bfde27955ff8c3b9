//! How the migrations of two releases differ.

use rustc_hash::FxHashSet;

use crate::server::{MigrationStep, Release, Updater};

#[derive(Debug, Clone, Default)]
pub struct StepChanges {
    /// The new steps, and all steps of a migration that is now reloaded.
    pub added: Vec<MigrationStep>,
    pub dropped: Vec<MigrationStep>,
    /// Those of the dropped steps that the server has not run yet.
    pub withdrawn: Vec<MigrationStep>,
    /// Those of the added steps whose migration the server has run, so that only a fresh repository gets them.
    pub added_too_late: Vec<MigrationStep>,
    /// The new, changed or reloaded updaters of which the effect is unknown.
    pub unknown_updaters: Vec<Updater>,
}

impl StepChanges {
    /// `baseline` is the release that the server runs.
    pub fn between(baseline: &Release, before: &Release, after: &Release) -> Self {
        let mut changes = Self::default();
        for updater in &after.updaters {
            let earlier = before.updater(&updater.name);
            let is_pending = baseline.is_pending(updater);
            let is_newly_pending =
                is_pending && earlier.is_none_or(|earlier| !baseline.is_pending(earlier));
            let added = if is_newly_pending {
                updater.known_steps().to_vec()
            } else {
                steps_missing_from(before, updater)
            };
            if !is_pending {
                changes.added_too_late.extend_from_slice(&added);
            }
            changes.added.extend(added);

            let is_changed = earlier.is_none_or(|earlier| earlier.text != updater.text);
            if updater.steps.is_err() && (is_changed || is_newly_pending) {
                changes.unknown_updaters.push(updater.clone());
            }
        }
        for updater in &before.updaters {
            let dropped = steps_missing_from(after, updater);
            if baseline.is_pending(updater) {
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
