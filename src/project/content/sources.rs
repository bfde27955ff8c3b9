//! Reads each module's content sources and CND files, from which the tree of known nodes is built.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::content::TreeInput;
use crate::hcm::{Config, Module, ModuleFile, ModuleId, Namespace, Provenance};
use crate::project::error::Result;
use crate::project::files::{ListedFile, has_extension, is_yaml, read_limited, walk};
use crate::project::git::Revision;
use crate::project::load::Project;

/// The content sources and CND files that a revision has.
pub struct RevisionContent(BTreeMap<PathBuf, ListedFile>);

impl Project {
    /// `config` is that of the same revision.
    pub fn content_at(&self, config: &Config, revision: &Revision) -> Result<RevisionContent> {
        let mut content_folders = Vec::new();
        let mut config_folders = Vec::new();
        for module in config.modules.iter().filter(|module| module.is_writable()) {
            content_folders.extend(module.content_folder());
            config_folders.push(module.sources_folder.clone());
        }
        let mut files = self.files_at(revision, &content_folders, is_yaml)?;
        files.extend(self.files_at(revision, &config_folders, |name| has_extension(name, "cnd"))?);
        let by_path = files.into_iter().map(|file| (file.path.clone(), file));
        Ok(RevisionContent(by_path.collect()))
    }
}

/// Reads from the work tree, or from `revision` if there is one. `is_wanted` chooses content sources by their module
/// and their bytes.
pub fn read_content_and_node_types(
    material: &mut TreeInput,
    root: &Path,
    config: &Config,
    revision: Option<&RevisionContent>,
    is_wanted: impl Fn(&Module, &[u8]) -> bool + Sync,
) {
    let sources = content_sources(root, config, revision);
    material.add_content(config, &sources, |(module, path): &(ModuleId, PathBuf)| {
        let bytes = read_file(root, revision, path);
        // A file that cannot be read is passed on, to be reported.
        if let Ok(bytes) = &bytes
            && !is_wanted(config.module(*module), bytes)
        {
            return None;
        }
        Some(ModuleFile {
            module: *module,
            path: path.clone(),
            is_link: false,
            bytes: bytes.map_err(|error| format!("cannot be read: {error}")),
        })
    });

    for namespace in config.namespaces() {
        // The node types of the dependencies were read with them.
        if !config.module(namespace.origin.module()).is_writable() {
            continue;
        }
        let Some(path) = cnd_path(namespace, config) else {
            continue;
        };
        match read_file(root, revision, &path) {
            Ok(bytes) => material.add_cnd(path, &bytes),
            Err(error) => {
                let prefix = &namespace.prefix;
                let message = format!("the node types of {prefix} cannot be read: {error}");
                material.add_unreadable(config.locate(namespace.origin), message);
            }
        }
    }
}

fn read_file(
    root: &Path,
    revision: Option<&RevisionContent>,
    path: &Path,
) -> std::result::Result<Vec<u8>, String> {
    match revision.and_then(|revision| revision.0.get(path)) {
        Some(file) => file.read(root),
        None => read_limited(&root.join(path)).map_err(|error| error.to_string()),
    }
}

fn content_sources(
    root: &Path,
    config: &Config,
    revision: Option<&RevisionContent>,
) -> Vec<(ModuleId, PathBuf)> {
    let mut sources = Vec::new();
    for id in config.module_ids() {
        let module = config.module(id);
        if module.provenance == Provenance::Platform {
            continue;
        }
        let Some(folder) = module.content_folder() else {
            continue;
        };
        if let Some(revision) = revision
            && module.is_writable()
        {
            let paths = revision.0.keys().filter(|path| path.starts_with(&folder));
            sources.extend(paths.map(|path| (id, path.clone())));
        } else {
            let files = walk(&root.join(&folder), is_yaml);
            sources.extend(files.iter().map(|file| (id, folder.join(&file.path))));
        }
    }
    sources
}

/// A path that starts with `/` is from the module's `hcm-config`, and any other from the source that names it.
fn cnd_path(namespace: &Namespace, config: &Config) -> Option<PathBuf> {
    let written = namespace.cnd.as_deref()?;
    let base = if written.starts_with('/') {
        &config.module(namespace.origin.module()).sources_folder
    } else {
        config.source(namespace.origin.source).path.parent()?
    };
    Some(base.join(written.trim_start_matches('/')))
}
