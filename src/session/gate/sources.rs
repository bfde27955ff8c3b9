//! Questions about modules and their files, for the System Information panel.
//!
//! They are about the checkout in every view.

use std::path::Path;

use super::gated_model::GatedModel;
use crate::hcm::{Module, ModuleId, Source};
use crate::model::SystemPanel;

impl GatedModel {
    fn sees_modules(&self) -> bool {
        self.lock_on(SystemPanel::Information).is_none()
    }

    /// The names of files tell of users and groups, so they need every panel.
    fn sees_sources(&self) -> bool {
        self.sees_modules() && self.sees_everything()
    }

    /// In load order.
    pub fn modules(&self) -> Vec<(ModuleId, &Module)> {
        if !self.sees_modules() {
            return Vec::new();
        }
        let config = &self.yaml.config;
        let ids = config.module_ids();
        ids.map(|id| (id, config.module(id))).collect()
    }

    pub fn module(&self, id: ModuleId) -> Option<&Module> {
        if !self.sees_modules() {
            return None;
        }
        self.yaml.config.modules.get(id.0)
    }

    pub fn has_sources(&self, module: ModuleId) -> bool {
        let mut sources = self.yaml.config.sources();
        self.sees_sources() && sources.any(|source| source.id.module() == module)
    }

    /// The files of a module, sorted.
    pub fn source_paths(&self, module: ModuleId) -> Vec<&Path> {
        let mut paths: Vec<&Path> = Vec::new();
        if !self.sees_sources() {
            return paths;
        }
        for source in self.yaml.config.sources() {
            if source.id.module() == module {
                paths.push(&source.path);
            }
        }
        paths.sort_by_key(|path| path.as_os_str());
        paths
    }

    pub fn source_at(&self, path: &Path) -> Option<&Source> {
        if !self.sees_sources() {
            return None;
        }
        let mut sources = self.yaml.config.sources();
        sources.find(|source| source.path.as_os_str() == path.as_os_str())
    }
}
