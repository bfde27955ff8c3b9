//! Names the files that an edit creates or renames.

use std::path::{Path, PathBuf};

use itertools::Itertools;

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

/// A path that differs from every source and every planned file in more than letter case, so that
/// any checkout can hold them all.
pub fn free_file_name<'a>(
    config: &'a Config,
    folder: &Path,
    node_name: &str,
    planned: impl IntoIterator<Item = &'a PathBuf>,
) -> PathBuf {
    let mut taken: Vec<_> = config.sources().map(|source| &source.path).collect();
    taken.extend(planned);
    let stem = file_stem(node_name);
    let mut file = folder.join(format!("{stem}.yaml"));
    let mut number = 1;
    while taken
        .iter()
        .any(|other| other.as_os_str().eq_ignore_ascii_case(&file))
    {
        number += 1;
        file = folder.join(format!("{stem}-{number}.yaml"));
    }
    file
}
