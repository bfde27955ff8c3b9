//! Reads each module's content sources, actions and CND files, from which the tree of known nodes is built.

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::actions::actions_file;
use crate::content::TreeInput;
use crate::hcm::{Config, Module, ModuleFile, ModuleId, Namespace, Provenance};
use crate::project::error::Result;
use crate::project::files::{
    Disk, ListedFile, has_extension, is_yaml, normalised, read_limited, walk_in,
};
use crate::project::git::{Git, Revision, RevisionReader, RevisionTree};
use crate::project::load::Project;

/// The content sources and CND files that a revision has.
pub struct RevisionContent {
    files: BTreeMap<PathBuf, ListedFile>,
    /// The whole revision, for the actions and the resources.
    tree: RevisionTree,
}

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
        Ok(RevisionContent {
            files: by_path.collect(),
            tree: self.tree_of(revision)?,
        })
    }

    pub(super) fn tree_of(&self, revision: &Revision) -> Result<RevisionTree> {
        RevisionTree::new(&RevisionReader::open(&self.root)?, Some(&revision.id))
    }
}

/// Reads from the work tree, or from `revision` if there is one. `is_wanted` chooses content sources by their module
/// and their bytes.
pub fn read_content_and_node_types(
    input: &mut TreeInput,
    root: &Path,
    config: &Config,
    revision: Option<&RevisionContent>,
    is_wanted: impl Fn(&Module, &[u8]) -> bool + Sync,
) {
    let sources = content_sources(root, config, revision);
    input.add_content(config, &sources, |(module, path): &(ModuleId, PathBuf)| {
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

    check_resources_and_actions(input, root, config, revision);

    for namespace in config.namespaces() {
        // The node types of the dependencies were read with them.
        if !config.module(namespace.origin.module()).is_writable() {
            continue;
        }
        let Some(path) = cnd_path(namespace, config) else {
            continue;
        };
        match read_file(root, revision, &path) {
            Ok(bytes) => input.add_cnd(path, &bytes),
            Err(error) => {
                let prefix = &namespace.prefix;
                let message = format!("the node types of {prefix} cannot be read: {error}");
                input.add_unreadable(config.locate(namespace.origin), message);
            }
        }
    }
}

fn check_resources_and_actions(
    input: &mut TreeInput,
    root: &Path,
    config: &Config,
    revision: Option<&RevisionContent>,
) {
    // A dependency is in no revision.
    let tree_of = |module: &Module| {
        revision
            .filter(|_| module.is_writable())
            .map(|revision| &revision.tree)
    };
    // Git is asked only about a file that is not on the disk, which a sparse checkout may have left out.
    let index = LazyCell::new(|| Git { folder: root }.index().ok());
    input.check_resources(config, |module, file| {
        match tree_of(config.module(module)) {
            Some(tree) => tree.real_path(file).is_some(),
            None => {
                root.join(file).is_file()
                    || index
                        .as_ref()
                        .is_some_and(|index| index.leaves_out(&normalised(file)))
            }
        }
    });
    for module in config.modules.iter() {
        if module.provenance != Provenance::Platform
            && let Some(file) = actions_file(root, module, tree_of(module))
        {
            let bytes = file.read(root);
            input.check_actions(file.path, bytes);
        }
    }
}

fn read_file(
    root: &Path,
    revision: Option<&RevisionContent>,
    path: &Path,
) -> std::result::Result<Vec<u8>, String> {
    match revision.and_then(|revision| revision.files.get(path)) {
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
            let paths = revision
                .files
                .keys()
                .filter(|path| path.starts_with(&folder));
            sources.extend(paths.map(|path| (id, path.clone())));
        } else {
            let files = walk_in(&Disk(root), &folder, is_yaml);
            sources.extend(files.into_iter().map(|file| (id, file.path)));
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
