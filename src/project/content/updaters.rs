//! Finds the updater scripts that a project queues among its content. xmadmin's migrations are such scripts.

use std::path::PathBuf;

use rayon::prelude::*;

use crate::hcm::{Config, ModuleId};
use crate::project::error::Result;
use crate::project::files::{ListedFile, is_yaml, walk};
use crate::project::git::Revision;
use crate::project::load::{LoadedProject, Project};
use crate::server::Updater;

impl Project {
    /// The updaters in the files on the disk.
    pub fn updaters_on_disk(&self, config: &Config) -> Vec<Updater> {
        self.updaters_among(&self.content_on_disk(config), config)
    }

    /// The updaters of the work tree. If `loaded` has what a sparse checkout leaves out, so have these.
    pub fn updaters_of_work_tree(&self, loaded: &LoadedProject) -> Result<Vec<Updater>> {
        let config = loaded.snapshot.config();
        let mut files = self.content_on_disk(config);
        if let Some(head) = &loaded.completed_from {
            let index = self.git().index()?;
            let mut not_checked_out = self.content_in_revision(head, config)?;
            not_checked_out.retain(|file| index.leaves_out(&file.path));
            files.extend(not_checked_out);
        }
        Ok(self.updaters_among(&files, config))
    }

    /// `config` is that of the same revision.
    pub fn updaters_at(&self, revision: &Revision, config: &Config) -> Result<Vec<Updater>> {
        Ok(self.updaters_among(&self.content_in_revision(revision, config)?, config))
    }

    fn content_on_disk(&self, config: &Config) -> Vec<ListedFile> {
        let mut files = Vec::new();
        for (_, folder) in own_content_folders(config) {
            for mut file in walk(&self.root.join(&folder), is_yaml) {
                file.path = folder.join(&file.path);
                files.push(file);
            }
        }
        files
    }

    fn content_in_revision(&self, revision: &Revision, config: &Config) -> Result<Vec<ListedFile>> {
        let folders = own_content_folders(config).into_iter();
        let folders: Vec<_> = folders.map(|(_, folder)| folder).collect();
        self.files_at(revision, &folders, is_yaml)
    }

    fn updaters_among(&self, files: &[ListedFile], config: &Config) -> Vec<Updater> {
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
        updaters.collect()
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
