//! What one state of a project brings to production: its configuration and its updaters.

use std::sync::Arc;

use super::migration::{MigrationStep, Updater, run_migrations};
use super::origins::with_citable_origins;
use crate::hcm::ConfigNode;
use crate::model::Model;

#[derive(Debug, Clone)]
pub struct Release {
    /// The model without the modules that do not ship.
    pub model: Arc<Model>,
    /// The updaters that ship, in order of name. They are predicted to run in that order.
    pub updaters: Vec<Updater>,
}

impl Release {
    pub fn new(model: &Arc<Model>, updaters: &[Updater]) -> Self {
        let mut updaters = updaters.to_vec();
        updaters.retain(|updater| updater.ships);
        updaters.sort_by(|a, b| a.name.cmp(&b.name));
        Self {
            model: Arc::clone(model),
            updaters,
        }
    }

    pub fn updater(&self, name: &str) -> Option<&Updater> {
        let found = self
            .updaters
            .binary_search_by_key(&name, |updater| &updater.name);
        Some(&self.updaters[found.ok()?])
    }

    /// The updaters that a server with the earlier release has not run.
    pub fn updaters_since<'r>(&'r self, earlier: &'r Self) -> impl Iterator<Item = &'r Updater> {
        self.updaters
            .iter()
            .filter(|updater| earlier.updater(&updater.name).is_none())
    }

    /// A new repository with this release. That is the very model of the YAML, unless a migration changes it.
    pub fn freshly_installed(&self) -> Arc<Model> {
        self.model_of_server(&self.freshly_installed_root(), None)
    }

    pub(super) fn freshly_installed_root(&self) -> Arc<ConfigNode> {
        run_migrations(&self.model.config.root, &self.updaters)
    }

    /// Any model of a server, once every step of this release and these further steps have run on it.
    ///
    /// This is what the migrations intend, so a step that fails does not keep the later ones from running.
    pub fn after_all_migrations(
        &self,
        server: &Arc<Model>,
        further: &[MigrationStep],
    ) -> Arc<Model> {
        let mut root = Arc::clone(&server.config.root);
        let own = self.updaters.iter().flat_map(Updater::known_steps);
        for step in own.chain(further) {
            root = step.run(&root).unwrap_or(root);
        }
        model_with_root(server, root)
    }

    /// Whether both were made from the same loaded model and equal updaters.
    pub fn is_identical_to(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.model, &other.model) && self.updaters == other.updaters
    }

    /// The model of a server's tree, which cites the YAML of this release.
    pub(super) fn model_of_server(
        &self,
        root: &Arc<ConfigNode>,
        baseline: Option<&Self>,
    ) -> Arc<Model> {
        let baseline = baseline.map(|baseline| &baseline.model.config.root);
        let root = with_citable_origins(root, Some(&self.model.config.root), baseline);
        model_with_root(&self.model, root)
    }
}

fn model_with_root(model: &Arc<Model>, root: Arc<ConfigNode>) -> Arc<Model> {
    if Arc::ptr_eq(&root, &model.config.root) {
        Arc::clone(model)
    } else {
        Arc::new(Model::new(model.config.with_root(root)))
    }
}
