//! Collects the patches of each source, and turns them into the new text of files.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::destination::Destination;
use super::file_names::FileNames;
use super::render;
use crate::edit::change_set::NewProperty;
use crate::edit::{Placement, PlanError, Result, cannot_plan};
use crate::hcm::{
    Location, ModuleId, ModuleLayout, NodePath, Origin, Property, Source, SourceForm, SourceId, key,
};
use crate::yaml::{self, KeyPath, Patch, YamlFragment, YamlStyle};

/// How many files are consulted for their style: of the folder, of the module, and of the project.
const STYLE_SAMPLE: usize = 8;

/// The entries of a YAML mapping.
pub type Entries = Vec<(String, YamlFragment)>;

/// The root definitions of each file that is to be created.
pub type NewFiles = BTreeMap<(ModuleId, PathBuf), Entries>;

pub enum FileChange {
    Changed {
        source: SourceId,
        text: String,
        moved_to: Option<PathBuf>,
    },
    Removed(SourceId),
    Created {
        module: ModuleId,
        path: PathBuf,
        text: String,
    },
}

/// Where the definition of a property stands in its file.
pub struct PropertyLocation {
    pub source: SourceId,
    pub path: KeyPath,
    /// Whether it is a mapping with keys such as `value` and `operation`, and not a bare value.
    pub is_mapping: bool,
}

impl PropertyLocation {
    pub fn path_to(&self, key: &str) -> KeyPath {
        let mut path = self.path.clone();
        path.push(key.to_owned());
        path
    }

    pub fn path_to_value(&self) -> KeyPath {
        if self.is_mapping {
            self.path_to(key::VALUE)
        } else {
            self.path.clone()
        }
    }
}

pub struct Writer<'s> {
    pub placement: Placement<'s>,
    /// The sources that have been parsed so far.
    documents: FxHashMap<SourceId, yaml::YamlNode<'s>>,
    patches: BTreeMap<SourceId, Vec<Patch>>,
    /// What to add to a node's definition in a module, which may have none yet.
    pub additions: BTreeMap<(ModuleId, NodePath), Entries>,
    pub file_renames: FxHashMap<SourceId, PathBuf>,
    pub copied_files: Vec<FileChange>,
    pub file_names: FileNames<'s>,
    pub destinations_of_copies: FxHashMap<(ModuleId, NodePath), Destination<'s>>,
    /// For a source with several nodes, where the copies of those go.
    pub counterparts: FxHashMap<SourceId, Destination<'s>>,
    /// For a new file of copies, the file of the originals, whose style it takes.
    pub originals_of_new_files: FxHashMap<PathBuf, &'s Source>,
    /// Whether the edit deletes nodes, so that a file which held only those goes with its comments.
    pub deletes_nodes: bool,
}

impl<'s> Writer<'s> {
    pub fn new(placement: Placement<'s>) -> Self {
        Self {
            placement,
            documents: FxHashMap::default(),
            patches: BTreeMap::new(),
            additions: BTreeMap::new(),
            file_renames: FxHashMap::default(),
            copied_files: Vec::new(),
            file_names: FileNames::new(placement.config()),
            destinations_of_copies: FxHashMap::default(),
            counterparts: FxHashMap::default(),
            originals_of_new_files: FxHashMap::default(),
            deletes_nodes: false,
        }
    }

