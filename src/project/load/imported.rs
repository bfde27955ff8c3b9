//! Adds to a loaded configuration the sources in `hcm-content` that have security nodes.

use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::hcm::{Config, ModuleFile, SecurityRelevance, SourceChange};
use crate::model::Snapshot;
use crate::project::error::Result;
use crate::project::files::{ContentSearch, ListContent};

/// The very same snapshot if it has those sources already, as they are now.
pub fn with_security_content(
    snapshot: Arc<Snapshot>,
    root: &Path,
    list_content: &ListContent,
) -> Result<Arc<Snapshot>> {
    let config = snapshot.config();
    let mut changes = content_changes(config, read_candidates(config, root, list_content)?);
    if changes.is_empty() {
        return Ok(snapshot);
    }
    // Any source may bear on the category of a node that lies outside the security folders.
    for source in config.sources() {
        if !source.is_parsed && config.module_of(source.id).is_writable() {
            let file = source.with_bytes(source.bytes());
            changes.push(SourceChange::Replace(source.id, file));
        }
    }
    Ok(Arc::new(snapshot.with_changes(changes)))
}

/// The searched files whose bytes name a security node. It is for `check` to report a file that cannot be read.
fn read_candidates(
    config: &Config,
    root: &Path,
    list_content: &ListContent,
) -> Result<Vec<ModuleFile>> {
    let search = ContentSearch::for_config(config);
    let mut listed = Vec::new();
    for id in config.module_ids() {
        let module = config.module(id);
        if module.is_writable()
            && let Some(folder) = module.content_folder()
        {
            let files = list_content(&folder, search)?;
            listed.extend(files.into_iter().map(|file| (id, file)));
        }
    }
    let candidates = listed.into_par_iter().filter_map(|(module, file)| {
        let bytes = file.read(root).ok()?;
        SecurityRelevance::is_certain(&bytes).then_some(ModuleFile {
            module,
            path: file.path,
            is_link: file.is_link,
            bytes: Ok(bytes),
        })
    });
    Ok(candidates.collect())
}

fn content_changes(config: &Config, candidates: Vec<ModuleFile>) -> Vec<SourceChange> {
    let mut unmatched = FxHashMap::default();
    for source in config.sources().filter(|source| source.is_content) {
        unmatched.insert((source.id.module(), source.path.clone()), source);
    }
    let mut changes = Vec::new();
    for file in candidates {
        let known = unmatched.remove(&(file.module, file.path.clone()));
        match (known, &file.bytes) {
            (Some(known), Ok(bytes)) if known.has_bytes(bytes) => {}
            (Some(known), _) => changes.push(SourceChange::Replace(known.id, file)),
            (None, _) if config.bears_on_security(&file) => changes.push(SourceChange::Add(file)),
            (None, _) => {}
        }
    }
    for removed in unmatched.into_values() {
        changes.push(SourceChange::Remove(removed.id));
    }
    changes
}
