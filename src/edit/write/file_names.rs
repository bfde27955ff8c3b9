//! Names the files that an edit creates or renames.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::hcm::Config;

const LONGEST_STEM: usize = 120;

/// A node's name as auto-export names its file, without the extension.
pub fn file_stem(node_name: &str) -> String {
    let is_separator = |c: char| c.is_whitespace() || c.is_control() || "<>:;\"|?*\\/".contains(c);
    let mut stem = node_name
        .split(is_separator)
        .filter(|part| !part.is_empty())
        .join("-");
    stem.truncate(stem.floor_char_boundary(LONGEST_STEM));
    match stem.trim_matches(['.', '-']) {
        "" => "node".to_owned(),
        trimmed => trimmed.to_owned(),
    }
}

/// Hands out paths that differ from every source, and from each other, in more than letter case,
/// so that any checkout can hold them all.
pub struct FileNames<'s> {
    config: &'s Config,
    /// In small letters. Most edits need no new name, so this is filled on first use.
    taken: Option<FxHashSet<String>>,
}

impl<'s> FileNames<'s> {
    pub fn new(config: &'s Config) -> Self {
        Self {
            config,
            taken: None,
        }
    }

    pub fn take_free(&mut self, folder: &Path, node_name: &str) -> PathBuf {
        let taken = self.taken.get_or_insert_with(|| {
            let sources = self.config.sources();
            sources
                .map(|source| in_small_letters(&source.path))
                .collect()
        });
        let stem = file_stem(node_name);
        let mut file = folder.join(format!("{stem}.yaml"));
        let mut number = 1;
        while !taken.insert(in_small_letters(&file)) {
            number += 1;
            file = folder.join(format!("{stem}-{number}.yaml"));
        }
        file
    }
}

/// macOS also takes `É` and `é` for the same letter.
fn in_small_letters(path: &Path) -> String {
    path.to_string_lossy().to_lowercase()
}
