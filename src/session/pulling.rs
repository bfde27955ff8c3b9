//! Says which servers a session may pull.

use super::{Result, Session, denied};
use crate::project::PullTarget;

impl Session {
    /// The names of the environments in the settings. It reads no snapshot, and so is quick.
    pub fn environment_names(&self) -> Vec<String> {
        let environments = self.loaded.settings.environments();
        environments.map(|known| known.name).collect()
    }

    /// Whether the answers come from a snapshot, which can be pulled again.
    pub fn has_snapshot(&self) -> bool {
        self.project.server().is_some()
    }

    /// The account with which the present snapshot was pulled.
    pub fn login_of_last_pull(&self) -> Option<&str> {
        let pulled = self.project.server().filter(|_| !self.options.remote)?;
        Some(&pulled.snapshot.login)
    }

    /// The server of an environment. Without a name, it is the server of the present snapshot.
    pub fn pull_target(&self, environment: Option<&str>) -> Result<PullTarget> {
        if self.options.remote {
            return self.logged("pull", denied("pull is not allowed over SSH"));
        }
        let chosen = self.chosen_environment().map(|chosen| chosen.name.as_str());
        let target = match (environment.or(chosen), self.project.server()) {
            (None, Some(pulled)) => PullTarget::of_snapshot(&pulled.snapshot.url, &pulled.file),
            (name, _) => PullTarget::of_environment(Some(self.root()), name, self.snapshot_store()),
        };
        Ok(target?)
    }
}
