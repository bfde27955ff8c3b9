//! Makes the names and comments of a team's files follow its word, when it is cloned or renamed.

use std::path::{Path, PathBuf};

use super::destination::Destination;
use super::file_names::FileNames;
use super::nodes::defines_only;
use super::writer::{FileChange, Writer};
use crate::edit::change_set::MoveOrCopy;
use crate::edit::placement::definitions_within;
use crate::edit::{Result, WordReplacement};
use crate::hcm::{Config, ModuleLayout, Source, SourceForm};
use crate::model::TeamWord;

/// Renames those files that the edit touched and that have the word in their name or folder, and
/// replaces the word in their comments.
pub fn rename_team_files(
    config: &Config,
    is_touched: impl Fn(&Path) -> bool,
    rewording: &WordReplacement,
) -> Vec<FileChange> {
    let mut changes = Vec::new();
    let mut file_names = FileNames::new(config);
    for source in config.sources() {
        if !is_touched(&source.path) || source.must_keep_its_path {
            continue;
        }
        let path = path_with_new_word(config, source, rewording);
        let (Some(folder), Some(stem)) = (path.parent(), stem_of(&path)) else {
            continue;
        };
        let moved_to = (path != source.path).then(|| file_names.take_free(folder, stem));
        // A file that is named for its node has got the new word already.
        if moved_to.is_some() || TeamWord::new(&rewording.new, []).is_in(stem) {
            changes.push(FileChange::Changed {
                source: source.id,
                text: with_new_word_in_comments(source.text(), rewording),
                moved_to,
            });
        }
    }
    changes
}

impl<'s> Writer<'s> {
    /// Files that hold nothing but the original are copied as text, with their layout and comments.
    pub fn copy_for_team(&mut self, copy: &MoveOrCopy, rewording: &WordReplacement) -> Result<()> {
        let source_ids = self.sources_defining(&copy.from).into_iter();
        let sources: Vec<_> = source_ids.map(|id| self.source(id)).collect();
        if !self.can_copy_as_text(copy, &sources) {
            self.choose_file_for_copy(copy, rewording)?;
            return self.copy_node(copy);
        }
        let outermost = self.outermost_definitions(&copy.from);
        for source in sources {
            let mut patches = Vec::new();
            for outer in &outermost {
                if outer.definition.origin.source == source.id {
                    patches.push(self.key_rename(outer, copy)?);
                }
            }
            let text = self.patched_text(source, patches)?;
            let path = self.new_file_for(source, copy, rewording);
            self.copied_files.push(FileChange::Created {
                module: source.id.module(),
                path,
                text: with_new_word_in_comments(&text, rewording),
            });
        }
        Ok(())
    }

    fn can_copy_as_text(&self, copy: &MoveOrCopy, sources: &[&Source]) -> bool {
        if self.placement.chosen_module.is_some() || !copy.replaced_properties.is_empty() {
            return false;
        }
        let files_suit = sources.iter().all(|source| {
            let module = self.placement.module(source.id.module());
            module.is_writable()
                && self.can_have_sibling_file(source)
                && defines_only(source, &copy.from)
        });
        let node = self.placement.node(&copy.from);
        let definitions = node
            .map(|node| definitions_within(node))
            .unwrap_or_default();
        let mut properties = definitions
            .iter()
            .flat_map(|definition| definition.properties.iter());
        let has_unique_value = properties.any(|property| {
            property.name == "jcr:uuid"
                || property.values().is_some_and(|values| values.is_indirect)
        });
        files_suit && !has_unique_value
    }

    fn can_have_sibling_file(&self, source: &Source) -> bool {
        self.placement.module(source.id.module()).layout != ModuleLayout::SingleFile
            && source.form != SourceForm::Export
    }

    /// Chooses the counterpart of the file that creates the original, if that is a root definition.
    fn choose_file_for_copy(
        &mut self,
        copy: &MoveOrCopy,
        rewording: &WordReplacement,
    ) -> Result<()> {
        let module = self.placement.module_beside(&copy.from)?;
        let node = self.placement.node(&copy.from);
        let Some(first) = node.and_then(|node| node.definitions.first()) else {
            return Ok(());
        };
        let original = self.source(first.origin.source);
        if !first.is_root || original.id.module() != module || !self.can_have_sibling_file(original)
        {
            return Ok(());
        }
        let destination = if defines_only(original, &copy.from) {
            Destination::NewFile(self.new_file_for(original, copy, rewording))
        } else {
            self.counterpart_of(original, rewording)
        };
        if let Destination::NewFile(file) = &destination {
            self.originals_of_new_files.insert(file.clone(), original);
        }
        self.destinations_of_copies
            .insert((module, copy.to.clone()), destination);
        Ok(())
    }

    /// The file with the new word in its path, which takes the copies of all nodes in the original.
    fn counterpart_of(
        &mut self,
        original: &'s Source,
        rewording: &WordReplacement,
    ) -> Destination<'s> {
        if let Some(known) = self.counterparts.get(&original.id) {
            return known.clone();
        }
        let config = self.placement.config();
        let path = path_with_new_word(config, original, rewording);
        let counterpart = if path == original.path {
            Destination::File(original)
        } else if let Some(existing) = config.sources().find(|source| source.path == path) {
            Destination::File(existing)
        } else {
            let folder = path.parent().unwrap_or(&path);
            let stem = stem_of(&path).unwrap_or_default();
            Destination::NewFile(self.file_names.take_free(folder, stem))
        };
        self.counterparts.insert(original.id, counterpart.clone());
        counterpart
    }

    /// If the path of the original lacks the word, the new file is named for the copy.
    fn new_file_for(
        &mut self,
        original: &Source,
        copy: &MoveOrCopy,
        rewording: &WordReplacement,
    ) -> PathBuf {
        let config = self.placement.config();
        let path = path_with_new_word(config, original, rewording);
        let stem = match stem_of(&path) {
            Some(stem) if path != original.path => stem,
            _ => copy.to.name(),
        };
        self.file_names
            .take_free(path.parent().unwrap_or(&path), stem)
    }
}

fn stem_of(path: &Path) -> Option<&str> {
    path.file_stem()?.to_str()
}

/// The word is replaced in the file's name and in the folders inside its module.
fn path_with_new_word(config: &Config, source: &Source, rewording: &WordReplacement) -> PathBuf {
    let top = &config.module_of(source.id).sources_folder;
    match source.path.strip_prefix(top).ok().and_then(Path::to_str) {
        Some(inside) => top.join(rewording.apply_to_name(inside)),
        None => source.path.clone(),
    }
}

fn with_new_word_in_comments(text: &str, rewording: &WordReplacement) -> String {
    let mut new_text = String::new();
    for line in text.split_inclusive('\n') {
        if line.trim_start().starts_with('#') {
            new_text.push_str(&rewording.apply_to_prose(line));
        } else {
            new_text.push_str(line);
        }
    }
    new_text
}
