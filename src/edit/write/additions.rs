//! Puts the entries that an edit adds into definitions and files.

use std::collections::BTreeMap;

use super::destination::{Destination, DestinationFinder, is_part_of_item};
use super::writer::{Entries, NewFiles, Writer};
use crate::edit::Result;
use crate::hcm::{ModuleId, NodePath, SourceForm, SourceId, key};
use crate::yaml::{KeyPath, YamlFragment};

impl Writer<'_> {
    /// Makes patches of the additions that go to files which exist, and returns the others.
    pub fn place_additions(&mut self) -> Result<NewFiles> {
        self.nest_additions_in_their_parents();
        let mut by_mapping: BTreeMap<(SourceId, KeyPath), Entries> = BTreeMap::new();
        let mut new_files = NewFiles::new();
        let mut finder = DestinationFinder::new(self.placement);
        for ((module, path), entries) in std::mem::take(&mut self.additions) {
            let destination = match self.destinations_of_copies.remove(&(module, path.clone())) {
                Some(destination) => destination,
                None => finder.find(module, &path, &mut self.file_names)?,
            };
            let root_key = self
                .placement
                .module(module)
                .written_path(&path)
                .to_string();
            match destination {
                Destination::Definition { definition, below } => {
                    let mapping = (definition.origin.source, self.key_path(definition.origin)?);
                    insert_nested(by_mapping.entry(mapping).or_default(), &below, entries);
                }
                Destination::File(source) => {
                    let wrapper = match source.form {
                        SourceForm::Wrapped => {
                            vec![key::DEFINITIONS.to_owned(), key::CONFIG.to_owned()]
                        }
                        SourceForm::Bare | SourceForm::Export => KeyPath::new(),
                    };
                    let roots = by_mapping.entry((source.id, wrapper)).or_default();
                    roots.push((root_key, YamlFragment::Map(entries)));
                }
                Destination::NewFile(file) => {
                    let roots = new_files.entry((module, file)).or_default();
                    roots.push((root_key, YamlFragment::Map(entries)));
                }
            }
        }
        for ((source, mapping), entries) in by_mapping {
            for (key, value) in entries {
                let mut path = mapping.clone();
                path.push(key);
                self.set(source, path, value);
            }
        }
        Ok(new_files)
    }

    /// Goes deepest first, so that a node takes its own new children along.
    fn nest_additions_in_their_parents(&mut self) {
        let nodes: Vec<_> = self.additions.keys().cloned().collect();
        for (module, path) in nodes.into_iter().rev() {
            let Some(parent) = path.parent() else {
                continue;
            };
            let parent = (module, parent);
            let goes_with_parent =
                self.additions.contains_key(&parent) && is_part_of_item(&self.placement, &path);
            let must_nest = goes_with_parent || self.site_amends_core_node(module, &path);
            if !must_nest || self.placement.definition_in(module, &path).is_some() {
                continue;
            }
            let key = format!("/{}", path.name());
            let entries = self.additions.remove(&(module, path)).unwrap_or_default();
            let siblings = self.additions.entry(parent).or_default();
            let first_child = siblings.iter().position(|(key, _)| key.starts_with('/'));
            siblings.insert(
                first_child.unwrap_or(siblings.len()),
                (key, YamlFragment::Map(entries)),
            );
        }
    }

    /// A site module may amend a core node only from a definition that is rooted above it.
    fn site_amends_core_node(&self, module: ModuleId, path: &NodePath) -> bool {
        let is_core = |module| self.placement.module(module).site.is_none();
        !is_core(module) && self.placement.creator_of(path).is_some_and(is_core)
    }
}

/// Adds entries below a line of child nodes, and makes those that are missing.
fn insert_nested(mapping: &mut Entries, below: &[String], entries: Entries) {
    let Some((name, deeper)) = below.split_first() else {
        mapping.extend(entries);
        return;
    };
    let key = format!("/{name}");
    // Additions come in order of path, so a node has no entry before its own turn, and the nodes above it are near
    // the end. Searching for each of thousands of new users would take long.
    let above = (!deeper.is_empty()).then(|| mapping.iter_mut().rfind(|(known, _)| *known == key));
    if let Some((_, YamlFragment::Map(child))) = above.flatten() {
        insert_nested(child, deeper, entries);
    } else {
        let mut child = Entries::new();
        insert_nested(&mut child, deeper, entries);
        mapping.push((key, YamlFragment::Map(child)));
    }
}
