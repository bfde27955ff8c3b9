//! Finds the updaters that a project queues among its content.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::Result;
use super::files::{Entry, has_extension};
use super::git::Revision;
use super::project::{LoadedProject, Project};
use super::walk::walk;
use crate::hcm::{Config, ModuleId};
use crate::server::Updater;

fn is_yaml(file: &Path) -> bool {
    has_extension(file, "yaml")
}

fn content_folders(config: &Config) -> Vec<(ModuleId, PathBuf)> {
    let own = config
        .module_ids()
        .filter(|id| config.module(*id).is_writable());
    own.filter_map(|id| Some((id, config.module(id).content_folder()?)))
        .collect()
}

impl Project {
    pub fn updaters(&self, config: &Config) -> Vec<Updater> {
        self.updaters_among(&self.candidates_on_disk(config), config)
    }

    /// Of the work tree. Where `loaded` has what a sparse checkout leaves out, so have these.
    pub fn updaters_of(&self, loaded: &LoadedProject) -> Result<Vec<Updater>> {
        let config = loaded.snapshot.config();
        let mut entries = self.candidates_on_disk(config);
        if let Some(head) = &loaded.completed_from {
            let index = self.git().index()?;
            entries.extend(
                self.candidates_at(head, config)?
                    .into_iter()
                    .filter(|entry| index.leaves_out(&entry.path)),
            );
        }
        Ok(self.updaters_among(&entries, config))
    }

    /// `config` is that of the revision.
    pub fn updaters_at(&self, revision: &Revision, config: &Config) -> Result<Vec<Updater>> {
        Ok(self.updaters_among(&self.candidates_at(revision, config)?, config))
    }

    fn candidates_on_disk(&self, config: &Config) -> Vec<Entry> {
        let below = |(_, folder): (_, PathBuf)| {
            let entries = walk(&self.root.join(&folder), is_yaml).into_iter();
            entries.map(move |entry| Entry {
                path: folder.join(&entry.path),
                ..entry
            })
        };
        content_folders(config)
            .into_iter()
            .flat_map(below)
            .collect()
    }

    fn candidates_at(&self, revision: &Revision, config: &Config) -> Result<Vec<Entry>> {
        let folders = content_folders(config);
        let folders: Vec<_> = folders.iter().map(|(_, folder)| &**folder).collect();
        self.files_at(revision, &folders, is_yaml)
    }

    fn updaters_among(&self, entries: &[Entry], config: &Config) -> Vec<Updater> {
        let folders = content_folders(config);
        let read = |entry: &Entry| {
            let (module, _) = folders
                .iter()
                .find(|(_, folder)| entry.path.starts_with(folder))?;
            let bytes = entry.read(&self.root);
            let may_hold_one = Updater::may_be_in(&entry.path, bytes.as_deref().ok());
            may_hold_one.then(|| {
                Updater::all_in(*module, config.module(*module), entry.path.clone(), bytes)
            })
        };
        entries
            .par_iter()
            .flat_map_iter(|entry| read(entry).unwrap_or_default())
            .collect::<Vec<_>>()
    }
}
