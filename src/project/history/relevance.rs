//! Tells which commits and which sources can change an answer, so that the history loads no others.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use memchr::memmem;
use rustc_hash::FxHashMap;

use crate::hcm::{Config, SecurityRelevance, Site, looks_like_source};
use crate::project::dependencies::PIN_FILE;
use crate::project::error::Result;
use crate::project::files::{
    CONFIG_FOLDER, ContentSearch, FileContent, ListedFile, MODULE_DESCRIPTOR, POM, SITE_DESCRIPTOR,
    is_listed,
};
use crate::project::git::{ChangedPath, FileMode, ObjectId, RevisionReader};
use crate::project::settings::SETTINGS_FILE;

/// A change to one of these can change which modules are loaded.
const SETUP_FILES: [&str; 5] = [
    MODULE_DESCRIPTOR,
    SITE_DESCRIPTOR,
    SETTINGS_FILE,
    PIN_FILE,
    POM,
];

/// Picks out the changed paths that may be about security.
pub struct ChangeFilter {
    reader: Arc<RevisionReader>,
    single_file: Option<PathBuf>,
    /// What the state that was loaded last reads through links or as a parent pom, from the top of the repository.
    pub indirect_paths: BTreeSet<PathBuf>,
    content_search: ContentSearch,
    is_relevant_by_id: FxHashMap<ObjectId, bool>,
}

impl ChangeFilter {
    pub fn new(reader: Arc<RevisionReader>, single_file: Option<PathBuf>) -> Self {
        Self {
            reader,
            single_file,
            indirect_paths: BTreeSet::new(),
            content_search: ContentSearch::LikelyDomains,
            is_relevant_by_id: FxHashMap::default(),
        }
    }

    /// `config` is that of the state that was loaded last.
    pub fn search_content_as_for(&mut self, config: &Config) {
        self.content_search = ContentSearch::for_config(config);
    }

    pub fn is_relevant(&mut self, change: &ChangedPath) -> Result<bool> {
        let mut indirect = self.indirect_paths.iter();
        if indirect.any(|path| change.path.starts_with(path) || path.starts_with(&change.path)) {
            return Ok(true);
        }
        let Ok(path) = change.path.strip_prefix(&self.reader.project_path) else {
            return Ok(false);
        };
        if let Some(single_file) = &self.single_file {
            return Ok(path == single_file);
        }
        // A link or a submodule can bring in anything.
        let mut versions = change.versions.iter();
        if versions.any(|(mode, _)| *mode != FileMode::File) {
            return Ok(true);
        }
        if !is_listed(path) {
            return Ok(self.content_search.covers_file(path) && self.names_security_nodes(change)?);
        }
        if SETUP_FILES.iter().any(|name| path.ends_with(name)) {
            return Ok(true);
        }
        for (_, id) in &change.versions {
            if self.has_relevant_content(id, path)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn names_security_nodes(&self, change: &ChangedPath) -> Result<bool> {
        for (_, id) in &change.versions {
            let content = self.reader.store.stored_content(id)?;
            if content.bytes().is_some_and(SecurityRelevance::is_certain) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn has_relevant_content(&mut self, id: &ObjectId, path: &Path) -> Result<bool> {
        if let Some(known) = self.is_relevant_by_id.get(id) {
            return Ok(*known);
        }
        let content = self.reader.store.stored_content(id)?;
        let Some(bytes) = content.bytes() else {
            return Ok(true);
        };
        // What a git filter has encrypted could say anything.
        let is_opaque = !looks_like_source(bytes) && path.iter().any(|part| part == CONFIG_FOLDER);
        let is_relevant = is_opaque || SecurityRelevance::of(bytes) > SecurityRelevance::None;
        self.is_relevant_by_id.insert(id.clone(), is_relevant);
        Ok(is_relevant)
    }
}

/// Takes the sources that change no answer out of a listing. They would otherwise be parsed whenever they differ.
#[derive(Default)]
pub struct SourceFilter {
    /// The sources of the last listing, by the address of their bytes. Revisions share the bytes of an unchanged file.
    judged: FxHashMap<usize, JudgedSource>,
}

struct JudgedSource {
    /// Holding the bytes keeps their address from being used again.
    _bytes: Arc<[u8]>,
    is_needed: bool,
}

impl SourceFilter {
    pub fn keep_needed(&mut self, files: &mut Vec<ListedFile>) {
        let config_folder = format!("/{CONFIG_FOLDER}/");
        let config_folder = memmem::Finder::new(&config_folder);
        let mut judged_before = std::mem::take(&mut self.judged);
        files.retain(|file| {
            let path = file.path.as_os_str().as_encoded_bytes();
            let FileContent::InMemory(bytes) = &file.content else {
                return true;
            };
            if config_folder.find(path).is_none() {
                return true;
            }
            let address = bytes.as_ptr().addr();
            let judged = self.judged.entry(address).or_insert_with(|| {
                let known = judged_before.remove(&address);
                known.unwrap_or_else(|| judge(bytes))
            });
            judged.is_needed
        });
    }
}

fn judge(source: &Arc<[u8]>) -> JudgedSource {
    // A path of a site can decide where its module loads.
    let mentions_site = memmem::find(source, Site::ROOT_PLACEHOLDER.as_bytes()).is_some();
    JudgedSource {
        _bytes: Arc::clone(source),
        is_needed: mentions_site
            || !looks_like_source(source)
            || SecurityRelevance::of(source) != SecurityRelevance::None,
    }
}
