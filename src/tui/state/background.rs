//! The work that would delay a key, and so runs on other threads: the check and the content tree.

use crate::check::Finding;
use crate::session::{self, PullSummary, Session};
use crate::tui::rows::ContentIndex;

pub type BackgroundTask = Box<dyn FnOnce() -> TaskResult + Send>;

pub enum TaskResult {
    Findings(Vec<Finding>),
    /// `None` if the tree could not be had.
    Content(Option<ContentIndex>),
    Pulled(session::Result<PullSummary>),
}

/// How far one sort of job is. At most one of each sort runs at a time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum JobStatus {
    Due,
    Running,
    /// The files or the viewer changed while it ran, so it is due again when it ends.
    RunningOnOldData,
    Done,
}

impl JobStatus {
    pub(super) fn invalidate(&mut self) {
        *self = match self {
            Self::Due | Self::Done => Self::Due,
            Self::Running | Self::RunningOnOldData => Self::RunningOnOldData,
        };
    }

    /// Says whether the result is up to date.
    pub(super) fn finish(&mut self) -> bool {
        let is_up_to_date = *self == Self::Running;
        *self = if is_up_to_date { Self::Done } else { Self::Due };
        is_up_to_date
    }
}

/// A viewer who may not run the check gets no findings.
pub(super) fn check_job(session: &Session) -> BackgroundTask {
    let checker = session.checker().ok();
    Box::new(move || TaskResult::Findings(checker.map(|check| check()).unwrap_or_default()))
}

/// `None` for a viewer who may not see the tree.
pub(super) fn content_job(session: &Session) -> Option<BackgroundTask> {
    let read_tree = session.gated_tree_reader().ok()?;
    Some(Box::new(move || {
        TaskResult::Content(read_tree().ok().map(ContentIndex::new))
    }))
}
