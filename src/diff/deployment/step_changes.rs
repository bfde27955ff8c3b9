//! How the migrations of two releases differ.

use rustc_hash::FxHashSet;

use crate::server::{Release, Step, Updater};

#[derive(Debug, Clone, Default)]
pub struct StepChanges {
    pub added: Vec<Step>,
    pub dropped: Vec<Step>,
    /// Those of the dropped steps that the server has not run yet.
    pub withdrawn: Vec<Step>,
    /// Those of the added steps whose migration the server has run, so that only a fresh repository gets them.
    // RENAME: added_too_late
    pub too_late: Vec<Step>,
    /// The new or changed updaters of which the effect is unknown.
    // RENAME: unknown_updaters
    pub unjudged: Vec<Updater>,
}

impl StepChanges {
    /// `baseline` is the release that the server runs.
    pub fn between(baseline: &Release, before: &Release, after: &Release) -> Self {
        let has_run = |updater: &Updater| baseline.updater(&updater.name).is_some();
        let mut changes = Self::default();
        for updater in &after.updaters {
            let added = steps_missing_from(before, updater);
            if has_run(updater) {
                changes.too_late.extend_from_slice(&added);
            }
            changes.added.extend(added);

            let earlier = before.updater(&updater.name);
            if updater.steps.is_err() && earlier.is_none_or(|earlier| earlier.text != updater.text)
            {
                changes.unjudged.push(updater.clone());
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
        self.added.is_empty() && self.dropped.is_empty() && self.unjudged.is_empty()
    }
}

/// The steps of a migration that the release's migration of the same name lacks.
fn steps_missing_from(release: &Release, updater: &Updater) -> Vec<Step> {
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
