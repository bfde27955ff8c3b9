//! What a session keeps of the server.

use std::cell::RefCell;
use std::sync::Arc;

use jiff::Timestamp;

use super::view::{ServerStates, View};
use crate::model::{LoginLog, Model, Snapshot};
use crate::project::{ExportPath, Revision, SnapshotStore};
use crate::server::{Bootstrap, Export, Release};

#[derive(Debug, Clone, Default)]
pub struct ServerOptions {
    pub exports: Vec<ExportPath>,
    /// The environment that `--env` or its variable names.
    pub environment: Option<String>,
    pub store: SnapshotStore,
    /// The revision that `--deployed` names.
    pub deployed: Option<String>,
    pub bootstrap: Option<Bootstrap>,
    /// Whether answers are about the server, once the checkout is deployed.
    pub is_shown: bool,
}

/// Which server the answers are about.
#[derive(Debug, Clone)]
pub struct ServerStatus {
    pub view: View,
    /// The name that the settings give the server, if it was chosen by that name.
    pub environment: Option<String>,
    /// `Some` for a pulled server, which says itself what it runs.
    pub snapshot: Option<SnapshotStatus>,
    /// The deployed revision, or `None` where the checkout or a snapshot stands in for it.
    pub deployed: Option<String>,
    pub bootstrap: Bootstrap,
    pub exports: Arc<[Export]>,
}

#[derive(Debug, Clone)]
pub struct SnapshotStatus {
    pub url: String,
    pub pulled_at: Timestamp,
}

impl ServerStatus {
    pub fn oldest_export(&self) -> Option<Timestamp> {
        self.exports
            .iter()
            .filter_map(|export| export.exported_at)
            .min()
    }
}

/// The release that the server runs.
#[derive(Clone)]
pub(super) struct Baseline {
    /// `None` where the checkout, as it was first read, or a snapshot stands in for it.
    pub revision: Option<Revision>,
    pub release: Release,
    /// The project as a pulled server runs it.
    pub pulled: Option<Arc<Snapshot>>,
    /// Why the checkout stands in, where that is because HEAD could not be read.
    pub head_error: Option<String>,
}

/// The server once the checkout is deployed.
pub(super) struct ServerView {
    pub after_release: Arc<Model>,
    /// The same without anything that the checkout takes away, whether that arrives or not.
    pub without_removals: Arc<Model>,
    pub states: Arc<ServerStates>,
    pub baseline: Baseline,
    /// The checkout that this was worked out for.
    pub release: Release,
}

#[derive(Default)]
pub(super) struct ServerKnowledge {
    pub options: ServerOptions,
    pub exports: Arc<[Export]>,
    /// Kept because reading a revision is slow.
    pub last_baseline: RefCell<Option<Baseline>>,
    pub logins: Arc<LoginLog>,
    /// `None` without server data.
    pub view: Option<ServerView>,
}

impl ServerKnowledge {
    pub fn states(&self) -> Option<&Arc<ServerStates>> {
        self.view.as_ref().map(|view| &view.states)
    }
}
