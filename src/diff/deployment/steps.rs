//! How the migrations of two releases differ.

use crate::server::{Release, Step, Updater};

#[derive(Debug, Clone, Default)]
pub struct StepChanges {
    pub added: Vec<Step>,
    pub dropped: Vec<Step>,
    /// Those of the dropped steps that the server has not run yet.
    pub withdrawn: Vec<Step>,
    /// Added to a migration that the server has run, so that only a fresh repository gets them.
    pub too_late: Vec<Step>,
    /// New or changed, and of unknown effect.
    pub unjudged: Vec<Updater>,
}

/// The steps of one release that the other's migration of the same name lacks, each with its migration.
fn only_in<'r>(
    release: &'r Release,
    other: &'r Release,
) -> impl Iterator<Item = (&'r Updater, &'r Step)> {
    release.updaters.iter().flat_map(|updater| {
        let known = other
            .updater(&updater.name)
            .map_or(&[][..], Updater::known_steps);
        let known: rustc_hash::FxHashSet<_> = known.iter().collect();
        updater
            .known_steps()
            .iter()
            .filter(move |step| !known.contains(step))
            .map(move |step| (updater, step))
    })
}

impl StepChanges {
    pub fn between(baseline: &Release, before: &Release, after: &Release) -> Self {
        let has_run = |updater: &Updater| baseline.updater(&updater.name).is_some();
        let mut changes = Self::default();
        for (updater, step) in only_in(after, before) {
            changes.added.push(step.clone());
            changes
                .too_late
                .extend(has_run(updater).then(|| step.clone()));
        }
        for (updater, step) in only_in(before, after) {
            changes.dropped.push(step.clone());
            changes
                .withdrawn
                .extend((!has_run(updater)).then(|| step.clone()));
        }
        let is_new = |updater: &&Updater| {
            before
                .updater(&updater.name)
                .is_none_or(|old| old.text != updater.text)
        };
        changes.unjudged = after
            .updaters
            .iter()
            .filter(|it| it.steps.is_err())
            .filter(is_new)
            .cloned()
            .collect();
        changes
    }

    pub fn is_empty(&self) -> bool {
        self.added.is_empty() && self.dropped.is_empty() && self.unjudged.is_empty()
    }
}
