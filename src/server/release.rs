//! What one state of a project brings to production: its configuration and its updaters.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::migration::{MigrationStep, Updater, run_migrations};
use super::origins::with_citable_origins;
use crate::hcm::{ConfigNode, Name};
use crate::model::Model;

#[derive(Debug, Clone)]
pub struct Release {
    /// The model without the modules that do not ship.
    pub model: Arc<Model>,
    /// The updaters that ship, in the order in which they run: by module, and then by name.
    pub updaters: Vec<Updater>,
    index_by_name: FxHashMap<Name, usize>,
}

impl Release {
    pub fn new(model: &Arc<Model>, updaters: &[Updater]) -> Self {
        let mut updaters = updaters.to_vec();
        updaters.retain(|updater| updater.ships);
        updaters.sort_by(|a, b| (a.module, &a.name).cmp(&(b.module, &b.name)));
        let mut index_by_name = FxHashMap::default();
        for (index, updater) in updaters.iter().enumerate() {
            index_by_name.entry(updater.name.clone()).or_insert(index);
        }
        Self {
            model: Arc::clone(model),
            updaters,
            index_by_name,
        }
    }

    pub fn updater(&self, name: &str) -> Option<&Updater> {
        Some(&self.updaters[*self.index_by_name.get(name)?])
    }

    /// Whether a server with this release runs an updater of a later one, because it is new or is reloaded.
    pub fn is_pending(&self, later: &Updater) -> bool {
        self.updater(&later.name).is_none_or(|own| {
            later
                .reload_versions
                .is_reloaded_since(&own.reload_versions)
        })
    }

    /// The updaters that a server with the earlier release runs when it gets this one.
    pub fn updaters_since<'r>(&'r self, earlier: &'r Self) -> impl Iterator<Item = &'r Updater> {
        self.updaters
            .iter()
            .filter(|updater| earlier.is_pending(updater))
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
