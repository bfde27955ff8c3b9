//! Reads what the known tree is made of: each module's content sources, and its files of node types.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::Result;
use super::files::{Entry, has_extension, read_limited};
use super::git::Revision;
use super::project::Project;
use super::walk::walk;
use crate::content::{Fault, Material};
use crate::hcm::{Config, FileText, Module, ModuleId, Namespace, Provenance};

/// The content sources and files of node types that a revision has.
pub struct PastContent(BTreeMap<PathBuf, Entry>);

impl Project {
    /// `config` is that of the same revision.
    pub fn content_at(&self, config: &Config, revision: &Revision) -> Result<PastContent> {
        let own = || config.modules.iter().filter(|module| module.is_writable());
        let content: Vec<_> = own().filter_map(Module::content_folder).collect();
        let (content, sources): (Vec<_>, Vec<_>) = (
            content.iter().map(PathBuf::as_path).collect(),
            own().map(|it| &*it.sources_folder).collect(),
        );
        let mut entries = self.files_at(revision, &content, |file| has_extension(file, "yaml"))?;
        entries.extend(self.files_at(revision, &sources, |file| has_extension(file, "cnd"))?);
        Ok(PastContent(
            entries
                .into_iter()
                .map(|entry| (entry.path.clone(), entry))
                .collect(),
        ))
    }
}

fn read_file(
    root: &Path,
    past: Option<&PastContent>,
    path: &Path,
) -> std::result::Result<Vec<u8>, String> {
    match past.and_then(|past| past.0.get(path)) {
        Some(entry) => entry.read(root),
        None => read_limited(&root.join(path)).map_err(|error| error.to_string()),
    }
}

/// `wanted` chooses content sources by their module and their bytes.
pub fn read_material(
    material: &mut Material,
    root: &Path,
    config: &Config,
    past: Option<&PastContent>,
    wanted: impl Fn(&Module, &[u8]) -> bool + Sync,
) {
    let read = |(module, path): &(ModuleId, PathBuf)| {
        let bytes = read_file(root, past, path);
        let bytes = bytes.map_err(|error| format!("cannot be read: {error}"));
        bytes
            .as_deref()
            .map_or(true, |bytes| wanted(config.module(*module), bytes))
            .then(|| FileText {
                module: *module,
                path: path.clone(),
                is_link: false,
                bytes,
            })
    };
    material.add_content(config, &content_sources(root, config, past), read);
    // Those of the dependencies come with them.
    for namespace in config
        .namespaces()
        .filter(|it| config.module(it.origin.module()).is_writable())
    {
        let Some(path) = cnd_of(namespace, config) else {
            continue;
        };
        match read_file(root, past, &path) {
            Ok(bytes) => material.add_cnd(path, &bytes),
            Err(error) => material.add_fault(Fault {
                location: config.locate(namespace.origin),
                message: format!(
                    "the node types of {} cannot be read: {error}",
                    namespace.prefix
                ),
            }),
        }
    }
}

fn content_sources(
    root: &Path,
    config: &Config,
    past: Option<&PastContent>,
) -> Vec<(ModuleId, PathBuf)> {
    let on_disk = config.module_ids().map(|id| (id, config.module(id)));
    let on_disk = on_disk.filter(|(_, it)| it.provenance != Provenance::Platform);
    let folders = on_disk.filter_map(|(id, module)| Some((id, module.content_folder()?)));
    let sources = folders.flat_map(|(id, folder)| {
        let files: Vec<_> = match past.filter(|_| config.module(id).is_writable()) {
            Some(past) => past
                .0
                .keys()
                .filter(|file| file.starts_with(&folder))
                .cloned()
                .collect(),
            None => {
                let files = walk(&root.join(&folder), |name| has_extension(name, "yaml"));
                files
                    .into_iter()
                    .map(|file| folder.join(file.path))
                    .collect()
            }
        };
        files.into_iter().map(move |file| (id, file))
    });
    sources.collect()
}

fn cnd_of(namespace: &Namespace, config: &Config) -> Option<PathBuf> {
    let written = namespace.cnd.as_deref()?;
    Some(match written.strip_prefix('/') {
        Some(from_top) => config
            .module(namespace.origin.module())
            .sources_folder
            .join(from_top.trim_start_matches('/')),
        None => config
            .source(namespace.origin.source)
            .path
            .parent()?
            .join(written),
    })
}
