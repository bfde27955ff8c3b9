//! With `--push`: makes a session that is already open follow the upstream branch.

use super::catching_up::{catch_up_before_sign_in, tell_of_recovery};
use super::{Error, Result, Session};
use crate::diff::ModelDiff;
use crate::project::ProjectLock;

impl Session {
    /// Whether each edit is pushed as it is written.
    pub fn pushes_edits(&self) -> bool {
        self.options.push
    }

    /// For a sign-in screen, which may have been waiting for long.
    pub(super) fn catch_up_again(&self) -> Result<()> {
        catch_up_before_sign_in(&self.project, &self.options)
    }

    /// Makes the project be the upstream branch's newest commit, so that an edit is planned and judged on that.
    pub(super) fn start_from_upstream(&mut self, lock: &ProjectLock) -> Result<()> {
        if let Some(recovery) = self.project.recover_interrupted_write(lock)? {
            tell_of_recovery(&recovery, &self.options);
        }
        let upstream = self.project.upstream()?;
        self.project.catch_up(&upstream, lock)?;
        self.project.require_nothing_unpushed(&upstream)?;
        self.refresh_under(Some(lock))?;
        self.require_no_load_errors()?;
        if self.has_uncommitted_security()? {
            return Err(Error::Invalid(format!(
                "--push: the checkout has changes to users, groups or permissions that are not committed, \
                 and an edit must start from {upstream}. Commit and push those changes, or stash them"
            )));
        }
        Ok(())
    }

    /// Such changes could give the viewer rights, or make the pushed commit name what only this checkout has.
    fn has_uncommitted_security(&self) -> Result<bool> {
        let status = self.project.head_status()?;
        if !status.is_some_and(|status| status.has_changes) {
            return Ok(false);
        }
        let Some(head) = self.project.head_revision()? else {
            return Ok(false);
        };
        let committed = self.project.load_revision(&head, &self.loaded)?;
        let diff = ModelDiff::between(&committed.snapshot.all, &self.loaded.snapshot.all);
        Ok(diff.security_changes().next().is_some())
    }
}
