//! A server as one side of a comparison, whichever server the session's answers are about.

use std::path::Path;
use std::sync::Arc;

use super::{Result, Session, denied};
use crate::hcm::NodePath;
use crate::model::{ItemKind, Model};
use crate::project::ExportPath;
use crate::server::{Export, Server};

/// What an environment's name, a snapshot's folder or some exports show.
pub(super) struct ServerSide {
    /// The security nodes of a snapshot, or the exports.
    pub exports: Vec<Export>,
    /// What ships of the checkout, with the platform and the plugins of this side.
    pub checkout: Arc<Model>,
    /// `None` for exports, which do not say what the server runs.
    pulled: Option<Server>,
}

impl Session {
    pub(super) fn server_side(&self, argument: &Path) -> Result<ServerSide> {
        if self.options.remote {
            return denied("over SSH no file can be named");
        }
        self.gated().require(&ItemKind::ALL)?;
        let store = self.snapshot_store();
        let Some(pulled) = self.project.server_named_by(argument, store)? else {
            self.require_no_load_errors()?;
            return Ok(ServerSide {
                exports: self.place_exports(&[ExportPath::new(argument)], None)?,
                checkout: Arc::clone(self.loaded.snapshot.production()),
                pulled: None,
            });
        };
        let project = self.project.with_server(Some(Arc::clone(&pulled)));
        let loaded = project.load(Some(&self.loaded))?;
        super::require_no_load_errors(&loaded.snapshot.config().blocking_diagnostics())?;
        let release = self.release(&loaded, None)?;
        let baseline = super::server::pulled_baseline(&project, &pulled, &loaded, &release)?;
        let of_environment = pulled.environment.as_ref().and_then(|own| own.bootstrap);
        let bootstrap = of_environment.or(loaded.settings.bootstrap);
        let server = Server::new(
            baseline.release,
            &pulled.exports,
            bootstrap.unwrap_or_default(),
        );
        let mut exports = pulled.exports.clone();
        for export in &mut exports {
            // The server's tree also has the properties that `pull` does not read.
            if let Some(node) = server.root.descendant(&export.path) {
                export.node = Arc::clone(node);
            }
        }
        Ok(ServerSide {
            exports,
            checkout: release.model,
            pulled: Some(server),
        })
    }

    /// The server of a side as it is now. `Server::model` gives its model.
    #[allow(dead_code)]
    pub(super) fn server_of_side(&self, side: ServerSide) -> Result<Server> {
        match side.pulled {
            Some(server) => Ok(server),
            None => {
                let baseline = self.deployed_server()?;
                let release = baseline.baseline.without_snapshot();
                Ok(Server::new(release, &side.exports, baseline.bootstrap))
            }
        }
    }

    /// Whether the platform or a plugin creates this node on the server that the answers are about.
    #[allow(dead_code)]
    pub(super) fn is_defined_by_dependency(&self, path: &NodePath) -> Result<bool> {
        let baseline = self.baseline()?.release.model;
        let config = &baseline.config;
        Ok(config.node(path).is_some_and(|node| {
            let creator = node.definitions.first();
            node.is_partial()
                || creator.is_some_and(|first| !config.module(first.origin.module()).is_writable())
        }))
    }
}
