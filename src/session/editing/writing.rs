//! Writes a plan under the lock, and logs, commits and pushes it; and undoes and redoes it the same way.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::reasons::ChangeDescription;
use super::same_effect::has_same_effect;
use crate::edit::{FileEdit, Job, Plan, Request};
use crate::model::password::Password;
use crate::model::prop;
use crate::project::{Author, PreparedWrite, ProjectError, ProjectLock, hold_off_writes};
use crate::session::audit::AuditEvent;
use crate::session::{Applied, Error, Proposal, Result, Session, UndoDirection, denied};

/// How often a command plans its edit, if an editor keeps changing the same files.
const MAX_PLANS: usize = 3;
/// How often an edit is pushed, if others keep pushing first.
const MAX_PUSHES: u32 = 12;
/// The longest pause between two pushes grows by this much each time.
const PAUSE_STEP: Duration = Duration::from_millis(150);

fn is_changed_meanwhile(outcome: &Result<()>) -> bool {
    matches!(
        outcome,
        Err(Error::Project(ProjectError::ChangedMeanwhile(_)))
    )
}

/// The pause is random, so that hosts which collided do not collide again.
fn pause_after(pushes: u32) {
    let percent = getrandom::u32().unwrap_or_default() % 100;
    std::thread::sleep(PAUSE_STEP * pushes * percent / 100);
}

impl Session {
    /// Takes the lock and reads everything again, so that the viewer is judged by what they have now.
    fn lock_and_reread(&mut self) -> Result<ProjectLock> {
        self.require_viewer()?;
        if self.options.read_only {
            self.require_writable()?;
        }
        let lock = self.project.lock_for_writing()?;
        if self.options.push {
            self.start_from_upstream(&lock)?;
        } else {
            self.refresh_under(Some(&lock))?;
        }
        self.reread_exports()?;
        self.require_writable()?;
        Ok(lock)
    }

    /// Does the work under the lock, on the project as it is now. If someone else pushes first, it starts over.
    fn on_newest_project<T>(
        &mut self,
        work: impl Fn(&mut Self, &ProjectLock) -> Result<T>,
    ) -> Result<T> {
        let mut pushes = 0;
        loop {
            let lock = self.lock_and_reread()?;
            let outcome = work(self, &lock);
            drop(lock);
            pushes += 1;
            let is_overtaken = matches!(outcome, Err(Error::Project(ProjectError::UpstreamMoved)));
            if !is_overtaken || pushes == MAX_PUSHES {
                return outcome;
            }
            pause_after(pushes);
        }
    }

    /// Writes what was previewed, provided that the project is still as the preview saw it. With `--push` it is
    /// enough that the edit still has the same effect.
    pub fn apply(&mut self, proposal: &Proposal) -> Result<Applied> {
        let outcome =
            self.on_newest_project(|session, lock| session.write_or_plan_again(lock, proposal));
        self.logged(&proposal.request.summary(), outcome)
    }

    fn write_or_plan_again(&mut self, lock: &ProjectLock, previewed: &Proposal) -> Result<Applied> {
        let is_current = Arc::ptr_eq(&previewed.base, &self.loaded.snapshot)
            && Arc::ptr_eq(&previewed.shown_model, self.model_for_edits());
        // The settings may have come to require a reason since the preview, which can then ask for it.
        let has_needed_reason = self.checked_reason(&previewed.request).is_ok();
        if is_current && has_needed_reason {
            // A migration or the deployed revision may have changed, and neither is in the models.
            if !matches!(previewed.request.job, Some(Job::Expect(_))) {
                self.judge_as_of_now(&previewed.plan, previewed.request.unlock)?;
            }
            let outcome = self.write_proposal(lock, previewed);
            if !is_changed_meanwhile(&outcome) {
                return outcome.map(|()| Applied::WrittenAsPreviewed);
            }
            self.refresh_under(Some(lock))?;
        }
        let proposal = self.plan(previewed.request.clone())?;
        if self.options.push && has_needed_reason && has_same_effect(previewed, &proposal) {
            self.write_proposal(lock, &proposal)?;
            return Ok(Applied::Written(proposal));
        }
        Ok(Applied::PlannedAgain(proposal))
    }

    fn judge_as_of_now(&self, plan: &Plan, unlock: bool) -> Result<()> {
        let viewer = self.viewer_as_of_now()?;
        self.judge(plan, &self.guards(&viewer, &self.gated(), unlock))
    }

    /// Plans and writes under one lock, so that parallel commands all land.
    pub fn plan_and_write(&mut self, request: Request) -> Result<Proposal> {
        let outcome =
            self.on_newest_project(|session, lock| session.plan_and_write_under(lock, &request));
        let mut proposal = self.logged(&request.summary(), outcome)?;
        if proposal.changes_files() {
            let outline = &mut proposal.outline;
            outline
                .warnings
                .extend(self.warning_of_unkept_reason(&request));
            if self.options.push {
                outline
                    .notes
                    .push("The change is committed and pushed.".to_owned());
            }
        }
        Ok(proposal)
    }

    fn plan_and_write_under(&mut self, lock: &ProjectLock, request: &Request) -> Result<Proposal> {
        let mut plans = 1;
        loop {
            let proposal = self.plan(request.clone())?;
            let outcome = self.write_proposal(lock, &proposal);
            if plans == MAX_PLANS || !is_changed_meanwhile(&outcome) {
                return outcome.map(|()| proposal);
            }
            self.refresh_under(Some(lock))?;
            plans += 1;
        }
    }

