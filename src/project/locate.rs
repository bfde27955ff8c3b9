//! Finds the project that a path, or the current folder, belongs to.

use std::path::{Path, PathBuf};

use super::files::{DESCRIPTOR, MAVEN_RESOURCES, POM, SOURCES};
use super::settings::SETTINGS;
use super::{Result, at};

/// The root folder, and the name of the file if only one is opened.
pub fn locate(given: Option<&Path>) -> Result<(PathBuf, Option<PathBuf>)> {
    let Some(given) = given else {
        let current = std::env::current_dir().map_err(at(Path::new(".")))?;
        return Ok((project_around(&current).unwrap_or(current), None));
    };
    let real = given.canonicalize().map_err(at(given))?;
    if real.is_dir() {
        // Part of a module is never opened alone: an edit there could repeat a definition that lies outside it.
        let inside_module = real.ancestors().skip(1).any(|folder| {
            folder.join(DESCRIPTOR).is_file() && real.starts_with(folder.join(SOURCES))
        });
        let inside_maven = real
            .ancestors()
            .any(|folder| folder.ends_with("repository-data"))
            && !is_root(&real);
        let around = (inside_module || inside_maven)
            .then(|| project_around(&real))
            .flatten();
        return Ok((around.unwrap_or(real), None));
    }
    let folder = real.parent().unwrap_or(&real).to_owned();
    Ok((folder, real.file_name().map(PathBuf::from)))
}

fn is_root(folder: &Path) -> bool {
    folder.join(SETTINGS).is_file() || folder.join("repository-data").is_dir()
}

fn is_module(folder: &Path) -> bool {
    folder.join(DESCRIPTOR).is_file() || folder.join(MAVEN_RESOURCES).join(DESCRIPTOR).is_file()
}

fn holds_modules(folder: &Path) -> bool {
    folder.read_dir().is_ok_and(|mut entries| {
        entries.any(|entry| entry.is_ok_and(|entry| is_module(&entry.path())))
    })
}

fn project_around(start: &Path) -> Option<PathBuf> {
    let is_top = |folder: &Path| folder.join(".git").exists() || folder.join(SETTINGS).is_file();
    let reach = start
        .ancestors()
        .position(is_top)
        .map_or(usize::MAX, |index| index + 1);
    let folders: Vec<_> = start.ancestors().take(reach).collect();
    let marked = folders
        .iter()
        .position(|folder| is_root(folder) || folder.join(POM).is_file());
    if let Some(first) = marked {
        // A Maven build may have several levels, and a level may lack a pom of its own.
        let outermost = folders[first..]
            .iter()
            .take_while(|folder| is_root(folder) || folder.join(POM).is_file())
            .last();
        let holds_data = folders[first..].iter().find(|folder| is_root(folder));
        return [outermost, holds_data]
            .into_iter()
            .flatten()
            .min_by_key(|it| it.as_os_str().len())
            .map(|it| it.to_path_buf());
    }
    if let Some(module) = folders.iter().rposition(|folder| is_module(folder)) {
        let with_siblings = folders.get(module + 1).filter(|parent| {
            let others = parent
                .read_dir()
                .into_iter()
                .flatten()
                .flatten()
                .map(|entry| entry.path());
            others
                .filter(|other| other != folders[module])
                .any(|other| is_module(&other))
                || is_top(parent)
        });
        return Some(with_siblings.unwrap_or(&folders[module]).to_path_buf());
    }
    let in_checkout = folders.last().is_some_and(|top| is_top(top));
    folders
        .iter()
        .take(if in_checkout { usize::MAX } else { 1 })
        .find(|folder| holds_modules(folder))
        .map(|it| it.to_path_buf())
}
