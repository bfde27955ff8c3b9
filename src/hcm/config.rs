//! The merged configuration, with the modules and sources it came from. Immutable and cheap to derive from.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use rayon::prelude::*;

use super::merge::{Contribution, Merger, Scope};
use super::module::Layout;
use super::overlap::{self, Footprint};
use super::{
    DiagnosticKind, FileText, Module, ModuleId, Name, Namespace, Node, Note, Origin, Provenance,
    Source, SourceId, Supply, Unwritten, unwritten,
};
use crate::chunked::Chunked;
use crate::yaml::Position;

#[derive(Debug, Clone)]
pub enum SourceChange {
    Add(FileText),
    Replace(SourceId, FileText),
    Remove(SourceId),
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    pub file: PathBuf,
    pub at: Position,
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{}:{}:{}",
            self.file.display(),
            self.at.line,
            self.at.column
        )
    }
}

/// A note with its place spelt out.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LoadDiagnostic {
    pub kind: DiagnosticKind,
    pub location: Location,
    /// `None` for a file that is no source, such as a descriptor.
    pub origin: Option<Origin>,
    pub name: Name,
    pub message: String,
}

impl fmt::Display for LoadDiagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.location, self.message)
    }
}

#[derive(Debug, Clone)]
pub struct Config {
    /// In load order.
    pub modules: Arc<[Module]>,
    /// About descriptors and files that are not read.
    pub setup_remarks: Arc<[LoadDiagnostic]>,
    pub supply: Arc<Supply>,
    complete: bool,
    /// Indexed by id. Ids are never reused, so origins in untouched nodes stay valid.
    sources: Arc<Chunked<Option<Arc<Source>>>>,
    /// The few sources that have notes.
    noted: Vec<SourceId>,
    /// The few that register a namespace, in order.
    registering: Vec<SourceId>,
    production_only: bool,
    pub root: Arc<Node>,
}

/// Changed sources that are read and not yet merged.
pub struct Update {
    /// With the tree of before the change.
    config: Config,
    /// What the change touches; `None` for the first sources.
    scope: Option<Scope>,
}

impl Update {
    /// `view` is the configuration that was updated, or its production view. The result shares with it all that it can.
    pub fn merged_into(&self, view: &Config) -> Config {
        let (production_only, root) = (view.production_only, Arc::clone(&view.root));
        Config {
            production_only,
            root,
            ..self.config.clone()
        }
        .merged(self.scope.as_ref())
    }
}

impl Config {
    /// `complete` says that no module which the project depends on is missing.
    pub fn empty(modules: Vec<Module>, setup_remarks: Vec<LoadDiagnostic>, complete: bool) -> Self {
        let root = Merger {
            modules: &modules,
            complete,
        }
        .merge("", &[], None);
        Self {
            modules: modules.into(),
            setup_remarks: setup_remarks.into(),
            supply: Arc::default(),
            complete,
            sources: Arc::default(),
            noted: Vec::new(),
            registering: Vec::new(),
            production_only: false,
            root,
        }
    }

    pub fn with_supply(self, supply: Supply) -> Self {
        Self {
            supply: Arc::new(supply),
            ..self
        }
    }

    /// The first sources. `fetch` runs in parallel, so that reading and parsing overlap.
    pub fn with_files<T: Sync>(&self, files: &[T], fetch: impl Fn(&T) -> FileText + Sync) -> Self {
        let first = self.sources.len();
        let read = |(index, file)| {
            let mut source = self.read(first + index, fetch(file), false);
            source.pack();
            (first + index, Some(Arc::new(source)))
        };
        self.with_sources(
            (0..files.len())
                .into_par_iter()
                .flat_map_iter(|index| [read((index, &files[index]))])
                .collect::<Vec<_>>(),
        )
        .merged_into(self)
    }

    pub fn with_changes(&self, changes: Vec<SourceChange>) -> Self {
        self.update(changes).merged_into(self)
    }

