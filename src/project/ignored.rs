//! Sources that git ignores and the checkout lacks. A build writes them, and they may define what seems undefined.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use itertools::Itertools;

use super::files::{SOURCES, maven_folder, read_limited};
use crate::hcm::Config;

/// A bare file name in a `.gitignore` above the module is taken for a source only with one of these in it.
const TELLING_WORDS: [&str; 5] = ["group", "role", "domain", "security", "generated"];

/// As the `.gitignore` files write them, from the project's root.
pub fn absent_ignored_sources(root: &Path, config: &Config) -> Vec<String> {
    let own = || {
        config
            .sources()
            .filter(|source| config.module_of(source.id).is_writable())
    };
    let modules = config
        .modules
        .iter()
        .filter(|module| module.is_writable())
        .map(|module| &*module.sources_folder);
    let holding = own()
        .filter(|source| source.bears_on_security)
        .filter_map(|source| source.path.parent());
    let distinct: FxHashSet<_> = modules
        .clone()
        .chain(holding)
        .map(Path::as_os_str)
        .collect();
    let folders = distinct
        .into_iter()
        .flat_map(|folder| Path::new(folder).ancestors())
        .sorted()
        .dedup()
        .collect::<Vec<_>>();
    let mut absent = Vec::new();
    for folder in folders {
        let Ok(bytes) = read_limited(&root.join(folder).join(".gitignore")) else {
            continue;
        };
        let is_in_module = modules
            .clone()
            .filter_map(Path::parent)
            .any(|it| folder.starts_with(maven_folder(it)));
        for pattern in String::from_utf8_lossy(&bytes).lines().map(str::trim_end) {
            let Some(path) = source_pattern(folder, pattern, is_in_module) else {
                continue;
            };
            let Some(matcher) = matcher(folder, pattern) else {
                continue;
            };
            if !own().any(|source| matcher.is_match(&source.path.to_string_lossy())) {
                absent.push(path.to_string_lossy().into_owned());
            }
        }
    }
    absent
}

fn source_pattern(folder: &Path, pattern: &str, is_in_module: bool) -> Option<PathBuf> {
    let path = folder.join(pattern.trim_start_matches('/'));
    let name = path.file_name()?.to_str()?;
    let is_yaml = name.ends_with(".yaml");
    let names_source = match path.parent()?.iter().any(|part| part == SOURCES) {
        true => is_yaml || !name.contains('.'),
        false if pattern.contains('/') => false,
        false => is_yaml && (is_in_module || TELLING_WORDS.iter().any(|word| name.contains(word))),
    };
    let is_built = path.iter().any(|part| part == "target");
    (names_source && !is_built && !pattern.is_empty() && !pattern.starts_with(['#', '!']))
        .then_some(path)
}

/// For the paths that the pattern covers.
fn matcher(folder: &Path, pattern: &str) -> Option<regex::Regex> {
    let pattern = pattern.trim_end_matches('/');
    let any_depth = if pattern.contains('/') { "" } else { "**/" };
    let glob = folder.join(format!("{any_depth}{}", pattern.trim_start_matches('/')));
    let escaped = regex::escape(glob.to_str()?);
    let wild = escaped
        .replace(r"\*\*/", "(.*/)?")
        .replace(r"\*", "[^/]*")
        .replace(r"\?", "[^/]");
    regex::Regex::new(&format!("^{wild}(/|$)")).ok()
}
