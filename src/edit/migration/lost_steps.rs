//! Recovers the steps that a migration loses because an earlier step of it fails.

use rustc_hash::FxHashSet;

use super::withdraw::with_steps;
use crate::edit::{FileEdit, Result};
use crate::model::Model;
use crate::server::{MigrationStep, Release};

/// The steps that follow a failing step, and that no later migration repeats.
///
/// A server may have run the migration already, so these need a new one.
pub fn lost_steps(release: &Release, deployed: &Model) -> Vec<MigrationStep> {
    let root = &deployed.config.root;
    let mut repeated = FxHashSet::default();
    let mut lost = Vec::new();
    for updater in release.updaters.iter().rev() {
        let reached = updater.steps_before_failure(root);
        for step in updater.known_steps()[reached.len()..].iter().rev() {
            if step.failure(root).is_none() && !repeated.contains(step) {
                lost.push(step.clone());
            }
        }
        repeated.extend(reached);
    }
    lost.reverse();
    lost
}

/// Takes the failing steps out of their migrations.
///
/// A migration stays as it is if the viewer may not write all that it loses, so that someone else can still do so.
pub fn remove_failing_steps(
    release: &Release,
    deployed: &Model,
    may_write: impl Fn(&MigrationStep) -> bool,
) -> Result<Vec<FileEdit>> {
    let root = &deployed.config.root;
    let mut files = Vec::new();
    for updater in &release.updaters {
        let reached = updater.steps_before_failure(root);
        let rest = &updater.known_steps()[reached.len()..];
        if !rest.is_empty() && rest.iter().all(&may_write) {
            let mut steps = updater.known_steps().to_vec();
            steps.retain(|step| step.failure(root).is_none());
            files.push(with_steps(updater, &steps)?);
        }
    }
    Ok(files)
}