    pub fn update(&self, changes: Vec<SourceChange>) -> Update {
        let mut unused = self.sources.len()..;
        let slots = changes.into_iter().map(|change| match change {
            SourceChange::Add(file) => (unused.next().unwrap_or_default(), Some(file)),
            SourceChange::Replace(id, file) => (id.index as usize, Some(file)),
            SourceChange::Remove(id) => (id.index as usize, None),
        });
        let slots: Vec<_> = slots.collect();
        let read = |(index, file): (usize, Option<FileText>)| {
            (
                index,
                file.map(|file| Arc::new(self.read(index, file, true))),
            )
        };
        self.with_sources(slots.into_par_iter().map(read).collect::<Vec<_>>())
    }

    /// With the definitions of those sources too that were left unparsed, and whose bytes are wanted.
    pub fn with_sources_parsed(&self, wanted: impl Fn(&[u8]) -> bool) -> Self {
        let unparsed = self
            .sources()
            .filter(|source| !source.parsed && wanted(source.text.peek().as_bytes()));
        self.with_changes(
            unparsed
                .map(|it| SourceChange::Replace(it.id, it.with_bytes(it.bytes())))
                .collect(),
        )
    }

    /// As `remarks`, with those of the sources that cannot bear on security and so were left unparsed.
    pub fn remarks_of_every_source(
        &self,
        wanted: impl Fn(DiagnosticKind) -> bool,
    ) -> Vec<LoadDiagnostic> {
        let unparsed: Vec<_> = self
            .sources()
            .filter(|it| !it.parsed && self.module_of(it.id).is_writable())
            .collect();
        let copy = |source: &Source| source.with_bytes(source.bytes());
        let survey = |source: &&Source| {
            let read = Source::read(
                source.id,
                copy(source),
                self.module_of(source.id),
                true,
                None,
            );
            (
                Footprint::new(&read.definitions, &self.root),
                !read.notes.is_empty(),
            )
        };
        let (footprints, has_notes): (Vec<_>, Vec<_>) = unparsed
            .par_iter()
            .map(survey)
            .collect::<Vec<_>>()
            .into_iter()
            .unzip();
        let needed = overlap::meet_others(&footprints)
            .into_iter()
            .zip(has_notes)
            .map(|(meets, noted)| meets || noted);
        let changes = unparsed.iter().zip(needed).filter(|(_, needed)| *needed);
        self.with_changes(
            changes
                .map(|(source, _)| SourceChange::Replace(source.id, copy(source)))
                .collect(),
        )
        .remarks(wanted)
    }

    /// Without the modules that do not ship; `None` if those say nothing.
    pub fn production(&self) -> Option<Self> {
        let says_anything =
            |source: &Source| !self.module_of(source.id).ships && !source.definitions.is_empty();
        self.sources()
            .any(says_anything)
            .then(|| self.in_production())
    }

    pub(super) fn in_production(&self) -> Self {
        let mut scope = Scope::default();
        for source in self
            .sources()
            .filter(|source| !self.module_of(source.id).ships)
        {
            source
                .definitions
                .iter()
                .for_each(|definition| scope.include(definition));
        }
        Self {
            production_only: true,
            ..self.clone()
        }
        .merged(Some(&scope))
    }

    /// With the tree of a server in place of the merged one. It is for questions only: nothing can be derived from it.
    pub fn with_root(&self, root: Arc<Node>) -> Self {
        Self {
            root,
            ..self.clone()
        }
    }

    /// Whether no module that the project depends on is missing.
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    fn read(&self, index: usize, file: FileText, everything: bool) -> Source {
        let (module, previous) = (
            self.module(file.module),
            self.sources.get(index).and_then(Option::as_deref),
        );
        Source::read(
            SourceId::new(file.module, index),
            file,
            module,
            everything,
            previous,
        )
    }

