//! Keeps the checkout in step with its upstream branch: it catches up before a write, and pushes the write's commit.
//!
//! The journal stays until the commit has arrived or has been taken back, so the next start can settle it after a kill.

use std::fmt;

use super::journal::{Journal, PendingPush};
use super::lock::{ProjectLock, hold_off_writes};
use super::transaction::Transaction;
use crate::project::error::{ProjectError, Result};
use crate::project::git::{Delivery, ObjectId, Upstream, explained};
use crate::project::load::Project;

/// What a start did about a write that was cut short.
#[derive(Debug)]
pub enum Recovery {
    Undone,
    Pushed(ObjectId),
    TakenBack(ObjectId),
    /// The remote did not say whether it has the commit.
    TakenBackInDoubt(ObjectId),
    /// Someone has worked on the checkout since, so the commit is no longer xmadmin's alone.
    Left(ObjectId),
}

impl fmt::Display for Recovery {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (commit, outcome) = match self {
            Self::Undone => {
                return formatter.write_str("A write that was cut short has been undone.");
            }
            Self::Pushed(commit) => (commit, "has been finished: it is pushed."),
            Self::TakenBack(commit) => (commit, "has been taken back: it was not pushed."),
            Self::TakenBackInDoubt(commit) => (
                commit,
                "has been taken back. The remote did not say whether the push arrived. \
                 If it did, the change comes back with the next fetch.",
            ),
            Self::Left(commit) => (
                commit,
                "is left as it is, because the checkout has changed since. \
                 Check with `git status` whether it still needs a push.",
            ),
        };
        let commit = commit.short();
        write!(formatter, "An interrupted edit (commit {commit}) {outcome}")
    }
}

impl Project {
    pub fn upstream(&self) -> Result<Upstream> {
        self.git().upstream()
    }

    /// Asks the remote, and changes nothing. It needs no lock, so a slow remote holds up nobody else.
    pub fn is_at_newest_commit(&self, upstream: &Upstream) -> Result<bool> {
        let newest = self.git().newest_on_remote(upstream)?;
        Ok(newest.is_some() && newest == self.head_revision()?.map(|head| head.id))
    }

    /// Fetches the upstream branch, and moves the checkout forward to its newest commit.
    pub fn catch_up(&self, upstream: &Upstream, _lock: &ProjectLock) -> Result<()> {
        let newest = self.git().fetch(upstream)?;
        let _uninterrupted = hold_off_writes();
        self.git().fast_forward(upstream, &newest)
    }

    pub fn require_nothing_unpushed(&self, upstream: &Upstream) -> Result<()> {
        self.git().require_nothing_unpushed(upstream).map(drop)
    }

    /// Pushes the commit that a write has just made. If that fails, the commit and the files are taken back.
    pub(super) fn push_or_take_back(
        &self,
        journal: &Journal,
        pending: &PendingPush,
        upstream: &Upstream,
    ) -> Result<()> {
        let transaction = Transaction::new(&self.root, journal);
        let Some(commit) = self.commit_of(pending)? else {
            transaction.close(&mut |_| Ok(()))?;
            return Err(ProjectError::Other(
                "--push: someone else committed in this checkout at the same moment. \
                 The change is committed and not pushed; check with `git log`, and push by hand"
                    .into(),
            ));
        };
        let delivery = self.git().push(upstream, &commit, &pending.parent);
        if !matches!(delivery, Delivery::Arrived) && self.is_built_on(pending, &commit)? {
            transaction.close(&mut |_| Ok(()))?;
            return Err(ProjectError::Other(format!(
                "--push: the push to {upstream} failed, and someone committed in this checkout meanwhile. \
                 So the change stays as commit {}; check with `git log`, and push or remove it by hand",
                commit.short()
            )));
        }
        let error = match delivery {
            Delivery::Arrived => {
                // It is too late to fail. If the journal stays, the next start finds that the commit has arrived.
                drop(transaction.close(&mut |_| Ok(())));
                return Ok(());
            }
            Delivery::Overtaken => ProjectError::UpstreamMoved,
            Delivery::Refused(cause) => explained(
                format!("{upstream} refused the push, so nothing was changed"),
                cause,
            ),
            Delivery::Unknown(cause) => explained(
                format!(
                    "the push to {upstream} got no answer, so the change is taken back here. \
                     It may still have arrived: look for commit {} on the remote",
                    commit.short()
                ),
                cause,
            ),
        };
        if let Err(cause) = self.take_back(&transaction, pending, &commit) {
            return Err(ProjectError::Other(format!(
                "the push failed ({error}), and so did taking the commit back ({cause}). The next start tries again"
            )));
        }
        Err(error)
    }

    fn is_built_on(&self, pending: &PendingPush, commit: &ObjectId) -> Result<bool> {
        let tip = self.git().resolve(&pending.branch)?.id;
        Ok(tip != *commit && self.git().contains(&tip, commit)?)
    }

    /// `None` if the write did not come as far as its commit, or has taken it back.
    pub(super) fn commit_of(&self, pending: &PendingPush) -> Result<Option<ObjectId>> {
        self.git()
            .commit_after(&pending.parent, &pending.branch, &pending.message)
    }

    /// Finishes or takes back the commit of a write that was cut short. `None` if only a push could settle it, and
    /// this process may not push.
    pub(super) fn settle_push(
        &self,
        journal: &Journal,
        pending: &PendingPush,
        commit: ObjectId,
        may_push: bool,
    ) -> Result<Option<Recovery>> {
        let git = self.git();
        let transaction = Transaction::new(&self.root, journal);
        let is_untouched = git.checked_out_ref()?.as_ref() == Some(&pending.branch)
            && git.resolve("HEAD")?.id == commit
            && git.changes_only(&commit, &journal.paths())?
            && transaction.is_committed()?;
        if !is_untouched {
            transaction.close(&mut |_| Ok(()))?;
            return Ok(Some(Recovery::Left(commit)));
        }

        let mut delivery = None;
        // A journal that came with the files must not make git contact a remote.
        if journal.was_begun_in(&self.root)
            && let Ok(upstream) = git.upstream()
            && let Ok(found) = git.look_for(&upstream, &commit, &pending.parent)
        {
            if found.is_none() && !may_push {
                return Ok(None);
            }
            // While the branch is at the parent, the guards' consent still stands. And the first push may still be
            // under way, so only pushing again gives an answer that stays true.
            delivery = found.or_else(|| Some(git.push(&upstream, &commit, &pending.parent)));
        }
        let recovery = match delivery {
            Some(Delivery::Arrived) => {
                transaction.close(&mut |_| Ok(()))?;
                return Ok(Some(Recovery::Pushed(commit)));
            }
            Some(Delivery::Overtaken | Delivery::Refused(_)) => Recovery::TakenBack,
            Some(Delivery::Unknown(_)) | None => Recovery::TakenBackInDoubt,
        };
        self.take_back(&transaction, pending, &commit)?;
        Ok(Some(recovery(commit)))
    }

    /// The branch moves first. After a kill in between, the rest is the undoing of a write that has no commit.
    fn take_back(
        &self,
        transaction: &Transaction<'_>,
        pending: &PendingPush,
        commit: &ObjectId,
    ) -> Result<()> {
        self.git()
            .take_back(&pending.branch, commit, &pending.parent)?;
        transaction.undo(&mut |_| Ok(()))
    }
}
