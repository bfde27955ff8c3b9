//! The names of the files and folders in a brXM project, and what a path says by itself.

use std::path::{Component, Path, PathBuf};

pub const MODULE_DESCRIPTOR: &str = "hcm-module.yaml";
pub const SITE_DESCRIPTOR: &str = "hcm-site.yaml";
pub const CONFIG_FOLDER: &str = "hcm-config";
pub const CONTENT_FOLDER: &str = "hcm-content";
pub const POM: &str = "pom.xml";
pub const MAVEN_RESOURCES: &str = "src/main/resources";

/// It ignores case, and unlike `Path::extension` it takes `.yaml` for a name with that extension.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    let name = path.as_os_str().as_encoded_bytes();
    let Some(dot) = name.len().checked_sub(extension.len() + 1) else {
        return false;
    };
    name[dot] == b'.' && name[dot + 1..].eq_ignore_ascii_case(extension.as_bytes())
}

/// Only these are sources for brXM.
pub fn is_yaml(path: &Path) -> bool {
    has_extension(path, "yaml")
}

pub fn is_yaml_or_yml(path: &Path) -> bool {
    is_yaml(path) || has_extension(path, "yml")
}

pub fn is_yaml_or_pom(path: &Path) -> bool {
    is_yaml_or_yml(path) || path.ends_with(POM)
}

pub fn is_hidden(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default();
    name.as_encoded_bytes().starts_with(b".")
}

/// The last part of a path as text, which is empty if there is none.
pub fn file_name_of(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    name.to_string_lossy().into_owned()
}

/// Essentials, brXM's setup tool, is a war of its own, whose jars never reach the repository.
pub fn is_essentials(webapp: &Path) -> bool {
    file_name_of(webapp).ends_with("essentials")
}

/// The folder that people know a module by: the one with its pom, if it has Maven's layout.
pub fn maven_folder(module: &Path) -> &Path {
    if module.ends_with(MAVEN_RESOURCES) {
        module.ancestors().nth(3).unwrap_or(module)
    } else {
        module
    }
}

/// The path without `.`, and with `..` only at its start. Links are not followed.
pub fn normalised(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        if part == Component::ParentDir && plain.file_name().is_some() {
            plain.pop();
        } else if part != Component::CurDir {
            plain.push(part);
        }
    }
    plain
}

/// How many leading folders two paths share.
pub fn common_depth(one: &Path, other: &Path) -> usize {
    let pairs = one.iter().zip(other);
    pairs.take_while(|(one, other)| one == other).count()
}

/// The paths of all that a folder holds. A folder that cannot be listed holds nothing.
pub fn children_of(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = folder.read_dir().into_iter().flatten();
    entries.flatten().map(|entry| entry.path())
}

/// Whether a folder outside `hcm-config` holds build output, tests, content or a tool's own files.
pub fn is_skipped(folder: &Path) -> bool {
    const SKIPPED: [&str; 4] = ["target", "node_modules", CONTENT_FOLDER, "src/test"];
    is_hidden(folder) || SKIPPED.iter().any(|name| folder.ends_with(name))
}

/// Whether the listing of a project would have this file.
pub fn is_listed(file: &Path) -> bool {
    let folders: Vec<&Path> = file.ancestors().skip(1).collect();
    let from_root = folders.into_iter().rev();
    let mut outside_config = from_root.take_while(|folder| !folder.ends_with(CONFIG_FOLDER));
    is_yaml_or_pom(file) && !outside_config.any(is_skipped)
}
