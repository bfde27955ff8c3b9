//! Adds to a plan its migration, and what a server will make of it all.

use rustc_hash::FxHashSet;

use super::steps::{Arrival, is_taken_back};
use crate::check::dropped_on_server;
use crate::diff::TargetServer;
use crate::edit::{Context, FileEdit, Migrate, Placement, Plan, Request, Result, Text, impossible};
use crate::hcm::{Name, NodePath};
use crate::model::Model;
use crate::model::Snapshot;
use crate::server::{QUEUE, Release, Step, Updater};
use crate::yaml::Encoding;

pub struct Rollout<'a> {
    pub outlook: TargetServer<'a>,
    /// Those of the checkout before the edit.
    pub updaters: &'a [Updater],
    /// For the new migration, should there be one.
    pub name: Name,
    /// Why the viewer's migration must go without a step, if it must.
    pub obstacle: &'a dyn Fn(&Step, &Model) -> Option<String>,
}

impl Plan {
    /// Takes out of earlier migrations the steps that this edit undoes, which would otherwise run on a fresh repository.
    pub fn take_back_steps(
        &mut self,
        before: &Snapshot,
        request: &Request,
        updaters: &[Updater],
        server: &Model,
    ) -> Result<()> {
        let models = [&**before.production(), &**self.after.production()];
        for updater in updaters.iter().filter(|updater| updater.ships) {
            let mut kept = updater.known_steps().to_vec();
            kept.retain(|step| !is_taken_back(step, &request.intents, models, server));
            if kept.len() == updater.known_steps().len() {
                continue;
            }
            let Some(rewritten) = updater.text_with(&kept) else {
                return impossible(format!(
                    "{}: this edit undoes a step here; take it out by hand",
                    updater.location
                ));
            };
            let text = |text| Text {
                text,
                encoding: updater.encoding,
            };
            self.files.push(FileEdit {
                module: updater.module,
                path: updater.location.file.clone(),
                before: Some(text(updater.text.clone())),
                after: (!kept.is_empty()).then(|| text(rewritten)),
                counterpart: None,
            });
        }
        Ok(())
    }

    /// Holds the plan, as it is, against a server.
    pub fn foresee(&mut self, before: &Snapshot, outlook: TargetServer<'_>, updaters: &[Updater]) {
        let (old, new) = (
            Release::new(before.production(), updaters),
            self.release(updaters),
        );
        self.review.foresee(outlook, Some(&old), &new);
    }

    /// As `foresee`, with the migration that the request asks for or cannot do without.
    pub fn roll_out(
        &mut self,
        before: &Snapshot,
        request: &Request,
        context: &Context<'_>,
        rollout: &Rollout<'_>,
    ) -> Result<()> {
        let Rollout {
            outlook, updaters, ..
        } = *rollout;
        let release = self.release(updaters);
        let is_catching_up = request.migrate == Migrate::All;
        match is_catching_up {
            true => self.review.foresee(outlook, None, &release),
            false => self.foresee(before, outlook, updaters),
        }
        let deployment = outlook.server.deploy(&release);
        let deployed = self.review.server.as_ref().filter(|_| outlook.shows_server);
        let deployed =
            deployed.map_or_else(|| deployment.model(), |difference| difference.after.clone());
        let arrival = Arrival {
            intents: &request.intents,
            before: if is_catching_up {
                &outlook.server.baseline.model
            } else {
                before.production()
            },
            after: &release.model,
            server: outlook.server,
            deployed: &deployed,
            warnings: &self.review.deploy,
        };
        let mut steps = if outlook.shows_server {
            arrival.steps_beyond_yaml()
        } else {
            Vec::new()
        };
        let mut optional = arrival.steps_for_yaml();
        if !outlook.shows_server {
            optional.extend(arrival.steps_beyond_yaml());
        }
        if is_catching_up {
            optional.extend(
                dropped_on_server(&deployed)
                    .into_iter()
                    .map(|dropped| dropped.step),
            );
        }
        self.notes.extend(arrival.beyond_help());
        let pending: Vec<_> = deployment.steps().collect();
        if request.migrate.is_wanted() {
            steps.append(&mut optional);
        }
        self.could_migrate = !worth_writing(optional, &pending, &release.model, &deployed, rollout)
            .0
            .is_empty();
        let (steps, left_out) = worth_writing(steps, &pending, &release.model, &deployed, rollout);
        self.notes.extend(left_out);
        if !steps.is_empty() {
            self.files
                .push(new_file(before, request, context, &rollout.name, &steps)?);
            self.files.sort_by(|a, b| a.path.cmp(&b.path));
        }
        if !steps.is_empty() || is_catching_up {
            self.foresee(before, outlook, updaters);
        }
        match self.review.steps.added == steps {
            true => Ok(()),
            false => {
                impossible("a migration would not come out as intended, so nothing is written")
            }
        }
    }

