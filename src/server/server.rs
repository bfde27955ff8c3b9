//! A server as far as it is known, and a release to it.

use std::sync::Arc;

use super::apply::{Untouched, deploy};
use super::attribute::attributed;
use super::{Bootstrap, Export, Overwrite, Step, Updater};
use crate::hcm::{Node, NodePath};
use crate::model::Model;

/// What goes to production.
#[derive(Debug, Clone)]
pub struct Release {
    /// Without the modules that do not ship.
    pub model: Arc<Model>,
    /// In the order in which they run.
    pub updaters: Vec<Updater>,
}

impl Release {
    pub fn new(model: &Arc<Model>, updaters: &[Updater]) -> Self {
        let mut updaters: Vec<_> = updaters
            .iter()
            .filter(|updater| updater.ships)
            .cloned()
            .collect();
        updaters.sort_by(|a, b| a.name.cmp(&b.name));
        Self {
            model: Arc::clone(model),
            updaters,
        }
    }

    pub fn updater(&self, name: &str) -> Option<&Updater> {
        self.updaters
            .binary_search_by(|it| it.name.as_str().cmp(name))
            .ok()
            .map(|index| &self.updaters[index])
    }

    /// Those that a server with the other release has not run.
    pub fn updaters_since<'r>(&'r self, other: &'r Self) -> impl Iterator<Item = &'r Updater> {
        self.updaters
            .iter()
            .filter(|updater| other.updater(&updater.name).is_none())
    }

    /// The very same model as the YAML's, unless a migration changes a fresh repository.
    pub fn freshly_installed(&self) -> Arc<Model> {
        self.model_of(
            &migrate(&self.model.config.root, self.updaters.iter()),
            None,
        )
    }

    /// Any model of a server, once every step of this release and these further steps have run on it.
    ///
    /// This is what the migrations intend, so a step that fails does not keep the later ones from running.
    pub fn after_all_migrations(&self, server: &Arc<Model>, further: &[Step]) -> Arc<Model> {
        let mut root = Arc::clone(&server.config.root);
        let own = self.updaters.iter().flat_map(Updater::known_steps);
        for step in own.chain(further) {
            root = step.run(&root).unwrap_or(root);
        }
        model_with_root(server, root)
    }

    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.model, &other.model) && self.updaters == other.updaters
    }

    fn model_of(&self, held: &Arc<Node>, baseline: Option<&Arc<Node>>) -> Arc<Model> {
        model_with_root(
            &self.model,
            attributed(held, Some(&self.model.config.root), baseline),
        )
    }
}

fn model_with_root(like: &Arc<Model>, root: Arc<Node>) -> Arc<Model> {
    match Arc::ptr_eq(&root, &like.config.root) {
        true => Arc::clone(like),
        false => Arc::new(like.successor(like.config.with_root(root))),
    }
}

fn migrate<'u>(root: &Arc<Node>, updaters: impl Iterator<Item = &'u Updater>) -> Arc<Node> {
    updaters.fold(Arc::clone(root), |root, updater| {
        run(root, updater.known_steps())
    })
}

fn run(mut root: Arc<Node>, steps: &[Step]) -> Arc<Node> {
    for step in steps {
        let Ok(next) = step.run(&root) else { break };
        root = next;
    }
    root
}

#[derive(Debug)]
pub struct Server {
    /// The release that it runs.
    pub baseline: Release,
    pub bootstrap: Bootstrap,
    /// What the exports show, and elsewhere a fresh install of the baseline.
    pub held: Arc<Node>,
    exported: Vec<NodePath>,
}

impl Server {
    pub fn new(baseline: Release, exports: &[Export], bootstrap: Bootstrap) -> Self {
        let mut exports: Vec<_> = exports.iter().collect();
        exports.sort_by_key(|export| export.path.depth());
        let fresh = migrate(&baseline.model.config.root, baseline.updaters.iter());
        let held = exports.iter().fold(fresh, |root, it| {
            root.with_descendant(&it.path, Some(Arc::clone(&it.node)))
        });
        Self {
            baseline,
            bootstrap,
            held,
            exported: exports.iter().map(|export| export.path.clone()).collect(),
        }
    }

    /// The roots of the exports.
    pub fn exported(&self) -> &[NodePath] {
        &self.exported
    }

    /// Elsewhere it may hold more than is known.
    pub fn is_exported(&self, path: &NodePath) -> bool {
        self.exported.iter().any(|root| path.is_within(root))
    }

    /// As it is now.
    pub fn model(&self) -> Arc<Model> {
        self.baseline
            .model_of(&self.held, Some(&self.baseline.model.config.root))
    }

    pub fn deploy<'s>(&'s self, release: &'s Release) -> Deployment<'s> {
        let (root, overwrites) = deploy(
            &self.baseline.model.config,
            &release.model.config,
            &self.held,
            self.bootstrap,
            Untouched::Kept,
        );
        let root = migrate(&root, release.updaters_since(&self.baseline));
        Deployment {
            server: self,
            release,
            root,
            overwrites,
        }
    }

    /// Without migrations, and with a tree of only what the release touches: enough to warn of, not to ask about.
    pub fn deploy_changes<'s>(&'s self, release: &'s Release) -> Deployment<'s> {
        let (baseline, new) = (&self.baseline.model.config, &release.model.config);
        let (root, overwrites) = deploy(
            baseline,
            new,
            &self.held,
            self.bootstrap,
            Untouched::LeftOut,
        );
        Deployment {
            server: self,
            release,
            root,
            overwrites,
        }
    }
}

/// A server after a release.
pub struct Deployment<'s> {
    pub server: &'s Server,
    pub release: &'s Release,
    /// Its origins come from several configurations: cite only those of `model`.
    pub root: Arc<Node>,
    pub overwrites: Vec<Overwrite>,
}

impl Deployment<'_> {
    pub fn model(&self) -> Arc<Model> {
        self.release
            .model_of(&self.root, Some(&self.server.baseline.model.config.root))
    }

    /// The steps that are sure to run with this release.
    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.release
            .updaters_since(&self.server.baseline)
            .flat_map(|updater| updater.steps_before_failure(&self.root))
    }
}