    /// New sources take the next free positions.
    fn with_sources(&self, mut slots: Vec<(usize, Option<Arc<Source>>)>) -> Update {
        let mut scope = (!self.sources.is_empty()).then(Scope::default);
        // Of two changes to one source, the last counts.
        slots.reverse();
        slots.sort_by_key(|(index, _)| *index);
        slots.dedup_by_key(|(index, _)| *index);
        let listed = |earlier: &[SourceId], counts: fn(&Source) -> bool| {
            let is_kept = |id: &SourceId| {
                slots
                    .binary_search_by_key(&(id.index as usize), |slot| slot.0)
                    .is_err()
            };
            let new = slots
                .iter()
                .filter_map(|(_, source)| source.as_deref().filter(|it| counts(it)))
                .map(|it| it.id);
            let mut ids: Vec<_> = earlier.iter().copied().filter(is_kept).chain(new).collect();
            ids.sort_by_key(|id| id.index);
            ids
        };
        let noted = listed(&self.noted, |source| !source.notes.is_empty());
        let registering = listed(&self.registering, |source| !source.namespaces.is_empty());
        let (count, mut replacements) = (self.sources.len(), Vec::with_capacity(slots.len()));
        for (index, source) in slots {
            if let Some(scope) = &mut scope {
                let [old, new] = [
                    self.sources.get(index).and_then(Option::as_ref),
                    source.as_ref(),
                ]
                .map(|source| source.map_or(&[][..], |source| &source.definitions));
                let kept = old
                    .iter()
                    .zip(new)
                    .take_while(|(old, new)| Arc::ptr_eq(&old.node, &new.node))
                    .count();
                old[kept..]
                    .iter()
                    .chain(&new[kept..])
                    .for_each(|definition| scope.include(definition));
            }
            replacements.push((index.min(count)..(index + 1).min(count), Some(source)));
        }
        let sources = Arc::new(self.sources.with(replacements));
        Update {
            config: Self {
                sources,
                noted,
                registering,
                ..self.clone()
            },
            scope,
        }
    }

    fn merged(mut self, scope: Option<&Scope>) -> Self {
        if !scope.is_some_and(Scope::is_empty) {
            let contributions = self.contributions(scope);
            let merger = Merger {
                modules: &self.modules,
                complete: self.complete,
            };
            self.root = merger.merge("", &contributions, scope.map(|scope| (&*self.root, scope)));
        }
        self
    }

