//! Makes the names and comments of a team's files follow its word, when it is cloned or renamed.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::file_names::free_file_name;
use super::nodes::defines_only;
use super::writer::{FileChange, FileForCopy, Writer};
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
    let mut planned = Vec::new();
    for source in config.sources() {
        if !is_touched(&source.path) || source.must_keep_its_path {
            continue;
        }
        let path = path_with_new_word(config, source, rewording);
        let (Some(folder), Some(stem)) = (path.parent(), stem_of(&path)) else {
            continue;
        };
        let moved_to =
            (path != source.path).then(|| free_file_name(config, folder, stem, &planned));
        // A file that is named for its node has got the new word already.
        if moved_to.is_some() || TeamWord::new(&rewording.new, []).is_in(stem) {
            planned.extend(moved_to.clone());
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
        let outermost = self.outermost_definitions(&copy.from);
        let source_ids = outermost
            .iter()
            .map(|outer| outer.definition.origin.source)
            .dedup();
        let sources: Vec<_> = source_ids.map(|id| self.source(id)).collect();
        if !self.can_copy_as_text(copy, &sources) {
            self.file_for_copy = self.choose_file_for_copy(copy, rewording);
            return self.copy_node(copy);
        }
        for source in sources {
            let mut patches = Vec::new();
            for outer in &outermost {
                if outer.definition.origin.source == source.id {
                    patches.push(self.key_rename(outer, copy)?);
                }
            }
            let text = self.patched_text(source, patches)?;
            self.copied_files.push(FileChange::Created {
                module: source.id.module(),
                path: self.new_file_for(source, copy, rewording),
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

    /// The counterpart of the file that creates the original, if that is a root definition.
    fn choose_file_for_copy(
        &self,
        copy: &MoveOrCopy,
        rewording: &WordReplacement,
    ) -> Option<FileForCopy<'s>> {
        let first = self.placement.node(&copy.from)?.definitions.first()?;
        let original = self.source(first.origin.source);
        if !first.is_root || !self.can_have_sibling_file(original) {
            return None;
        }
        let file = if defines_only(original, &copy.from) {
            self.new_file_for(original, copy, rewording)
        } else {
            path_with_new_word(self.placement.config(), original, rewording)
        };
        Some(FileForCopy {
            node: copy.to.clone(),
            file,
            original,
        })
    }

    /// If the path of the original lacks the word, the new file is named for the copy.
    fn new_file_for(
        &self,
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
        free_file_name(config, path.parent().unwrap_or(&path), stem, [])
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
