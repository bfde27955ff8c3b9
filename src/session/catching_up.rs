//! With `--push`: brings the checkout up to date before anyone signs in.

use super::audit::{AuditEvent, AuditLog};
use super::error::Result;
use super::options::SessionOptions;
use crate::project::{Project, ProjectError, Recovery};

/// Leaves a notice for the viewer. A change that was logged and is now taken back is logged again.
pub(super) fn tell_of_recovery(recovery: &Recovery, options: &SessionOptions) {
    let notice = recovery.to_string();
    if matches!(
        recovery,
        Recovery::TakenBack(_) | Recovery::TakenBackInDoubt(_)
    ) {
        // The commit is taken back whether or not that can be written down.
        drop(AuditLog::new(options).append(AuditEvent::Failure, None, &notice, &[]));
    }
    options.notices.add(notice);
}

/// Nobody is let in on rights that the upstream branch has taken away, unless the remote cannot be reached. This
/// holds for `--read-only` and `--dry-run` too, since an SSH client can choose those.
pub(super) fn catch_up_before_sign_in(project: &Project, options: &SessionOptions) -> Result<()> {
    if !options.push {
        return Ok(());
    }
    catch_up_if_reachable(project, options).map_err(|error| {
        AuditLog::new(options).refusal(None, "catch up with the upstream branch", &error);
        match error {
            // Git's own words can name any file, and it is not known yet what the client may see.
            ProjectError::Git(mut lines) if options.remote => {
                lines.truncate(1);
                ProjectError::Git(lines).into()
            }
            other => other.into(),
        }
    })
}

fn catch_up_if_reachable(
    project: &Project,
    options: &SessionOptions,
) -> std::result::Result<(), ProjectError> {
    let upstream = project.upstream()?;
    let is_up_to_date = match project.is_at_newest_commit(&upstream) {
        Ok(is_up_to_date) => is_up_to_date,
        // An interrupted write is settled first, when the project is read.
        Err(error) if options.runs_one_edit && !project.has_interrupted_write() => {
            return Err(error);
        }
        Err(_) => {
            options.notices.add(format!(
                "{upstream} cannot be reached, so what you see may be out of date."
            ));
            return Ok(());
        }
    };
    if is_up_to_date && !project.has_interrupted_write() {
        return Ok(());
    }
    let lock = project.lock_for_writing()?;
    let recovery = if options.read_only || options.is_dry_run {
        project.recover_without_pushing(&lock)?
    } else {
        project.recover_interrupted_write(&lock)?
    };
    if let Some(recovery) = recovery {
        tell_of_recovery(&recovery, options);
    }
    project.catch_up(&upstream, &lock)
}
