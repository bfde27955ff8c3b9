//! A server as far as it is known, and the prediction of a release to it.

use std::sync::Arc;

use super::apply::{Overwrite, apply_config};
use super::migration::{MigrationStep, run_migrations};
use super::providers::UnexportedProviders;
use super::whole_server::{with_unread_parts, without_unexported_folders};
use super::{Bootstrap, Export, Release};
use crate::hcm::{ConfigNode, NodePath};
use crate::model::Model;

#[derive(Debug)]
pub struct Server {
    /// The release that the server runs.
    pub baseline: Release,
    pub bootstrap: Bootstrap,
    /// What the exports show, and elsewhere a fresh install of the baseline.
    pub root: Arc<ConfigNode>,
    exported_paths: Vec<NodePath>,
    unexported_providers: UnexportedProviders,
}

impl Server {
    pub fn new(baseline: Release, exports: &[Export], bootstrap: Bootstrap) -> Self {
        // Where exports overlap, the one of the smaller part counts.
        let mut exports: Vec<_> = exports.iter().collect();
        exports.sort_by_key(|export| export.path.depth());
        let mut root = baseline.freshly_installed_root();
        if baseline.is_from_snapshot() {
            root = without_unexported_folders(&root, &exports);
        }
        for export in &exports {
            let node = match root.descendant(&export.path) {
                Some(fresh) if baseline.is_from_snapshot() => {
                    with_unread_parts(&export.node, fresh)
                }
                _ => Arc::clone(&export.node),
            };
            root = root.with_descendant(&export.path, Some(node));
        }
        Self {
            baseline,
            bootstrap,
            unexported_providers: UnexportedProviders::find(&root, &exports),
            root,
            exported_paths: exports.iter().map(|export| export.path.clone()).collect(),
        }
    }

    /// The roots of the exports.
    pub fn exported_paths(&self) -> &[NodePath] {
        &self.exported_paths
    }

    /// Whether an export covers a path. Elsewhere the server may hold more than is known.
    pub fn is_exported(&self, path: &NodePath) -> bool {
        // A snapshot has all folders of domains, so it also says that there is none at a path.
        let is_known_to_be_absent =
            || self.baseline.is_from_snapshot() && self.root.descendant(path).is_none();
        self.exported_paths.iter().any(|root| path.is_within(root)) || is_known_to_be_absent()
    }

    /// The server as it is now.
    pub fn model(&self) -> Arc<Model> {
        let baseline = &self.baseline;
        let root = self.unexported_providers.added_to(&self.root);
        baseline.model_of_server(&root, Some(baseline))
    }

    /// Predicts what the server holds once it has started with a release.
    pub fn deploy<'s>(&'s self, release: &'s Release) -> Deployment<'s> {
        let applied = apply_config(
            &self.baseline,
            &release.model.config,
            &self.root,
            self.bootstrap,
        );
        Deployment {
            server: self,
            release,
            root: run_migrations(&applied.root, release.updaters_since(&self.baseline)),
            overwrites: applied.overwrites,
        }
    }
}

/// A server after a release.
pub struct Deployment<'s> {
    pub server: &'s Server,
    pub release: &'s Release,
    /// The origins in this tree come from several configurations. Cite only those of [`Self::model`].
    pub root: Arc<ConfigNode>,
    pub overwrites: Vec<Overwrite>,
}

impl Deployment<'_> {
    pub fn model(&self) -> Arc<Model> {
        let baseline = &self.server.baseline;
        let root = self.server.unexported_providers.added_to(&self.root);
        self.release.model_of_server(&root, Some(baseline))
    }

    /// The steps that are sure to run with this release.
    pub fn steps(&self) -> impl Iterator<Item = &MigrationStep> {
        self.release
            .updaters_since(&self.server.baseline)
            .flat_map(|updater| updater.steps_before_failure(&self.root))
    }
}
