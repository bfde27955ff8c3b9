//! Derives a configuration from another: with more sources, with changed ones, or with only the modules that ship.

use std::sync::Arc;

use rayon::prelude::*;

use super::merge::{Merger, Scope};
use super::source::{Parsing, SourceTable};
use super::{
    Category, Config, ConfigNode, Definition, DiagnosticKind, LoadDiagnostic, ModuleFile, NodePath,
    Source, SourceId,
};

#[derive(Debug, Clone)]
pub enum SourceChange {
    Add(ModuleFile),
    Replace(SourceId, ModuleFile),
    Remove(SourceId),
}

/// Changed sources that are read and not yet merged, so that two views of a project can share the reading.
pub struct SourceUpdate {
    sources: Arc<SourceTable>,
    scope: Scope,
}

impl SourceUpdate {
    /// `view` is the configuration that was updated, or its production view. The result shares with it all that it can.
    pub fn merged_into(&self, view: &Config) -> Config {
        let mut config = view.clone();
        config.sources = Arc::clone(&self.sources);
        config.set_tree(
            config
                .merger()
                .merge_within(&self.scope, &view.configured_root),
        );
        config
    }
}

impl Config {
    /// Adds the files of a project, and parses only those that may bear on security. `fetch` runs in parallel.
    pub fn with_files<T: Sync>(
        &self,
        files: &[T],
        fetch: impl Fn(&T) -> ModuleFile + Sync,
    ) -> Self {
        let first_index = self.sources.next_index();
        let read_file =
            |(offset, file)| self.read(first_index + offset, fetch(file), Parsing::IfRelevant);
        let new_sources: Vec<_> = files.par_iter().enumerate().map(read_file).collect();
        let mut config = self.clone();
        let sources = Arc::make_mut(&mut config.sources);
        for source in new_sources {
            sources.insert(source);
        }
        config.set_tree(config.merger().merge_everything());
        config
    }

    pub fn with_changes(&self, changes: Vec<SourceChange>) -> Self {
        self.read_changes(changes).merged_into(self)
    }

    /// Reads the changed files. Of two changes to one source, the last counts.
    pub fn read_changes(&self, changes: Vec<SourceChange>) -> SourceUpdate {
        let mut next_index = self.sources.next_index();
        let mut slots = Vec::with_capacity(changes.len());
        for change in changes {
            slots.push(match change {
                SourceChange::Add(file) => {
                    next_index += 1;
                    (next_index - 1, Some(file))
                }
                SourceChange::Replace(id, file) => (id.index(), Some(file)),
                SourceChange::Remove(id) => (id.index(), None),
            });
        }
        let slots: Vec<(usize, Option<Source>)> = slots
            .into_par_iter()
            .map(|(index, file)| {
                (
                    index,
                    file.map(|file| self.read(index, file, Parsing::Always)),
                )
            })
            .collect();

        let mut sources = SourceTable::clone(&self.sources);
        let mut scope = Scope::default();
        for (index, new) in slots {
            let old = match new {
                Some(new) => {
                    scope.include(&new);
                    sources.insert(new)
                }
                None => sources.remove(index),
            };
            if let Some(old) = old {
                scope.include(&old);
            }
        }
        SourceUpdate {
            sources: Arc::new(sources),
            scope,
        }
    }

    /// Adds the definitions of those unparsed sources whose bytes are wanted.
    pub fn with_sources_parsed(&self, wanted: impl Fn(&[u8]) -> bool) -> Self {
        self.with_parsed(|source| wanted(source.text().as_bytes()))
    }

    /// Like `diagnostics`, but also for the project's sources that cannot bear on security and so were left unparsed.
    pub fn diagnostics_of_every_source(
        &self,
        wanted: impl Fn(DiagnosticKind) -> bool,
    ) -> Vec<LoadDiagnostic> {
        self.with_parsed(|source| self.module_of(source.id).is_writable())
            .diagnostics(wanted)
    }

    fn with_parsed(&self, wanted: impl Fn(&Source) -> bool) -> Self {
        let changes = self
            .sources()
            .filter(|source| !source.is_parsed && wanted(source))
            .map(|source| SourceChange::Replace(source.id, source.with_bytes(source.bytes())));
        self.with_changes(changes.collect())
    }

    /// The view without the modules that do not ship. `None` if those define nothing.
    pub fn production(&self) -> Option<Self> {
        let mut unshipped = self.unshipped_sources();
        if unshipped.all(|source| source.definitions.is_empty()) {
            return None;
        }
        Some(self.production_view())
    }

    pub(super) fn production_view(&self) -> Self {
        let mut scope = Scope::default();
        for source in self.unshipped_sources() {
            scope.include(source);
        }
        let mut config = self.clone();
        config.production_only = true;
        config.set_tree(config.merger().merge_within(&scope, &self.configured_root));
        config
    }

    /// brXM imports a content source only if this gives `Content` for its root. `None` means that the answer depends on
    /// a module that is not loaded.
    ///
    /// A source that was left unparsed does not count. That cannot change the answer for a path in a security folder.
    pub fn category_of_node(&self, path: &NodePath) -> Option<Category> {
        self.merger().category_of_node(self.configured_root(), path)
    }

    /// The definitions of security nodes in `hcm-content` that brXM imports, in the order in which it does.
    pub fn imports(&self) -> Vec<&Definition> {
        self.merger().imports(&self.configured_root)
    }

    /// Whether this file would bear on security as a source. This parses it.
    pub fn bears_on_security(&self, file: &ModuleFile) -> bool {
        let source = self.read(self.sources.next_index(), file.clone(), Parsing::Always);
        source.bears_on_security
    }

    fn set_tree(&mut self, configured_root: Arc<ConfigNode>) {
        self.configured_root = configured_root;
        self.root = self.configured_root.with_imported(&self.imports());
    }

    fn unshipped_sources(&self) -> impl Iterator<Item = &Source> {
        self.sources()
            .filter(|source| !self.module_of(source.id).ships)
    }

    fn read(&self, index: usize, file: ModuleFile, parsing: Parsing) -> Source {
        let id = SourceId::new(file.module, index);
        Source::read(id, file, self.module_of(id), parsing)
    }

    fn merger(&self) -> Merger<'_> {
        Merger {
            modules: &self.modules,
            sources: &self.sources,
            is_complete: self.is_complete,
            production_only: self.production_only,
        }
    }
}
