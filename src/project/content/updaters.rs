//! Finds the updater scripts that a project queues among its content. xmadmin's migrations are such scripts.

use std::path::PathBuf;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::actions::{actions_file, actions_path};
use crate::content::ActionLists;
use crate::hcm::{Config, Module, ModuleId};
use crate::project::error::Result;
use crate::project::files::{Disk, ListedFile, is_yaml, walk_in};
use crate::project::git::{Revision, RevisionTree};
use crate::project::load::{LoadedProject, Project};
use crate::server::Updater;

impl Project {
    /// The updaters in the files on the disk.
    pub fn updaters_on_disk(&self, config: &Config) -> Vec<Updater> {
        self.updaters_among(&self.content_on_disk(config), config, |module| {
            self.actions_of(module, None)
        })
    }

    /// The updaters of the work tree. If `loaded` has what a sparse checkout leaves out, so have these.
    pub fn updaters_of_work_tree(&self, loaded: &LoadedProject) -> Result<Vec<Updater>> {
        let config = loaded.snapshot.config();
        let Some(head) = &loaded.completed_from else {
            return Ok(self.updaters_on_disk(config));
        };
        let index = self.git().index()?;
        let mut files = self.content_in_revision(head, config)?;
        files.retain(|file| index.leaves_out(&file.path));
        files.extend(self.content_on_disk(config));
        let tree = self.tree_of(head)?;
        Ok(self.updaters_among(&files, config, |module| {
            let is_left_out = actions_path(module).is_some_and(|path| index.leaves_out(&path));
            self.actions_of(module, is_left_out.then_some(&tree))
        }))
    }

    /// `config` is that of the same revision.
    pub fn updaters_at(&self, revision: &Revision, config: &Config) -> Result<Vec<Updater>> {
        let files = self.content_in_revision(revision, config)?;
        let tree = self.tree_of(revision)?;
        Ok(self.updaters_among(&files, config, |module| {
            self.actions_of(module, Some(&tree))
        }))
    }

    /// `None` also for a file with a mistake, which `check` reports.
    fn actions_of(&self, module: &Module, revision: Option<&RevisionTree>) -> Option<ActionLists> {
        let file = actions_file(&self.root, module, revision)?;
        ActionLists::read(file.read(&self.root).ok()?).ok()
    }

    fn content_on_disk(&self, config: &Config) -> Vec<ListedFile> {
        let mut files = Vec::new();
        for (_, folder) in own_content_folders(config) {
            files.extend(walk_in(&Disk(&self.root), &folder, is_yaml));
        }
        files
    }

    fn content_in_revision(&self, revision: &Revision, config: &Config) -> Result<Vec<ListedFile>> {
        let folders = own_content_folders(config).into_iter();
        let folders: Vec<_> = folders.map(|(_, folder)| folder).collect();
        self.files_at(revision, &folders, is_yaml)
    }

    fn updaters_among(
        &self,
        files: &[ListedFile],
        config: &Config,
        actions_of: impl Fn(&Module) -> Option<ActionLists>,
    ) -> Vec<Updater> {
        let folders = own_content_folders(config);
        let updaters = files.par_iter().flat_map_iter(|file| {
            let mut folders = folders.iter();
            let Some(&(id, _)) = folders.find(|(_, folder)| file.path.starts_with(folder)) else {
                return Vec::new();
            };
            let bytes = file.read(&self.root);
            if !Updater::may_be_in(&file.path, bytes.as_deref().ok()) {
                return Vec::new();
            }
            Updater::read_file(id, config.module(id), file.path.clone(), bytes)
        });
        let mut updaters: Vec<_> = updaters.collect();
        let mut actions_by_module = FxHashMap::default();
        for updater in &mut updaters {
            let actions = actions_by_module
                .entry(updater.module)
                .or_insert_with(|| actions_of(config.module(updater.module)).unwrap_or_default());
            updater.reload_versions = actions.reload_versions(&updater.path());
        }
        updaters
    }
}

fn own_content_folders(config: &Config) -> Vec<(ModuleId, PathBuf)> {
    let mut folders = Vec::new();
    for id in config.module_ids() {
        let module = config.module(id);
        if module.is_writable()
            && let Some(folder) = module.content_folder()
        {
            folders.push((id, folder));
        }
    }
    folders
}
