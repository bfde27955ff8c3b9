//! What one state of a project brings to production: its configuration and its updaters.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::SnapshotBaseline;
use super::migration::{MigrationStep, UPDATER_QUEUE, Updater, run_migrations};
use super::origins::with_citable_origins;
use crate::content::ActionLists;
use crate::hcm::{ConfigNode, Module, ModuleFile, Name, NodePath};
use crate::model::Model;

#[derive(Debug, Clone)]
pub struct Release {
    /// The model without the modules that do not ship, apart from those that a pulled server runs.
    pub model: Arc<Model>,
    /// The updaters that ship, in the order in which they run: by module, and then by name.
    pub updaters: Vec<Updater>,
    index_by_name: FxHashMap<Name, usize>,
    /// The model that this was made from.
    production: Arc<Model>,
    /// The roots of the content sources that the server has imported. Only a snapshot tells them.
    applied_content: Option<Arc<FxHashSet<NodePath>>>,
}

impl Release {
    pub fn new(model: &Arc<Model>, updaters: &[Updater]) -> Self {
        let mut updaters = updaters.to_vec();
        let config = &model.config;
        updaters.retain(|updater| updater.ships || config.module(updater.module).is_on_server);
        updaters.sort_by(|a, b| (a.module, &a.name).cmp(&(b.module, &b.name)));
        Self::with_ordered_updaters(model, updaters)
    }

    /// The release that a pulled server runs. A server does not keep the text of its updaters, so they are taken from
    /// the checkout.
    pub fn of_snapshot(model: &Arc<Model>, baseline: &SnapshotBaseline, checkout: &Self) -> Self {
        let paths = baseline.applied_content_paths.iter();
        let mut applied: FxHashSet<_> = paths.map(|path| NodePath::new(path)).collect();
        for name in &baseline.updaters_run {
            applied.insert(NodePath::new(UPDATER_QUEUE).child(name));
        }
        let mut actions_by_module = FxHashMap::default();
        for module in &baseline.modules {
            let text = module.actions.clone();
            if let Some(Ok(actions)) = text.map(|text| ActionLists::read(text.into_bytes())) {
                actions_by_module.insert(&module.name, actions);
            }
        }
        let mut updaters = checkout.updaters.clone();
        updaters.retain(|updater| applied.contains(&updater.path()));
        for updater in &mut updaters {
            let module = checkout.model.config.module(updater.module);
            let actions = actions_by_module.get(&module.name);
            let versions = actions.map(|actions| actions.reload_versions(&updater.path()));
            updater.reload_versions = versions.unwrap_or_default();
        }
        Self {
            applied_content: Some(Arc::new(applied)),
            ..Self::with_ordered_updaters(model, updaters)
        }
    }

    fn with_ordered_updaters(model: &Arc<Model>, updaters: Vec<Updater>) -> Self {
        let mut index_by_name = FxHashMap::default();
        for (index, updater) in updaters.iter().enumerate() {
            index_by_name.entry(updater.name.clone()).or_insert(index);
        }
        Self {
            model: with_modules_on_server(model),
            updaters,
            index_by_name,
            production: Arc::clone(model),
            applied_content: None,
        }
    }

    /// Whether a snapshot gave this. The server's exports are then all of its security nodes.
    pub fn is_from_snapshot(&self) -> bool {
        self.applied_content.is_some()
    }

    /// The same release, for a server of which only exports are known.
    pub fn without_snapshot(self) -> Self {
        Self {
            applied_content: None,
            ..self
        }
    }

    /// Whether a snapshot says that its server has imported the content source with this root.
    pub fn has_applied(&self, root: &NodePath) -> bool {
        let applied = self.applied_content.as_ref();
        applied.is_some_and(|applied| applied.contains(root))
    }

    pub fn updater(&self, name: &str) -> Option<&Updater> {
        Some(&self.updaters[*self.index_by_name.get(name)?])
    }

    /// Whether a server with this release runs an updater of a later one, because it is new or is reloaded.
    pub fn is_pending(&self, later: &Updater) -> bool {
        match self.updater(&later.name) {
            Some(own) => (later.reload_versions).is_reloaded_since(&own.reload_versions),
            None => !self.has_applied(&later.path()),
        }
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
        Arc::ptr_eq(&self.production, &other.production) && self.updaters == other.updaters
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

/// A server that runs a module for development, as a test server may, gets it with the next release too.
fn with_modules_on_server(production: &Arc<Model>) -> Arc<Model> {
    let is_added = |module: &Module| module.is_on_server && !module.ships;
    if !production.config.modules.iter().any(is_added) {
        return Arc::clone(production);
    }
    let mut config = production.config.clone();
    let mut modules = config.modules.to_vec();
    for module in &mut modules {
        module.ships |= module.is_on_server;
    }
    config.modules = modules.into();
    let merged_again = config.with_files(&[], ModuleFile::clone);
    Arc::new(Model::new(merged_again))
}

fn model_with_root(model: &Arc<Model>, root: Arc<ConfigNode>) -> Arc<Model> {
    if Arc::ptr_eq(&root, &model.config.root) {
        Arc::clone(model)
    } else {
        Arc::new(Model::new(model.config.with_root(root)))
    }
}