    /// This takes no userrole and no reason, only the old password. It cannot be undone.
    pub fn change_own_password(&mut self, old: &Password, new: Password) -> Result<Proposal> {
        const WHAT: &str = "change their own password";
        let viewer = self.require_viewer()?.clone();
        if !viewer.by_password {
            let refusal =
                denied("you can change your own password here only if you signed in with it");
            return self.logged(WHAT, refusal);
        }
        self.refresh()?;
        // A wrong password makes this wait, so it is first checked before the lock is taken.
        self.check_password(&viewer.name, old, WHAT)?;
        let outcome = self.on_newest_project(|session, lock| {
            session.check_password(&viewer.name, old, WHAT)?;
            let proposal = session.plan_own_password(new.clone())?;
            let description = ChangeDescription::new(proposal.request.summary(), None);
            session.write(lock, &proposal.plan, &description)?;
            Ok(proposal)
        });
        self.logged(WHAT, outcome)
    }

    pub fn can_undo_or_redo(&self, direction: UndoDirection) -> bool {
        self.undo_stacks.next(direction).is_some()
    }

    /// Restores the files of before or after the last edit, under the same guards as any edit.
    /// It returns the summary of that edit.
    pub fn undo_or_redo(&mut self, direction: UndoDirection) -> Result<String> {
        let Some(entry) = self.undo_stacks.next(direction).cloned() else {
            let verb = direction.verb().to_lowercase();
            return Err(Error::Invalid(format!("there is nothing to {verb}")));
        };
        let what = format!("{}: {}", direction.verb(), entry.summary);
        let description = ChangeDescription::new(what.clone(), entry.reason);
        let outcome = self.on_newest_project(|session, lock| {
            let plan = session.plan_files(entry.files.clone())?;
            // A system flag in the way was unlocked for the edit itself.
            session.judge_as_of_now(&plan, true)?;
            session.write(lock, &plan, &description)?;
            Ok(plan)
        });
        let plan = self.logged(&what, outcome)?;
        self.undo_stacks.record(direction, &plan.files);
        Ok(entry.summary)
    }

    fn write_proposal(&mut self, lock: &ProjectLock, proposal: &Proposal) -> Result<()> {
        let Proposal { request, plan, .. } = proposal;
        if !plan.files.is_empty() {
            let description = ChangeDescription::of_request(request, self.checked_reason(request)?);
            self.write(lock, plan, &description)?;
            self.undo_stacks
                .record_edit(request.summary(), description.reason, &plan.files);
        }
        Ok(())
    }

    /// Every write passes here, so none goes without its line in the log, its commit or its push.
    pub(in crate::behind_the_gate::session) fn write_prepared(
        &mut self,
        lock: &ProjectLock,
        mut prepared: PreparedWrite,
        paths: &[&Path],
        description: &ChangeDescription,
    ) -> Result<()> {
        let message = description.commit_message();
        if self.options.push {
            prepared = self
                .project
                .with_pushed_commit(prepared, self.author(), message)?;
        } else if self.options.commit {
            prepared = self.project.with_commit(prepared, self.author(), message)?;
        }
        let log = |session: &Self, event, what: &str| {
            let reason = description.reason.as_ref();
            session
                .log
                .append_with_reason(event, session.viewer_name(), what, paths, reason)
        };
        let what = description.what();
        let _uninterrupted = hold_off_writes();
        log(self, AuditEvent::Change, &what)?;
        if let Err(error) = self.project.write(lock, prepared) {
            // The cause of the failure matters more than a log that fails as well.
            drop(log(self, AuditEvent::Failure, &format!("{what}: {error}")));
            return Err(error.into());
        }
        Ok(())
    }

    fn write(
        &mut self,
        lock: &ProjectLock,
        plan: &Plan,
        description: &ChangeDescription,
    ) -> Result<()> {
        let prepared = match self.project.prepare_write(&plan.files) {
            Err(error @ ProjectError::ReadOnly(_)) => return denied(error.to_string()),
            outcome => outcome?,
        };
        let paths: Vec<&Path> = plan.files.iter().map(|file| &*file.path).collect();
        self.write_prepared(lock, prepared, &paths, description)?;
        let mut loaded = self.loaded.clone();
        loaded.snapshot = Arc::clone(&plan.after);
        self.set_loaded(loaded);
        // The change is made. If one of these fails, the next refresh fails too and reports it.
        if plan.files.iter().any(FileEdit::is_settings) {
            drop(self.refresh_under(Some(lock)));
        } else {
            drop(self.update_server_view());
        }
        Ok(())
    }

    /// The viewer as the author of a commit.
    pub(in crate::behind_the_gate) fn author(&self) -> Author {
        let name = self.viewer_name().unwrap_or("xmadmin");
        let user = self.viewer_model().users.named(name);
        let email = match user.and_then(|user| user.node.text(prop::EMAIL)) {
            Some(email) => email.to_owned(),
            None => format!("{name}@xmadmin.invalid"),
        };
        let for_git = |text: &str| crate::text::escape_for_terminal(text).replace(['<', '>'], "");
        Author {
            name: for_git(name),
            email: for_git(&email),
        }
    }
}
