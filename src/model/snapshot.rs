//! A project at one moment, seen with all its modules and with only those that ship.

use std::sync::{Arc, OnceLock};

use crate::hcm::{Config, SourceChange};
use crate::model::Model;

#[derive(Debug)]
pub struct Snapshot {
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

    /// The very same model as `all` where every module that says anything ships.
    pub fn production(&self) -> &Arc<Model> {
        // No lock is held while merging: a worker thread that waited here could be needed for the merge.
        self.production.get().unwrap_or_else(|| {
            let own = self
                .config()
                .production()
                .map(|config| Arc::new(self.all.successor(config)));
            self.production
                .get_or_init(|| own.unwrap_or_else(|| Arc::clone(&self.all)))
        })
    }

    pub fn has_separate_production(&self) -> bool {
        !Arc::ptr_eq(&self.all, self.production())
    }

    pub fn with_changes(&self, changes: Vec<SourceChange>) -> Self {
        let update = self.config().update(changes);
        let updated =
            |model: &Arc<Model>| Arc::new(model.successor(update.merged_into(&model.config)));
        let separate = self
            .production
            .get()
            .filter(|production| !Arc::ptr_eq(production, &self.all));
        let (all, production) = rayon::join(|| updated(&self.all), || separate.map(updated));
        Self {
            all,
            production: production.map(OnceLock::from).unwrap_or_default(),
        }
    }
}
