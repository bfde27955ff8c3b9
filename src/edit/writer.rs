//! Collects patches by source, and new entries by node, and turns them into the new text of files.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::files::{self, Home};
use super::placement::Placement;
use super::{PlanError, Result, impossible};
use crate::hcm::{Form, Location, ModuleId, NodePath, Origin, Property, Source, SourceId, key};
use crate::yaml::{self, Fragment, KeyPath, Patch, Style};

pub type Entries = Vec<(String, Fragment)>;

/// The new state of one file.
pub enum Outcome {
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

/// A property as it is written.
pub struct Written {
    pub source: SourceId,
    pub path: KeyPath,
    /// Whether it is a mapping with `value` and its companions.
    pub is_described: bool,
}

impl Written {
    pub fn detail(&self, key: &str) -> KeyPath {
        self.path.iter().cloned().chain([key.to_owned()]).collect()
    }

    pub fn value(&self) -> KeyPath {
        if self.is_described {
            self.detail(key::VALUE)
        } else {
            self.path.clone()
        }
    }
}

/// The file for a copy, and the one whose style it takes.
pub struct Pattern<'s> {
    pub node: NodePath,
    pub source: &'s Source,
    pub file: PathBuf,
}

pub struct Writer<'s> {
    pub placement: Placement<'s>,
    documents: FxHashMap<SourceId, yaml::Node<'s>>,
    patches: BTreeMap<SourceId, Vec<Patch>>,
    /// What to add to a node's definition in a module, which may have none yet.
    additions: BTreeMap<(ModuleId, NodePath), Entries>,
    pub file_renames: FxHashMap<SourceId, PathBuf>,
    pub copied_files: Vec<Outcome>,
    pub pattern: Option<Pattern<'s>>,
    /// Whether the edit deletes nodes, so that a file which held only those goes with its comments.
    pub deletes_nodes: bool,
}

impl<'s> Writer<'s> {
    pub fn new(placement: Placement<'s>) -> Self {
        let (documents, patches, additions, file_renames, copied_files) = Default::default();
        Self {
            placement,
            documents,
            patches,
            additions,
            file_renames,
            copied_files,
            pattern: None,
            deletes_nodes: false,
        }
    }

    pub fn is_writable(&self, origin: Origin) -> bool {
        self.placement.may_change(origin)
    }