    pub fn source(&self, id: SourceId) -> &'s Source {
        self.placement.config().source(id)
    }

    fn document(&mut self, id: SourceId) -> Result<&yaml::YamlNode<'s>> {
        let source = self.source(id);
        let vacancy = match self.documents.entry(id) {
            Entry::Occupied(parsed) => return Ok(parsed.into_mut()),
            Entry::Vacant(vacancy) => vacancy,
        };
        match yaml::parse(source.text()).map_err(|error| located_error(source, error))? {
            Some(root) => Ok(vacancy.insert(root)),
            None => cannot_plan(format!("{} is empty", source.path.display())),
        }
    }

    /// The keys that lead from the top of its file to a definition.
    pub fn key_path(&mut self, origin: Origin) -> Result<KeyPath> {
        match self.document(origin.source)?.path_to(origin.at) {
            Some(path) => Ok(path),
            None => cannot_plan(format!(
                "{}: this value comes from a YAML alias, which xmadmin does not change. Edit it by hand",
                self.placement.config().locate(origin)
            )),
        }
    }

    pub fn locate(&mut self, property: &Property) -> Result<PropertyLocation> {
        let source = property.origin.source;
        let path = self.key_path(property.origin)?;
        let value = path
            .iter()
            .try_fold(self.document(source)?, |node, key| node.get(key));
        let is_mapping = value.is_some_and(|value| value.entries().is_some());
        Ok(PropertyLocation {
            source,
            path,
            is_mapping,
        })
    }

    pub fn patch(&mut self, source: SourceId, patch: Patch) {
        self.patches.entry(source).or_default().push(patch);
    }

    /// Sets the value of a key. A new key goes where auto-export would put it.
    pub fn set(&mut self, source: SourceId, path: KeyPath, value: YamlFragment) {
        let ahead_of: &[_] = match path.last().map(String::as_str) {
            // Every key starts with the empty text.
            Some(key::CATEGORY) => &[""],
            Some(key::OPERATION | key::TYPE) => &[key::TYPE, key::VALUE],
            Some(child) if child.starts_with('/') => &[],
            _ => &["/"],
        };
        self.patch(
            source,
            Patch::Set {
                path,
                value,
                ahead_of,
            },
        );
    }

    /// Gives the key that stands at `origin` another value.
    pub fn replace(&mut self, origin: Origin, value: YamlFragment) -> Result<()> {
        let path = self.key_path(origin)?;
        self.set(origin.source, path, value);
        Ok(())
    }

    /// Removes an entry, and the definitions that held nothing else.
    pub fn remove(&mut self, origin: Origin) -> Result<()> {
        // These outer keys stay, even if they become empty.
        let keep = match self.source(origin.source).form {
            SourceForm::Wrapped => [key::DEFINITIONS, key::CONFIG].len(),
            SourceForm::Export => 1,
            SourceForm::Bare => 0,
        };
        let path = self.key_path(origin)?;
        self.patch(origin.source, Patch::Remove { path, keep });
        Ok(())
    }

    pub fn add_entry(&mut self, module: ModuleId, node: &NodePath, key: &str, value: YamlFragment) {
        let entries = self.additions.entry((module, node.clone())).or_default();
        entries.push((key.to_owned(), value));
    }

    pub fn add_property(&mut self, module: ModuleId, node: &NodePath, property: &NewProperty) {
        self.add_entry(module, node, &property.name, render::property(property));
    }

    /// Adds `.meta:delete: true`.
    pub fn add_deletion(&mut self, module: ModuleId, node: &NodePath) {
        self.add_entry(module, node, key::DELETE, render::yes());
    }

    pub fn patched_text(&self, source: &Source, patches: Vec<Patch>) -> Result<String> {
        let style = || self.style_near(source.id.module(), &source.path);
        yaml::apply_patches(
            source.text(),
            self.documents.get(&source.id),
            patches,
            &style,
        )
        .map_err(|error| located_error(source, error))
    }

    pub fn finish(mut self, new_files: NewFiles) -> Result<Vec<FileChange>> {
        let mut changes = std::mem::take(&mut self.copied_files);
        for (id, patches) in std::mem::take(&mut self.patches) {
            let source = self.source(id);
            let removes_entries = patches
                .iter()
                .any(|patch| matches!(patch, Patch::Remove { .. }));
            let text = self.patched_text(source, patches)?;
            let may_go = !source.must_keep_its_path && (self.deletes_nodes || !text.contains('#'));
            if removes_entries && may_go && defines_nothing(&text) {
                changes.push(FileChange::Removed(id));
            } else if text != source.text() {
                let moved_to = self.file_renames.remove(&id);
                changes.push(FileChange::Changed {
                    source: id,
                    text,
                    moved_to,
                });
            }
        }
        let mut habits = FxHashMap::default();
        for ((module, path), roots) in new_files {
            let text = self.text_of_new_file(module, &path, roots, &mut habits);
            changes.push(FileChange::Created { module, path, text });
        }
        Ok(changes)
    }

    /// Finding a folder's habits goes through all sources, so `habits` keeps them for its other new files.
    fn text_of_new_file(
        &self,
        module: ModuleId,
        file: &Path,
        roots: Entries,
        habits: &mut FxHashMap<(ModuleId, PathBuf), (YamlStyle, SourceForm)>,
    ) -> String {
        let (style, form) = match self.originals_of_new_files.get(file) {
            Some(original) => (YamlStyle::of_texts([original.text()]), original.form),
            None => *habits
                .entry((module, file.with_file_name("")))
                .or_insert_with(|| (self.style_near(module, file), self.form_near(module, file))),
        };
        let roots = YamlFragment::Map(roots);
        let document = match form {
            SourceForm::Wrapped => {
                YamlFragment::entry(key::DEFINITIONS, YamlFragment::entry(key::CONFIG, roots))
            }
            SourceForm::Bare | SourceForm::Export => roots,
        };
        document.to_document(&style)
    }

    fn style_near(&self, module: ModuleId, file: &Path) -> YamlStyle {
        YamlStyle::of_texts(self.sources_near(module, file).map(|source| source.text()))
    }

    fn form_near(&self, module: ModuleId, file: &Path) -> SourceForm {
        if self.placement.module(module).layout == ModuleLayout::Standard {
            return SourceForm::Wrapped;
        }
        let nearest = self.sources_near(module, file).next();
        nearest.map_or(SourceForm::Wrapped, |source| source.form)
    }

    /// Some of the project's security files, nearest first.
    fn sources_near(&self, module: ModuleId, file: &Path) -> impl Iterator<Item = &'s Source> {
        let config = self.placement.config();
        let in_project = config
            .sources()
            .filter(|source| source.bears_on_security && config.module_of(source.id).is_writable());
        let in_module = in_project
            .clone()
            .filter(move |source| source.id.module() == module);
        let in_folder = in_module
            .clone()
            .filter(move |source| source.path.parent() == file.parent());
        in_folder
            .take(STYLE_SAMPLE)
            .chain(in_module.take(STYLE_SAMPLE))
            .chain(in_project.take(STYLE_SAMPLE))
    }
}

fn located_error(source: &Source, error: yaml::TextError) -> PlanError {
    let location = Location {
        file: source.path.clone(),
        at: error.at,
    };
    PlanError::new(format!("{location}: {}", error.message))
}

/// Whether a text is no more than `definitions: {config: {}}`.
fn defines_nothing(text: &str) -> bool {
    // This spares parsing a large file again.
    if !text.contains("{}") {
        return false;
    }
    let Ok(Some(root)) = yaml::parse(text) else {
        return false;
    };
    let mut node = &root;
    for wrapper in [key::DEFINITIONS, key::CONFIG] {
        match node.entries() {
            Some([only]) if only.name() == wrapper => node = &only.value,
            _ => break,
        }
    }
    matches!(node.entries(), Some([]))
}
