//! The three views of a project, and the two states of a server that two of them show.

use std::sync::{Arc, OnceLock};

use crate::diff::PendingChanges;
use crate::hcm::NodePath;
use crate::model::Model;
use crate::server::Server;

/// What the answers are about. It has no bearing on who the viewer is, or on how an edit is planned.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum View {
    Yaml,
    ServerNow,
    AfterRelease,
}

impl View {
    pub fn name(self) -> &'static str {
        match self {
            Self::Yaml => "The YAML",
            Self::ServerNow => "The server now",
            Self::AfterRelease => "After the next release",
        }
    }
}

/// A server now and after the release. Many commands need only the second, so the first and the
/// comparison are made on first use.
#[derive(Debug)]
pub(super) struct ServerStates {
    server: Server,
    pub after_release: Arc<Model>,
    now: OnceLock<Arc<Model>>,
    pending: OnceLock<PendingChanges>,
}

impl ServerStates {
    pub fn new(server: Server, after_release: &Arc<Model>) -> Self {
        Self {
            server,
            after_release: Arc::clone(after_release),
            now: OnceLock::new(),
            pending: OnceLock::new(),
        }
    }

    pub fn now(&self) -> &Arc<Model> {
        get_or_make(&self.now, || self.server.model())
    }

    pub fn is_exported(&self, path: &NodePath) -> bool {
        self.server.is_exported(path)
    }

    pub fn pending(&self) -> &PendingChanges {
        get_or_make(&self.pending, || {
            PendingChanges::between(self.now(), &self.after_release)
        })
    }
}

/// The work runs outside the lock, because it may need a worker thread that waits for it.
fn get_or_make<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    if let Some(value) = cell.get() {
        return value;
    }
    let value = make();
    cell.get_or_init(|| value)
}