    /// In the order in which they apply. Of those that reach no node in the scope, nearly all are left out.
    fn contributions(&self, scope: Option<&Scope>) -> Vec<Contribution<'_>> {
        let (mut definitions, mut sieves) = (Vec::new(), FxHashMap::default());
        for source in self
            .sources()
            .filter(|source| self.includes(source.id.module()))
        {
            let (module, mut is_first) = (source.id.module(), false);
            let sifted = source
                .siblings
                .as_ref()
                .zip(scope)
                .and_then(|(siblings, scope)| {
                    let sieve = sieves
                        .entry((module, &*siblings.parent))
                        .or_insert_with(|| {
                            is_first = true;
                            scope.rebuilt_children(&self.root, &siblings.parent)
                        });
                    Some(siblings.passing(sieve.as_ref()?))
                });
            let Some(passing) = sifted else {
                match source
                    .definitions
                    .split_first()
                    .filter(|_| source.siblings.is_some())
                {
                    Some((first, companions)) => definitions.push((module, first, companions)),
                    None => definitions.extend(
                        source
                            .definitions
                            .iter()
                            .map(|definition| (module, definition, &[][..])),
                    ),
                }
                continue;
            };
            // To the nodes above, the first of a module's siblings stands for them all.
            let positions = is_first
                .then_some(0)
                .into_iter()
                .chain(passing.filter(|at| *at > 0 || !is_first));
            positions.for_each(|at| definitions.push((module, &source.definitions[at], &[])));
        }
        // Sorting a module by path matters only in that an ancestor comes before what lies below it.
        definitions.sort_by_key(|(module, definition, _)| (*module, definition.depth));
        definitions
            .into_iter()
            .map(|(_, definition, companions)| Contribution::new(definition, companions))
            .collect()
    }

    pub fn node(&self, path: &str) -> Option<&Arc<Node>> {
        self.root.descendant(path)
    }

    pub fn module(&self, id: ModuleId) -> &Module {
        self.modules.get(id.0).unwrap_or(&unwritten::MODULE)
    }

    pub fn module_of(&self, source: SourceId) -> &Module {
        self.module(source.module())
    }

    pub fn module_ids(&self) -> impl DoubleEndedIterator<Item = ModuleId> + Clone + use<> {
        (0..self.modules.len()).map(ModuleId)
    }

    pub fn sources(&self) -> impl Iterator<Item = &Source> + Clone {
        self.sources.iter().flatten().map(|source| &**source)
    }

    /// Whether a module counts here: in the production view, one that does not ship does not.
    pub fn includes(&self, module: ModuleId) -> bool {
        !self.production_only || self.module(module).ships
    }

    pub fn namespaces(&self) -> impl Iterator<Item = &Namespace> {
        self.registering
            .iter()
            .flat_map(|id| &self.source(*id).namespaces)
            .filter(|it| self.includes(it.origin.module()))
    }

    /// The id must come from this configuration.
    pub fn source(&self, id: SourceId) -> &Source {
        match Unwritten::of(id) {
            Some(unwritten) => unwritten.source(),
            None => self.sources[id.index as usize]
                .as_deref()
                .expect("an origin outlived its source"),
        }
    }

    /// From the module's own folder, after its name unless it is `application`. Whole where the name is not enough.
    pub fn brief_path(&self, module: ModuleId, file: &Path) -> String {
        let module = self.module(module);
        if self.modules.iter().any(|other| {
            other.label == module.label && other.sources_folder != module.sources_folder
        }) {
            return file.display().to_string();
        }
        let mut folders = [module.sources_folder.clone()]
            .into_iter()
            .chain(module.content_folder());
        let inside = folders
            .find_map(|folder| file.strip_prefix(folder).ok())
            .unwrap_or(file);
        let short = inside
            .strip_prefix("configuration")
            .unwrap_or(inside)
            .display();
        match module.layout != Layout::Standard || module.label == "application" {
            true => short.to_string(),
            false => format!("{}/{short}", module.label),
        }
    }

    pub fn locate(&self, origin: Origin) -> Location {
        Location {
            file: self.source(origin.source).path.clone(),
            at: origin.at,
        }
    }

    /// `file:line`, `platform` or `server`.
    pub fn cite(&self, origin: Origin) -> String {
        match self.module_of(origin.source).provenance {
            Provenance::Platform => "platform".to_owned(),
            Provenance::Server => self.source(origin.source).path.display().to_string(),
            _ => format!(
                "{}:{}",
                self.source(origin.source).path.display(),
                origin.at.line
            ),
        }
    }

    fn remark(&self, note: &Note) -> LoadDiagnostic {
        let message = match note.other.map(|other| (other, self.cite(other))) {
            Some((other, _)) if other.source == note.origin.source => {
                format!("{} (see line {})", note.message, other.at.line)
            }
            Some((_, place)) => format!("{} (see {place})", note.message),
            None => note.message.clone(),
        };
        let location = self.locate(note.origin);
        LoadDiagnostic {
            kind: note.kind,
            location,
            origin: Some(note.origin),
            name: note.name.clone(),
            message,
        }
    }

    /// What reading and merging noted, in order of place.
    pub fn remarks(&self, wanted: impl Fn(DiagnosticKind) -> bool) -> Vec<LoadDiagnostic> {
        let mut notes: Vec<_> = self
            .noted
            .iter()
            .flat_map(|id| &self.source(*id).notes)
            .collect();
        self.root.notes_within(&mut notes);
        // The platform is right by definition, unless a jar of it cannot be read at all.
        let is_platform =
            |note: &Note| self.module_of(note.origin.source).provenance == Provenance::Platform;
        notes.retain(|note| {
            wanted(note.kind) && (!is_platform(note) || note.kind == DiagnosticKind::Syntax)
        });
        let setup = self
            .setup_remarks
            .iter()
            .filter(|remark| wanted(remark.kind))
            .cloned();
        let mut remarks: Vec<_> = notes
            .into_iter()
            .map(|note| self.remark(note))
            .chain(setup)
            .collect();
        remarks.sort_by(|a, b| a.location.cmp(&b.location));
        remarks
    }

    /// The faults that make the answers untrustworthy.
    pub fn blocking_faults(&self) -> Vec<LoadDiagnostic> {
        let mut faults = self.remarks(DiagnosticKind::spoils_model);
        faults.retain(|fault| {
            fault
                .origin
                .is_none_or(|origin| self.source(origin.source).bears_on_security)
        });
        faults
    }
}
