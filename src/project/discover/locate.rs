//! Finds the project that a path, or the current folder, belongs to.

use std::path::{Path, PathBuf};

use crate::project::error::{Result, in_file};
use crate::project::files::{CONFIG_FOLDER, MAVEN_RESOURCES, MODULE_DESCRIPTOR, POM, children_of};
use crate::project::settings::SETTINGS_FILE;

/// The folder in which brXM's archetype keeps the modules.
const REPOSITORY_DATA: &str = "repository-data";

pub struct ProjectLocation {
    pub root: PathBuf,
    /// The name of the file in `root`, if only that one is opened.
    pub single_file: Option<PathBuf>,
}

pub fn locate(given: Option<&Path>) -> Result<ProjectLocation> {
    let path = match given {
        Some(given) => given.canonicalize().map_err(in_file(given))?,
        None => std::env::current_dir().map_err(in_file(Path::new(".")))?,
    };
    if !path.is_dir() {
        return Ok(ProjectLocation {
            root: path.parent().unwrap_or(&path).to_owned(),
            single_file: path.file_name().map(PathBuf::from),
        });
    }
    // Part of a project is never opened alone: an edit there could repeat a definition that lies outside it.
    let root = if given.is_none() || is_part_of_project(&path) {
        project_around(&path).unwrap_or(&path)
    } else {
        &path
    };
    Ok(ProjectLocation {
        root: root.to_owned(),
        single_file: None,
    })
}

fn is_part_of_project(path: &Path) -> bool {
    let is_in_config_folder = path.ancestors().skip(1).any(|folder| {
        folder.join(MODULE_DESCRIPTOR).is_file() && path.starts_with(folder.join(CONFIG_FOLDER))
    });
    let is_in_repository_data = path.iter().any(|part| part == REPOSITORY_DATA);
    is_in_config_folder || (is_in_repository_data && !is_project_root(path))
}

fn is_project_root(folder: &Path) -> bool {
    folder.join(SETTINGS_FILE).is_file() || folder.join(REPOSITORY_DATA).is_dir()
}

fn is_in_build(folder: &Path) -> bool {
    is_project_root(folder) || folder.join(POM).is_file()
}

/// The search for a project never goes above such a folder.
fn is_checkout_top(folder: &Path) -> bool {
    folder.join(".git").exists() || folder.join(SETTINGS_FILE).is_file()
}

fn is_module(folder: &Path) -> bool {
    let in_resources = folder.join(MAVEN_RESOURCES).join(MODULE_DESCRIPTOR);
    folder.join(MODULE_DESCRIPTOR).is_file() || in_resources.is_file()
}

fn holds_modules(folder: &Path) -> bool {
    children_of(folder).any(|child| is_module(&child))
}

fn project_around(start: &Path) -> Option<&Path> {
    let mut folders: Vec<&Path> = start.ancestors().collect();
    let top = folders.iter().position(|folder| is_checkout_top(folder));
    if let Some(top) = top {
        folders.truncate(top + 1);
    }
    if let Some(root) = build_root(&folders).or_else(|| module_root(&folders)) {
        return Some(root);
    }
    // Outside a checkout, a folder further up that has modules is likely to be unrelated.
    if top.is_none() {
        folders.truncate(1);
    }
    folders.into_iter().find(|folder| holds_modules(folder))
}

/// The top of the Maven build. `folders` go from the start upwards.
fn build_root<'p>(folders: &[&'p Path]) -> Option<&'p Path> {
    let first = folders.iter().position(|folder| is_in_build(folder))?;
    let folders = &folders[first..];
    let levels = folders.iter().take_while(|folder| is_in_build(folder));
    let outermost_level = levels.count().checked_sub(1);
    // A level of the build may lack a pom of its own.
    let nearest_root = folders.iter().position(|folder| is_project_root(folder));
    Some(folders[outermost_level.max(nearest_root)?])
}

/// The outermost module, or its parent folder if that holds more modules or is the top of the checkout.
fn module_root<'p>(folders: &[&'p Path]) -> Option<&'p Path> {
    let index = folders.iter().rposition(|folder| is_module(folder))?;
    let module = folders[index];
    let Some(&parent) = folders.get(index + 1) else {
        return Some(module);
    };
    let has_sibling = children_of(parent).any(|other| other != module && is_module(&other));
    if has_sibling || is_checkout_top(parent) {
        Some(parent)
    } else {
        Some(module)
    }
}
