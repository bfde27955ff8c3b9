//! The steps of a pull, from the login to the stored snapshot.

use std::path::PathBuf;

use jiff::Timestamp;

use super::activity::{read_folders, read_logins};
use super::baseline::read_baseline;
use super::connection::Connection;
use super::network::NetworkOptions;
use super::security::{kind_of, read_security_nodes};
use super::servlet::{Credentials, Servlet};
use super::target::PullTarget;
use crate::model::{ItemKind, NodeKind};
use crate::project::error::{ProjectError, Result};
use crate::project::write::{hold_off_writes, write_snapshot};
use crate::server::{ServerSnapshot, SnapshotNode};

/// A pull that needs only the credentials to start. Nobody has to type a password to learn of a wrong option.
pub struct Pull {
    pub target: PullTarget,
    /// Whether to read the server and store nothing.
    pub is_dry_run: bool,
    connection: Connection,
}

/// What a pull read.
#[derive(Debug, Clone)]
pub struct PullSummary {
    pub target: PullTarget,
    /// `None` after a dry run.
    pub file: Option<PathBuf>,
    pub login: String,
    pub pulled_at: Timestamp,
    pub users: usize,
    pub groups: usize,
    pub domains: usize,
    pub modules: usize,
    pub folders: usize,
    /// The time of the log's oldest item.
    pub logins_since: Option<Timestamp>,
    pub warnings: Vec<String>,
}

impl Pull {
    pub fn prepare(target: PullTarget, network: &NetworkOptions) -> Result<Self> {
        Ok(Self {
            connection: Connection::new(target.address.clone(), network)?,
            target,
            is_dry_run: false,
        })
    }

    /// Stores the snapshot only once all of it has been read. `announce` is told of each step as it starts.
    pub fn run(
        self,
        credentials: &Credentials,
        announce: &mut dyn FnMut(&'static str),
    ) -> Result<PullSummary> {
        if credentials.login.trim().is_empty() || credentials.password.is_empty() {
            return Err(ProjectError::Other(
                "the login and the password must not be empty".to_owned(),
            ));
        }
        let mut warnings = Vec::new();
        let now = Timestamp::now();
        let pulled_at = Timestamp::from_second(now.as_second()).unwrap_or(now);
        announce("Step 1 of 5: logging in");
        let mut servlet = Servlet::log_in(self.connection, credentials)?;
        announce("Step 2 of 5: reading users, groups and domains");
        let nodes = read_security_nodes(&mut servlet, &mut warnings)?;
        announce("Step 3 of 5: reading the deployed configuration");
        let baseline = read_baseline(&mut servlet, &mut warnings)?;
        announce("Step 4 of 5: reading the last logins");
        let log = read_logins(&mut servlet)?;
        announce("Step 5 of 5: reading the folders");
        let folders = read_folders(&mut servlet)?;
        drop(servlet);

        let snapshot = ServerSnapshot {
            version: ServerSnapshot::VERSION,
            url: self.target.address.to_string(),
            pulled_at,
            login: credentials.login.clone(),
            nodes,
            baseline,
            log,
            folders,
        };
        let file = if self.is_dry_run {
            None
        } else {
            let _uninterrupted = hold_off_writes();
            Some(write_snapshot(&self.target.folder, &snapshot)?)
        };
        Ok(PullSummary {
            target: self.target,
            file,
            pulled_at,
            users: count_items(&snapshot, ItemKind::User),
            groups: count_items(&snapshot, ItemKind::Group),
            domains: count_items(&snapshot, ItemKind::Domain),
            modules: snapshot.baseline.modules.len(),
            folders: snapshot.folders.len(),
            logins_since: snapshot.log.oldest_item,
            login: snapshot.login,
            warnings,
        })
    }
}

/// Domains can be anywhere. Users and groups count only in their folders, where an add-on may give them its own types.
fn count_items(snapshot: &ServerSnapshot, kind: ItemKind) -> usize {
    let prefix = format!("{}/", kind.folder());
    let is_of_kind = |(path, node): &(&String, &SnapshotNode)| {
        let is_in_place = kind == ItemKind::Domain || path.starts_with(&prefix);
        match kind_of(node) {
            Some(own) => is_in_place && own == NodeKind::Item(kind),
            None => path.starts_with(&prefix),
        }
    };
    snapshot.nodes.iter().filter(is_of_kind).count()
}
