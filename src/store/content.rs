//! Reads what the known tree is made of: each module's content sources, and its files of node types.

use std::path::{Path, PathBuf};

use super::files::{has_extension, read_limited};
use super::walk::walk;
use crate::content::{Fault, Material};
use crate::hcm::{Config, FileText, Module, ModuleId, Namespace, Provenance};

/// `wanted` chooses content sources by their module and their bytes.
pub fn read_material(
    material: &mut Material,
    root: &Path,
    config: &Config,
    wanted: impl Fn(&Module, &[u8]) -> bool + Sync,
) {
    let read = |(module, path): &(ModuleId, PathBuf)| {
        let bytes = read_limited(&root.join(path)).map(|(bytes, _)| bytes);
        let bytes = bytes.map_err(|error| format!("cannot be read: {error}"));
        bytes.as_deref().map_or(true, |bytes| wanted(config.module(*module), bytes)).then(|| FileText {
            module: *module,
            path: path.clone(),
            is_link: false,
            bytes,
        })
    };
    material.add_content(config, &content_sources(root, config), read);
    // Those of the dependencies come with them.
    for namespace in config.namespaces().filter(|it| config.module(it.origin.module()).is_writable()) {
        let Some(path) = cnd_of(namespace, config) else { continue };
        match read_limited(&root.join(&path)) {
            Ok((bytes, _)) => material.add_cnd(path, &bytes),
            Err(error) => material.add_fault(Fault {
                location: config.locate(namespace.origin),
                message: format!("the node types of {} cannot be read: {error}", namespace.prefix),
            }),
        }
    }
}

fn content_sources(root: &Path, config: &Config) -> Vec<(ModuleId, PathBuf)> {
    let on_disk = config.module_ids().map(|id| (id, config.module(id)));
    let on_disk = on_disk.filter(|(_, it)| it.provenance != Provenance::Platform);
    let folders = on_disk.filter_map(|(id, module)| Some((id, module.content_folder()?)));
    let sources = folders.flat_map(|(id, folder)| {
        let files = walk(&root.join(&folder), |name| has_extension(name, "yaml"));
        files.into_iter().map(move |file| (id, folder.join(file.path)))
    });
    sources.collect()
}

fn cnd_of(namespace: &Namespace, config: &Config) -> Option<PathBuf> {
    let written = namespace.cnd.as_deref()?;
    Some(match written.strip_prefix('/') {
        Some(from_top) => {
            config.module(namespace.origin.module()).sources_folder.join(from_top.trim_start_matches('/'))
        }
        None => config.source(namespace.origin.source).path.parent()?.join(written),
    })
}
