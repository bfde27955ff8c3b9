//! Rewrites the migrations that the checkout already has, so that they agree with an edit.
//!
//! Every fresh repository runs all migrations. So a step must go when an edit gives back what the step takes away.

use rustc_hash::FxHashMap;

use super::reused_names::{NewNames, new_names};
use crate::edit::{
    FileContents, FileEdit, Intent, Plan, PropertyEdit, Request, Result, cannot_plan, look_up,
};
use crate::hcm::Name;
use crate::model::{ItemKind, Model, Snapshot};
use crate::server::{MigrationStep, Release, Updater};

impl Plan {
    /// Takes out of earlier migrations the steps that this edit undoes.
    ///
    /// `server` knows the nodes that the YAML does not have.
    pub fn take_back_steps(
        &mut self,
        before: &Snapshot,
        request: &Request,
        updaters: &[Updater],
        server: &Model,
    ) -> Result<()> {
        let earlier = Release::new(before.production(), updaters);
        if earlier.updaters.is_empty() {
            return Ok(());
        }
        let after = self.after.production();
        let mut rewriter = StepRewriter {
            intents: &request.intents,
            before: &earlier.model,
            after,
            server,
            new_names: new_names(&earlier, after, &request.intents),
            later_sweeps: FxHashMap::default(),
        };
        // What becomes of a step depends on the steps that run after it.
        for updater in earlier.updaters.iter().rev() {
            let last_to_first = updater.known_steps().iter().rev();
            let mut steps: Vec<_> = last_to_first
                .filter_map(|step| rewriter.rewrite(step))
                .collect();
            steps.reverse();
            if steps != updater.known_steps() {
                self.files.push(with_steps(updater, &steps)?);
            }
        }
        self.files.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(())
    }
}

/// Gives a migration other steps, or deletes its file if there are none.
pub fn with_steps(updater: &Updater, steps: &[MigrationStep]) -> Result<FileEdit> {
    let Some(rewritten) = updater.text_with_steps(steps) else {
        return cannot_plan(format!(
            "{}: this edit undoes a step of this migration, and xmadmin cannot rewrite the file. Remove the step \
             by hand",
            updater.location
        ));
    };
    let encoded = |text| FileContents {
        text,
        encoding: updater.encoding,
    };
    Ok(FileEdit {
        module: updater.module,
        path: updater.location.file.clone(),
        before: Some(encoded(updater.text.clone())),
        after: (!steps.is_empty()).then(|| encoded(rewritten)),
        counterpart: None,
    })
}

/// A name in one property of every node of one type.
#[derive(PartialEq, Eq, Hash)]
struct SweptName {
    node_type: Name,
    property: Name,
    name: Name,
}

enum LaterSweep {
    Kept,
    /// It would have put this name in the place of the one that it sweeps.
    TakenBack {
        by: Option<Name>,
    },
}

/// Decides on each step, from the last to the first.
struct StepRewriter<'a> {
    intents: &'a [Intent],
    before: &'a Model,
    after: &'a Model,
    server: &'a Model,
    new_names: NewNames,
    later_sweeps: FxHashMap<SweptName, LaterSweep>,
}

impl StepRewriter<'_> {
    /// The step as it is to stay, or `None` if it is taken back.
    fn rewrite(&mut self, step: &MigrationStep) -> Option<MigrationStep> {
        let is_kept = !self.is_undone(step);
        let MigrationStep::Replace {
            node_type,
            property,
            value,
            by,
        } = step
        else {
            return is_kept.then(|| step.clone());
        };
        let swept = |name: &Name| SweptName {
            node_type: node_type.clone(),
            property: property.clone(),
            name: name.clone(),
        };
        let by = by.as_ref().and_then(|by| self.successor(&swept(by)));
        let outcome = if is_kept {
            LaterSweep::Kept
        } else {
            LaterSweep::TakenBack { by: by.clone() }
        };
        self.later_sweeps.insert(swept(value), outcome);

        let rewritten = MigrationStep::Replace {
            node_type: node_type.clone(),
            property: property.clone(),
            value: value.clone(),
            by,
        };
        let is_sound = rewritten == *step || rewritten.failure(&self.after.config.root).is_none();
        (is_kept && is_sound).then_some(rewritten)
    }

    /// The name that a rename should now put into the server's lists, in the place of the one that it used to.
    ///
    /// The renamed item may since have been renamed again or deleted, and its name given to a new item. The new item
    /// must not get the places of the old one.
    fn successor(&self, target: &SweptName) -> Option<Name> {
        let is_reused = ItemKind::named_by(&target.property)
            .is_some_and(|kind| self.new_names.is_of_new_item(kind, &target.name));
        match self.later_sweeps.get(target) {
            Some(LaterSweep::TakenBack { by }) => by.clone(),
            None if is_reused => None,
            Some(LaterSweep::Kept) | None => Some(target.name.clone()),
        }
    }

    fn is_undone(&self, step: &MigrationStep) -> bool {
        let is_asked_to_undo = match step {
            MigrationStep::Replace {
                property, value, ..
            } => ItemKind::named_by(property)
                .is_some_and(|kind| self.new_names.is_given_back(kind, value)),
            MigrationStep::Set {
                path,
                property: set_by_step,
                value,
            } => self.intents.iter().any(|intent| match intent {
                Intent::Amend {
                    node: handle,
                    property,
                    change: PropertyEdit::Set(content),
                } => {
                    property == set_by_step
                        && !content.items.contains(value)
                        && look_up(self.server, handle).is_some_and(|item| item.path() == *path)
                }
                Intent::Create { .. }
                | Intent::Amend { .. }
                | Intent::SetPassword { .. }
                | Intent::Delete(_)
                | Intent::Rename { .. }
                | Intent::Clone { .. }
                | Intent::CopyForTeam { .. } => false,
            }),
            MigrationStep::Remove { .. } | MigrationStep::Delete { .. } => false,
        };
        is_asked_to_undo || (step.contradicts(self.after) && !step.contradicts(self.before))
    }
}
