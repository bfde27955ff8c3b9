//! A pull that the console runs on another thread.

use super::background::{BackgroundTask, TaskResult};
use crate::session::{Credentials, Pull};

/// At most one pull runs at a time.
#[derive(Default)]
pub struct Pulling {
    pub is_running: bool,
    /// What was last typed in the form, apart from the password.
    pub last_input: Option<PullInput>,
    pub(super) due: Option<BackgroundTask>,
}

#[derive(Clone, Default)]
pub struct PullInput {
    pub host: String,
    pub login: String,
    pub ca_file: String,
    pub header_file: String,
}

impl Pulling {
    pub fn start(&mut self, pull: Pull, credentials: Credentials, input: PullInput) {
        self.is_running = true;
        self.last_input = Some(input);
        self.due = Some(Box::new(move || {
            let summary = pull.run(&credentials, &mut |_| {});
            TaskResult::Pulled(summary.map_err(Into::into))
        }));
    }
}
