//! Finds sources that git ignores and the checkout lacks. A build writes them, and they may define what seems undefined.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use regex::Regex;
use rustc_hash::FxHashSet;

use crate::check::MissingGeneratedSource;
use crate::hcm::Config;
use crate::project::files::{CONFIG_FOLDER, maven_folder, read_limited};

/// A bare file name in a `.gitignore` above the module is taken for a source only with one of these words in it.
const SECURITY_WORDS: [&str; 5] = ["group", "role", "domain", "security", "generated"];

/// Returns the patterns as the `.gitignore` files write them, with paths from the project's root. It leaves out
/// those about a source whose template is known.
pub fn absent_ignored_sources(
    root: &Path,
    config: &Config,
    generated: &[MissingGeneratedSource],
) -> Vec<String> {
    let mut module_folders = Vec::new();
    let mut source_folders = FxHashSet::default();
    for module in config.modules.iter().filter(|module| module.is_writable()) {
        module_folders.extend(module.sources_folder.parent().map(maven_folder));
        source_folders.insert(&*module.sources_folder);
    }
    let mut own_sources = Vec::new();
    for source in generated {
        own_sources.push(source.path.to_string_lossy());
    }
    for source in config.sources() {
        if config.module_of(source.id).is_writable() {
            own_sources.push(source.path.to_string_lossy());
            if source.bears_on_security {
                source_folders.extend(source.path.parent());
            }
        }
    }

    let folders: BTreeSet<&Path> = source_folders
        .into_iter()
        .flat_map(Path::ancestors)
        .collect();
    let mut absent = Vec::new();
    for folder in folders {
        let Ok(bytes) = read_limited(&root.join(folder).join(".gitignore")) else {
            continue;
        };
        let is_in_module = module_folders
            .iter()
            .any(|module| folder.starts_with(module));
        for pattern in String::from_utf8_lossy(&bytes).lines().map(str::trim_end) {
            if let Some(path) = source_named_by(pattern, folder, is_in_module)
                && let Some(regex) = regex_for(pattern, folder)
                && !own_sources.iter().any(|source| regex.is_match(source))
            {
                absent.push(path.to_string_lossy().into_owned());
            }
        }
    }
    absent
}

/// The pattern as a path from the project's root, if it seems to be about sources.
fn source_named_by(pattern: &str, folder: &Path, is_in_module: bool) -> Option<PathBuf> {
    let path = folder.join(pattern.trim_start_matches('/'));
    let is_build_output = path.iter().any(|part| part == "target");
    if pattern.is_empty() || pattern.starts_with(['#', '!']) || is_build_output {
        return None;
    }
    let name = path.file_name()?.to_str()?;
    let is_yaml = name.ends_with(".yaml");
    let is_source = if path.parent()?.iter().any(|part| part == CONFIG_FOLDER) {
        is_yaml || !name.contains('.')
    } else {
        let is_about_security = SECURITY_WORDS.iter().any(|word| name.contains(word));
        is_yaml && !pattern.contains('/') && (is_in_module || is_about_security)
    };
    is_source.then_some(path)
}

/// Matches the paths that the pattern covers.
fn regex_for(pattern: &str, folder: &Path) -> Option<Regex> {
    let pattern = pattern.trim_end_matches('/');
    let any_depth = if pattern.contains('/') { "" } else { "**/" };
    let glob = folder.join(format!("{any_depth}{}", pattern.trim_start_matches('/')));
    let regex = regex::escape(glob.to_str()?)
        .replace(r"\*\*/", "(.*/)?")
        .replace(r"\*", "[^/]*")
        .replace(r"\?", "[^/]");
    Regex::new(&format!("^{regex}(/|$)")).ok()
}