    fn document(&mut self, id: SourceId) -> Result<&yaml::Node<'s>> {
        let source = self.placement.config().source(id);
        Ok(match self.documents.entry(id) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                match yaml::parse(source.text()).map_err(|error| failure(source, error))? {
                    Some(root) => entry.insert(root),
                    None => return impossible(format!("{} is empty", source.path.display())),
                }
            }
        })
    }

    pub fn key_path(&mut self, origin: Origin) -> Result<KeyPath> {
        let place = self.placement.config().locate(origin);
        let found = self.document(origin.source)?.path_to(origin.at);
        found.ok_or_else(|| {
            PlanError(format!(
                "{place}: this is reached through an alias; edit it by hand"
            ))
        })
    }

    pub fn written(&mut self, property: &Property) -> Result<Written> {
        let (source, path) = (property.origin.source, self.key_path(property.origin)?);
        let value = path
            .iter()
            .try_fold(self.document(source)?, |node, key| node.get(key));
        Ok(Written {
            is_described: value.is_some_and(|value| value.entries().is_some()),
            source,
            path,
        })
    }

    pub fn patch(&mut self, source: SourceId, patch: Patch) {
        self.patches.entry(source).or_default().push(patch);
    }

    pub fn set(&mut self, source: SourceId, path: KeyPath, value: Fragment) {
        let ahead_of: &[_] = match path.last().map(String::as_str) {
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

    /// Removes an entry, and the definitions that held nothing else.
    pub fn remove(&mut self, origin: Origin) -> Result<()> {
        let keep = match self.placement.config().source(origin.source).form {
            Form::Wrapped => 2,
            Form::Export => 1,
            Form::Bare => 0,
        };
        let path = self.key_path(origin)?;
        self.patch(origin.source, Patch::Remove { path, keep });
        Ok(())
    }

    pub fn add_entry(&mut self, module: ModuleId, node: &NodePath, entry: (String, Fragment)) {
        self.additions
            .entry((module, node.clone()))
            .or_default()
            .push(entry);
    }

    /// A site module may amend a core node only from a definition that is rooted above it.
    fn must_nest(&self, module: ModuleId, path: &NodePath) -> bool {
        let is_core = |module| self.placement.module(module).site.is_none();
        !is_core(module)
            && self
                .placement
                .node(path)
                .and_then(|node| node.origin())
                .is_some_and(|it| is_core(it.module()))
    }

    /// Gives every addition a home: a definition, a file that exists, or a new file.
    fn place_additions(&mut self) -> Result<BTreeMap<(ModuleId, PathBuf), Entries>> {
        let mut additions = std::mem::take(&mut self.additions);
        // Deepest first, so that what is new nests in its new parent.
        for (module, path) in additions.keys().rev().cloned().collect::<Vec<_>>() {
            let parent = path.parent().map(|parent| (module, parent));
            let is_new_part = |parent: &_| {
                additions.contains_key(parent) && files::is_part_of_item(&self.placement, &path)
            };
            if let Some(parent) =
                parent.filter(|it| is_new_part(it) || self.must_nest(module, &path))
                && self.placement.definition_in(module, &path).is_none()
                && let Some(entries) = additions.remove(&(module, path.clone()))
            {
                let siblings = additions.entry(parent).or_default();
                let first_child = siblings
                    .iter()
                    .position(|(key, _)| key.starts_with('/'))
                    .unwrap_or(siblings.len());
                siblings.insert(
                    first_child,
                    (format!("/{}", path.name()), Fragment::Map(entries)),
                );
            }
        }
        let mut anchored: BTreeMap<(SourceId, KeyPath), Entries> = BTreeMap::new();
        let mut new_files: BTreeMap<_, Entries> = BTreeMap::new();
        let mut finder = files::Finder::new(self.placement);
        for ((module, path), entries) in additions {
            let root_key = self
                .placement
                .module(module)
                .written_path(&path)
                .to_string();
            let pattern = self
                .pattern
                .as_ref()
                .filter(|it| it.node == path && it.source.id.module() == module);
            let home = match pattern {
                Some(Pattern { file, .. }) => {
                    let existing = self
                        .placement
                        .config()
                        .sources()
                        .find(|source| source.path == *file);
                    existing.map_or_else(|| Home::NewFile(file.clone()), Home::File)
                }
                None => finder.home(module, &path)?,
            };
            match home {
                Home::Definition(definition, below) => {
                    let place = (definition.origin.source, self.key_path(definition.origin)?);
                    nest(anchored.entry(place).or_default(), &below, entries);
                }
                Home::File(source) => {
                    let wrapper = [key::DEFINITIONS, key::CONFIG].map(str::to_owned).to_vec();
                    let place = (
                        source.id,
                        if source.form == Form::Wrapped {
                            wrapper
                        } else {
                            Vec::new()
                        },
                    );
                    anchored
                        .entry(place)
                        .or_default()
                        .push((root_key, Fragment::Map(entries)));
                }
                Home::NewFile(file) => {
                    let roots = new_files.entry((module, file)).or_default();
                    roots.push((root_key, Fragment::Map(entries)));
                }
            }
        }
        for ((source, holder), entries) in anchored {
            for (key, value) in entries {
                self.set(source, holder.iter().cloned().chain([key]).collect(), value);
            }
        }
        Ok(new_files)
    }

    pub fn patched(&self, source: &Source, patches: Vec<Patch>) -> Result<String> {
        let neighbours =
            || files::style_near(self.placement.config(), source.id.module(), &source.path).0;
        yaml::apply(
            source.text(),
            self.documents.get(&source.id),
            patches,
            &neighbours,
        )
        .map_err(|error| failure(source, error))
    }

    pub fn finish(mut self) -> Result<Vec<Outcome>> {
        let new_files = self.place_additions()?;
        let (config, mut outcomes) = (
            self.placement.config(),
            std::mem::take(&mut self.copied_files),
        );
        for (id, patches) in std::mem::take(&mut self.patches) {
            let source = config.source(id);
            let removes = patches
                .iter()
                .any(|patch| matches!(patch, Patch::Remove { .. }));
            let text = self.patched(source, patches)?;
            if removes
                && !source.must_stay
                && holds_nothing(&text)
                && (self.deletes_nodes || !text.contains('#'))
            {
                outcomes.push(Outcome::Removed(id));
            } else if text != source.text() {
                outcomes.push(Outcome::Changed {
                    source: id,
                    text,
                    moved_to: self.file_renames.remove(&id),
                });
            }
        }
        for ((module, path), roots) in new_files {
            let (style, form) = match self.pattern.as_ref().filter(|pattern| pattern.file == path) {
                Some(Pattern { source, .. }) => (Style::of_texts([source.text()]), source.form),
                None => files::style_near(config, module, &path),
            };
            let document = match form {
                Form::Wrapped => Fragment::entry(
                    key::DEFINITIONS,
                    Fragment::entry(key::CONFIG, Fragment::Map(roots)),
                ),
                Form::Bare | Form::Export => Fragment::Map(roots),
            };
            outcomes.push(Outcome::Created {
                module,
                path,
                text: document.document(&style),
            });
        }
        Ok(outcomes)
    }
}

fn failure(source: &Source, error: yaml::Error) -> PlanError {
    PlanError(format!(
        "{}: {}",
        Location {
            file: source.path.clone(),
            at: error.at
        },
        error.message
    ))
}

fn nest(into: &mut Entries, below: &[String], entries: Entries) {
    let Some((name, deeper)) = below.split_first() else {
        return into.extend(entries);
    };
    let key = format!("/{name}");
    if !into.iter().any(|(known, _)| *known == key) {
        into.push((key.clone(), Fragment::Map(Vec::new())));
    }
    if let Some((_, Fragment::Map(inner))) = into.iter_mut().find(|(known, _)| *known == key) {
        nest(inner, deeper, entries);
    }
}

/// Whether a text is only empty mappings, one inside the other.
fn holds_nothing(text: &str) -> bool {
    fn is_hollow(node: &yaml::Node<'_>, keys: &[&str]) -> bool {
        match (node.entries(), keys.split_first()) {
            (Some([]), _) => true,
            (Some([only]), Some((key, deeper))) => {
                only.name() == *key && is_hollow(&only.value, deeper)
            }
            _ => false,
        }
    }
    text.contains("{}")
        && yaml::parse(text).is_ok_and(|root| {
            root.is_some_and(|it| is_hollow(&it, &[key::DEFINITIONS, key::CONFIG]))
        })
}
