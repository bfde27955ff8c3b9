//! A project at one moment, seen with all its modules and with only those that ship.

use std::sync::{Arc, OnceLock};

use super::security_model::Model;
use crate::hcm::{Config, SourceChange};

#[derive(Debug)]
pub struct Snapshot {
    /// The model of all modules, including those that are only for development.
    pub all: Arc<Model>,
    production: OnceLock<Arc<Model>>,
}

impl Snapshot {
    pub fn new(config: Config) -> Self {
        Self {
            all: Arc::new(Model::new(config)),
            production: OnceLock::new(),
        }
    }

    pub fn config(&self) -> &Config {
        &self.all.config
    }

    /// The model of the modules that ship. It is the very same as `all` if no other module defines
    /// anything.
    pub fn production(&self) -> &Arc<Model> {
        if let Some(model) = self.production.get() {
            return model;
        }
        // The merge runs outside the lock, because it may need a worker thread that waits for it.
        let model = match self.config().production() {
            Some(config) => Arc::new(Model::new(config)),
            None => Arc::clone(&self.all),
        };
        self.production.get_or_init(|| model)
    }

    pub fn has_separate_production(&self) -> bool {
        !Arc::ptr_eq(&self.all, self.production())
    }

    /// The snapshot after these changes to the project's files.
    pub fn with_changes(&self, changes: Vec<SourceChange>) -> Self {
        let update = self.config().read_changes(changes);
        let updated = |model: &Arc<Model>| Arc::new(Model::new(update.merged_into(&model.config)));
        let separate_production = self
            .production
            .get()
            .filter(|production| !Arc::ptr_eq(production, &self.all));
        let (all, production) =
            rayon::join(|| updated(&self.all), || separate_production.map(updated));
        Self {
            all,
            production: production.map(OnceLock::from).unwrap_or_default(),
        }
    }
}
