//! Chooses the module for a new migration, so that it runs after the migrations that it depends on.

use rustc_hash::FxHashSet;

use crate::edit::{FileContents, FileEdit, Placement, PlanContext, Request, Result, cannot_plan};
use crate::hcm::{Name, NodePath};
use crate::model::Snapshot;
use crate::server::{MigrationStep, Release, UPDATER_QUEUE, Updater};
use crate::yaml::Encoding;

pub struct NewMigration {
    pub file: FileEdit,
    /// What the user should know about its place in the order.
    pub notes: Vec<String>,
}

/// `release` has the migrations that the new one joins. A fresh repository runs them all, so all of them count.
pub fn new_migration(
    before: &Snapshot,
    request: &Request,
    context: &PlanContext<'_>,
    release: &Release,
    name: &str,
    steps: &[MigrationStep],
) -> Result<NewMigration> {
    let chosen =
        Placement::new(before, request.module.as_deref(), context.default_module)?.chosen_module;
    let usual = Placement::new(before, None, context.default_module)?
        .module_for_new_node(&NodePath::new(UPDATER_QUEUE), false)
        .ok();
    let config = before.config();
    let mut candidates = chosen.into_iter().chain(usual).chain(config.module_ids());
    let Some(mut module) = candidates.find(|id| Updater::folder_in(config.module(*id)).is_some())
    else {
        return cannot_plan(NO_MODULE);
    };

    let mut notes = Vec::new();
    if let Some(earlier) = last_with_same_properties(release, steps) {
        let earlier_name = &earlier.name;
        if earlier.module > module {
            module = earlier.module;
            let label = &config.module(module).label;
            notes.push(format!(
                "The migration goes into the module {label}, because it must run after {earlier_name}, which is there."
            ));
        }
        if earlier.module == module && earlier_name.as_str() > name {
            notes.push(format!(
                "The new migration runs before {earlier_name}, which changes the same property and may undo it. \
                 To run the new migration last, give its node a name that sorts after {earlier_name}."
            ));
        }
    }
    let Some(folder) = Updater::folder_in(config.module(module)) else {
        return cannot_plan(NO_MODULE);
    };
    let file = FileEdit {
        module,
        path: folder.join(format!("{name}.yaml")),
        before: None,
        after: Some(FileContents {
            text: Updater::file_text(name, steps),
            encoding: Encoding::Utf8,
        }),
        counterpart: None,
    };
    Ok(NewMigration { file, notes })
}

const NO_MODULE: &str = "this needs a migration, but the project has no core module that goes to production and can hold one. Make \
     this change in the CMS";

/// The last migration that can change a property that these steps change. For any other, the order does not matter.
fn last_with_same_properties<'r>(
    release: &'r Release,
    steps: &[MigrationStep],
) -> Option<&'r Updater> {
    let changed: FxHashSet<_> = steps.iter().filter_map(changed_property).collect();
    let changed_names: FxHashSet<_> = changed.iter().map(|property| property.name).collect();
    let overlaps = |other: ChangedProperty<'_>| {
        if other.node.is_none() {
            return changed_names.contains(other.name);
        }
        changed.contains(&other)
            || changed.contains(&ChangedProperty {
                node: None,
                ..other
            })
    };
    release.updaters.iter().rfind(|updater| {
        let steps = updater.known_steps().iter();
        steps.filter_map(changed_property).any(overlaps)
    })
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ChangedProperty<'s> {
    /// `None` for a sweep, which can reach any node.
    node: Option<&'s NodePath>,
    name: &'s Name,
}

fn changed_property(step: &MigrationStep) -> Option<ChangedProperty<'_>> {
    match step {
        MigrationStep::Remove { property, .. }
        | MigrationStep::Set { property, .. }
        | MigrationStep::Replace { property, .. } => Some(ChangedProperty {
            node: step.path(),
            name: property,
        }),
        // The node is gone in the end, whatever runs first.
        MigrationStep::Delete { .. } => None,
    }
}
