//! Writes a plan under the lock, logs it and commits it; and undoes and redoes it the same way.

use std::path::Path;
use std::sync::Arc;

use crate::edit::{FileEdit, Intent, Job, Plan, Request};
use crate::model::password::Password;
use crate::model::prop;
use crate::project::{self, Author, ProjectLock, hold_off_writes};
use crate::session::audit::AuditEvent;
use crate::session::{Applied, Error, Proposal, Result, Session, UndoDirection, denied};

/// How often a command plans its edit, if an editor keeps changing the same files.
const MAX_PLANS: usize = 3;

fn is_changed_meanwhile(outcome: &Result<()>) -> bool {
    matches!(
        outcome,
        Err(Error::Project(project::ProjectError::ChangedMeanwhile(_)))
    )
}

/// The summary, and below it each intent if there are several.
fn commit_message(request: &Request) -> String {
    let summary = request.summary();
    if request.intents.len() < 2 {
        return summary;
    }
    let intents: Vec<_> = request.intents.iter().map(Intent::summary).collect();
    format!("{summary}\n\n{}", intents.join("\n"))
}

impl Session {
    /// Takes the lock and reads everything again, so that the viewer is judged by what they have now.
    fn lock_and_reread(&mut self) -> Result<ProjectLock> {
        self.require_viewer()?;
        if self.options.read_only {
            self.require_writable()?;
        }
        let lock = self.project.lock_for_writing()?;
        self.refresh_under(Some(&lock))?;
        self.reread_exports()?;
        self.require_writable()?;
        Ok(lock)
    }

    /// Writes what was previewed, provided that the project is still as the preview saw it.
    pub fn apply(&mut self, proposal: Proposal) -> Result<Applied> {
        let summary = proposal.request.summary();
        let outcome = self.write_or_plan_again(proposal);
        self.logged(&summary, outcome)
    }

    fn write_or_plan_again(&mut self, proposal: Proposal) -> Result<Applied> {
        let lock = self.lock_and_reread()?;
        let is_current = Arc::ptr_eq(&proposal.base, &self.loaded.snapshot)
            && Arc::ptr_eq(&proposal.shown_model, self.model_for_edits());
        if is_current {
            // A migration or the deployed revision may have changed, and neither is in the models.
            if !matches!(proposal.request.job, Some(Job::Expect(_))) {
                self.judge_as_of_now(&proposal.plan, proposal.request.unlock)?;
            }
            let outcome = self.write_proposal(&lock, &proposal);
            if !is_changed_meanwhile(&outcome) {
                return outcome.map(|()| Applied::Written(proposal));
            }
            self.refresh_under(Some(&lock))?;
        }
        self.plan(proposal.request).map(Applied::PlannedAgain)
    }

    fn judge_as_of_now(&self, plan: &Plan, unlock: bool) -> Result<()> {
        let viewer = self.viewer_as_of_now()?;
        self.judge(plan, &self.guards(&viewer, &self.gated(), unlock))
    }

    /// Plans and writes under one lock, so that parallel commands all land.
    pub fn plan_and_write(&mut self, request: Request) -> Result<Proposal> {
        let outcome = self.plan_and_write_under_lock(&request);
        self.logged(&request.summary(), outcome)
    }

    fn plan_and_write_under_lock(&mut self, request: &Request) -> Result<Proposal> {
        let lock = self.lock_and_reread()?;
        let mut plans = 1;
        loop {
            let proposal = self.plan(request.clone())?;
            let outcome = self.write_proposal(&lock, &proposal);
            if plans == MAX_PLANS || !is_changed_meanwhile(&outcome) {
                return outcome.map(|()| proposal);
            }
            self.refresh_under(Some(&lock))?;
            plans += 1;
        }
    }

    /// This takes no userrole, only the old password. It cannot be undone.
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
        let lock = self.lock_and_reread();
        let lock = self.logged(WHAT, lock)?;
        self.check_password(&viewer.name, old, WHAT)?;
        let proposal = self.logged(WHAT, self.plan_own_password(new))?;
        let written = self.write(&lock, &proposal.plan, &proposal.request.summary());
        self.logged(WHAT, written)?;
        Ok(proposal)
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
        let outcome = self.restore(entry.files, &what);
        let plan = self.logged(&what, outcome)?;
        self.undo_stacks.record(direction, &plan.files);
        Ok(entry.summary)
    }

    fn restore(&mut self, files: Vec<FileEdit>, what: &str) -> Result<Plan> {
        let lock = self.lock_and_reread()?;
        let plan = self.plan_files(files)?;
        // A system flag in the way was unlocked for the edit itself.
        self.judge_as_of_now(&plan, true)?;
        self.write(&lock, &plan, what)?;
        Ok(plan)
    }

    fn write_proposal(&mut self, lock: &ProjectLock, proposal: &Proposal) -> Result<()> {
        let Proposal { request, plan, .. } = proposal;
        if !plan.files.is_empty() {
            self.write(lock, plan, &commit_message(request))?;
            self.undo_stacks.record_edit(request.summary(), &plan.files);
        }
        Ok(())
    }

    fn write(&mut self, lock: &ProjectLock, plan: &Plan, what: &str) -> Result<()> {
        let mut prepared = match self.project.prepare_write(&plan.files) {
            Err(error @ project::ProjectError::ReadOnly(_)) => return denied(error.to_string()),
            outcome => outcome?,
        };
        if self.options.commit {
            prepared = self.project.with_commit(prepared, self.author(), what)?;
        }
        let paths: Vec<&Path> = plan.files.iter().map(|file| &*file.path).collect();
        let _uninterrupted = hold_off_writes();
        self.log_event(AuditEvent::Change, what, &paths)?;
        if let Err(error) = self.project.write(lock, prepared) {
            // The cause of the failure matters more than a log that fails as well.
            drop(self.log_event(AuditEvent::Failure, &format!("{what}: {error}"), &paths));
            return Err(error.into());
        }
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
