//! A server as one side of a comparison: with the YAML, or with the server that the answers are about.

use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;
use jiff::Timestamp;

use super::{Error, Result, Session, denied};
use crate::diff::{DriftReport, KnownServer, ServerComparison};
use crate::hcm::NodePath;
use crate::model::{ItemKind, Model};
use crate::project::{ExportPath, PulledServer};
use crate::server::{Export, Server};

/// Which server a side is, and from when.
#[derive(Debug, Clone)]
pub struct ServerLabel {
    /// The name of its environment, or else its path.
    pub name: String,
    /// `None` for exports.
    pub url: Option<String>,
    /// For exports, the time of the oldest.
    pub read_at: Option<Timestamp>,
}

impl ServerLabel {
    fn of_snapshot(pulled: &PulledServer) -> Self {
        Self {
            name: pulled.name().display().to_string(),
            url: Some(pulled.snapshot.url.clone()),
            read_at: Some(pulled.snapshot.pulled_at),
        }
    }

    fn of_exports(paths: &[ExportPath], exports: &[Export]) -> Self {
        Self {
            name: paths.iter().map(|path| path.file.display()).join(", "),
            url: None,
            read_at: exports.iter().filter_map(|export| export.exported_at).min(),
        }
    }
}

/// How a server differs from what ships of the checkout.
pub struct ServerDrift {
    pub server: ServerLabel,
    pub(in crate::behind_the_gate) report: DriftReport,
}

/// What an environment's name, a snapshot's folder or some exports show.
struct ServerSide {
    label: ServerLabel,
    /// The security nodes of a snapshot, or the exports.
    exports: Vec<Export>,
    /// What ships of the checkout, with the platform and the plugins of this side.
    checkout: Arc<Model>,
    /// `None` for exports, which do not say what the server runs.
    pulled: Option<Server>,
}

/// Two servers, and how they differ.
pub(super) struct ComparedServers {
    pub old: ServerLabel,
    pub new: ServerLabel,
    pub comparison: ServerComparison,
}

impl Session {
    /// Holds what ships against an environment, a snapshot or Console exports.
    pub fn drift(&self, server: &Path) -> Result<ServerDrift> {
        let side = self.server_side(server)?;
        Ok(ServerDrift {
            server: side.label,
            report: DriftReport::new(&side.checkout, &side.exports),
        })
    }

    /// The new side is the server that the answers are about, as it is now.
    pub(super) fn compare_with_old_server(&self, old: &Path) -> Result<ComparedServers> {
        self.require_server_data()?;
        let side = self.server_side(old)?;
        let old = match side.pulled {
            Some(server) => KnownServer::Whole(server.model()),
            None => KnownServer::Exported(side.exports),
        };
        let server = self.deployed_server()?;
        let exports = &self.server.exports;
        let (new_label, new) = match self.project.server() {
            Some(pulled) => (
                ServerLabel::of_snapshot(pulled),
                KnownServer::Whole(server.model()),
            ),
            None => (
                ServerLabel::of_exports(&self.server.options.exports, exports),
                KnownServer::Exported(exports.to_vec()),
            ),
        };
        let comparison = ServerComparison::between(&old, &new, &server.baseline);
        let compared: Option<&[NodePath]> = comparison.compared.as_deref();
        if compared.is_some_and(<[NodePath]>::is_empty) {
            return Err(Error::Invalid(format!(
                "{} and {} have no security nodes in common, so there is nothing to compare. Export the same nodes \
                 from both servers",
                new_label.name, side.label.name
            )));
        }
        Ok(ComparedServers {
            old: side.label,
            new: new_label,
            comparison,
        })
    }

    fn server_side(&self, argument: &Path) -> Result<ServerSide> {
        if self.options.remote {
            return denied("over SSH no file can be named");
        }
        self.gated().require(&ItemKind::ALL)?;
        let store = self.snapshot_store();
        let Some(pulled) = self.project.server_named_by(argument, store)? else {
            self.require_no_load_errors()?;
            let paths = [ExportPath::new(argument)];
            let exports = self.place_exports(&paths, None)?;
            return Ok(ServerSide {
                label: ServerLabel::of_exports(&paths, &exports),
                exports,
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
            label: ServerLabel::of_snapshot(&pulled),
            exports,
            checkout: release.model,
            pulled: Some(server),
        })
    }
}
