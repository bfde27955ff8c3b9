//! Finds the updaters that a project queues among its content.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::files::{Entry, has_extension};
use super::git::Revision;
use super::project::Project;
use super::walk::walk;
use super::{Error, Result};
use crate::deploy::Updater;
use crate::hcm::{Config, ModuleId};

impl Project {
    /// Those of the work tree, or of the revision that `config` was loaded from.
    pub fn updaters(&self, config: &Config, revision: Option<&Revision>) -> Result<Vec<Updater>> {
        let own = config.module_ids().filter(|id| config.module(*id).is_writable());
        let folders: Vec<(ModuleId, PathBuf)> =
            own.filter_map(|id| Some((id, config.module(id).content_folder()?))).collect();
        let module_of = |file: &Path| folders.iter().find(|(_, folder)| file.starts_with(folder)).map(|(id, _)| *id);
        let is_yaml = |file: &Path| has_extension(file, "yaml");
        let entries = match revision {
            Some(revision) => {
                self.files_at(revision, &folders.iter().map(|(_, it)| &**it).collect::<Vec<_>>(), is_yaml)?
            }
            None => {
                let below = |(_, folder): &(_, PathBuf)| {
                    let entries = walk(&self.root.join(folder), is_yaml).into_iter();
                    entries.map(|entry| Entry { path: folder.join(&entry.path), ..entry }).collect::<Vec<_>>()
                };
                folders.iter().flat_map(below).collect()
            }
        };
        let marker = memchr::memmem::Finder::new(Updater::MARKER);
        let read = |entry: &Entry| -> Result<Vec<Updater>> {
            let is_named_so =
                || entry.path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"xmadmin-"));
            match (entry.read(&self.root).0, module_of(&entry.path)) {
                (Ok(bytes), Some(id)) if marker.find(&bytes).is_some() || is_named_so() => {
                    Ok(Updater::all_in(id, config.module(id), entry.path.clone(), bytes))
                }
                // `check` reports other content that cannot be read.
                (Err(reason), _) if is_named_so() => Err(Error::Other(format!("{}: {reason}", entry.path.display()))),
                _ => Ok(Vec::new()),
            }
        };
        Ok(entries.par_iter().map(read).collect::<Result<Vec<_>>>()?.concat())
    }
}
