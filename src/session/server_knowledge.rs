//! What a session keeps of the server.

use std::sync::{Arc, Mutex};

use jiff::Timestamp;

use crate::model::Model;
use crate::project::{ExportPath, Revision};
use crate::server::{Bootstrap, Export, Release};

#[derive(Debug, Clone, Default)]
pub struct ServerOptions {
    pub exports: Vec<ExportPath>,
    pub deployed: Option<String>,
    pub bootstrap: Option<Bootstrap>,
    /// Whether answers are about the server, once the checkout is deployed.
    pub is_shown: bool,
}

/// What the answers are about.
#[derive(Debug, Clone)]
pub struct ServerStatus {
    /// `None` where the checkout stands in for it.
    pub deployed: Option<String>,
    pub bootstrap: Bootstrap,
    pub exports: Arc<[Export]>,
}

impl ServerStatus {
    pub fn oldest_export(&self) -> Option<Timestamp> {
        self.exports.iter().filter_map(|export| export.taken).min()
    }
}

#[derive(Clone)]
pub(super) struct Baseline {
    pub revision: Option<Revision>,
    pub release: Release,
}

pub(super) struct Shown {
    pub model: Arc<Model>,
    /// As `model`, without anything that the checkout takes away, whether that arrives or not.
    pub identities: Arc<Model>,
    pub baseline: Baseline,
    pub release: Release,
}

#[derive(Default)]
pub(super) struct ServerKnowledge {
    pub options: ServerOptions,
    pub exports: Arc<[Export]>,
    /// The last one that was loaded.
    pub baseline: Arc<Mutex<Option<Baseline>>>,
    pub shown: Option<Shown>,
}

impl ServerKnowledge {
    /// The revision that the command line calls the deployed one.
    pub fn stated_revision(&self) -> Option<&String> {
        self.options.deployed.as_ref()
    }
}
