//! The rules about migrations, and about what only a server shows.
//!
//! Read [`ServerCheckInput`] first. The rules of `migrations` always run. Those of `deployed` need the predicted server, so
//! they run only when answers are about the server. This folder may import the rest of `check`, and what that imports.

mod deployed;
mod dropped;
mod migrations;

use std::sync::Arc;

pub use dropped::dropped_on_server;

use crate::check::Finding;
use crate::model::Model;
use crate::server::{Export, Updater};
use deployed::DeployedServerChecker;

/// What these rules look at.
pub struct ServerCheckInput {
    /// The YAML that ships.
    pub yaml: Arc<Model>,
    pub updaters: Vec<Updater>,
    /// What the server holds once that is deployed, if answers are about the server.
    pub deployed: Option<Arc<Model>>,
    pub exports: Arc<[Export]>,
}

impl ServerCheckInput {
    /// Adds the findings of these rules, and drops those about the YAML that the server shows to be wrong.
    pub(super) fn update_findings(&self, findings: &mut Vec<Finding>) {
        let deployed = self.deployed.as_deref();
        findings.extend(migrations::check(&self.updaters, &self.yaml, deployed));
        if let Some(server) = deployed {
            let checker = DeployedServerChecker {
                yaml: &self.yaml,
                server,
                exports: &self.exports,
            };
            findings.retain(|finding| !checker.supersedes(finding));
            findings.extend(checker.check());
        }
    }
}