    /// What ships once the plan's files are written.
    fn release(&self, updaters: &[Updater]) -> Release {
        let config = self.after.config();
        let edited: Vec<_> = self
            .files
            .iter()
            .filter(|file| file.is_migration(config))
            .collect();
        let untouched = updaters
            .iter()
            .filter(|it| !edited.iter().any(|file| file.path == it.location.file))
            .cloned();
        let read = |file: &&FileEdit| {
            let read = |text: &Text| {
                Updater::all_in(
                    file.module,
                    config.module(file.module),
                    file.path.clone(),
                    Ok(text.bytes()),
                )
            };
            file.after.as_ref().map(read).unwrap_or_default()
        };
        Release::new(
            self.after.production(),
            &untouched
                .chain(edited.iter().flat_map(read))
                .collect::<Vec<_>>(),
        )
    }
}

/// The steps that add something, each once; and a note for each that the viewer may not take.
fn worth_writing(
    mut steps: Vec<Step>,
    pending: &[&Step],
    yaml: &Model,
    deployed: &Model,
    rollout: &Rollout<'_>,
) -> (Vec<Step>, Vec<String>) {
    let (mut seen, mut left_out): (FxHashSet<_>, Vec<_>) = (
        pending.iter().map(|step| (*step).clone()).collect(),
        Vec::new(),
    );
    let earlier_sweeps: Vec<_> = pending
        .iter()
        .copied()
        .filter(|step| step.path().is_none())
        .collect();
    steps.retain(|step| {
        let is_new = seen.insert(step.clone())
            && !earlier_sweeps
                .iter()
                .any(|sweep| sweep.covers(step, deployed));
        if !is_new || !step.can_be_written() || step.contradicts(yaml) {
            return false;
        }
        let obstacle = (rollout.obstacle)(step, deployed);
        let words = || step.in_words(&[&deployed.config.root]);
        left_out.extend(
            obstacle
                .as_ref()
                .map(|reason| format!("Left out of the migration: {} ({reason}).", words())),
        );
        obstacle.is_none()
    });
    let sweeps: Vec<_> = steps
        .iter()
        .filter(|step| step.path().is_none())
        .cloned()
        .collect();
    steps.retain(|step| {
        step.path().is_none() || !sweeps.iter().any(|sweep| sweep.covers(step, deployed))
    });
    (steps, left_out)
}

fn new_file(
    before: &Snapshot,
    request: &Request,
    context: &Context<'_>,
    name: &str,
    steps: &[Step],
) -> Result<FileEdit> {
    let placement = Placement::new(before, request.module.as_deref(), context.default_module)?;
    let with_folder = |id| {
        let module =
            Some(placement.module(id)).filter(|module| module.ships && module.site.is_none())?;
        Some((id, module.content_folder()?))
    };
    let usual = Placement::new(before, None, context.default_module)?
        .for_child(&NodePath::new(QUEUE), false)
        .ok();
    let Some((module, folder)) = placement
        .chosen
        .into_iter()
        .chain(usual)
        .find_map(with_folder)
    else {
        return impossible(
            "a migration goes into the hcm-content of a core module that ships, and there is none",
        );
    };
    Ok(FileEdit {
        module,
        path: folder.join(format!("{name}.yaml")),
        before: None,
        after: Some(Text {
            text: Updater::file_text(name, steps),
            encoding: Encoding::Utf8,
        }),
        counterpart: None,
    })
}
