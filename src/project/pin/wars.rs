//! Finds the wars that the build has made.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::project::files::{has_extension, is_essentials, is_skipped};
use crate::project::{Error, Result};

const OUTPUT: &str = "target";

/// As far down as a webapp is looked for that no pom names.
const MAX_DEPTH: usize = 4;

/// Paths are from the root of the project.
#[derive(Debug, Default)]
pub struct BuiltWars {
    pub wars: Vec<PathBuf>,
    /// The webapps that have none.
    pub unbuilt: Vec<PathBuf>,
}

fn children(root: &Path, folder: &Path) -> BTreeSet<PathBuf> {
    root.join(folder)
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| folder.join(entry.file_name()))
        .collect()
}

fn maven_folders(root: &Path, folder: PathBuf, found: &mut BTreeSet<PathBuf>) {
    let is_candidate = |inner: &PathBuf| {
        !is_skipped(inner)
            && !inner.ends_with("src")
            && root
                .join(inner)
                .symlink_metadata()
                .is_ok_and(|it| it.is_dir())
    };
    if folder.iter().count() < MAX_DEPTH {
        children(root, &folder)
            .into_iter()
            .filter(is_candidate)
            .for_each(|inner| maven_folders(root, inner, found));
    }
    found.insert(folder);
}

fn joined(paths: &[PathBuf]) -> String {
    paths
        .iter()
        .map(|path| path.display().to_string())
        .collect::<Vec<_>>()
        .join(", ")
}

impl BuiltWars {
    /// `webapps` are those that poms and site descriptors show, and `foreign` the folders of other CMSs.
    pub fn find(root: &Path, webapps: &BTreeSet<PathBuf>, foreign: &[PathBuf]) -> Result<Self> {
        let (mut folders, mut built) = (webapps.clone(), Self::default());
        maven_folders(root, PathBuf::new(), &mut folders);
        folders.retain(|folder| {
            !is_essentials(folder) && !foreign.iter().any(|other| folder.starts_with(other))
        });
        for folder in folders {
            let wars = children(root, &folder.join(OUTPUT))
                .into_iter()
                .filter(|file| has_extension(file, "war"));
            match wars.collect::<Vec<_>>() {
                wars if wars.len() > 1 => {
                    return Err(Error::Other(format!(
                        "one webapp has several wars: {}. Run `mvn clean package`, or name the wars to pin",
                        joined(&wars)
                    )));
                }
                wars if wars.is_empty() && webapps.contains(&folder) => built.unbuilt.push(folder),
                wars => built.wars.extend(wars),
            }
        }
        Ok(built)
    }

    pub fn what_to_build(&self) -> String {
        let places: Vec<_> = self
            .unbuilt
            .iter()
            .map(|webapp| webapp.join(OUTPUT))
            .collect();
        let places = if places.is_empty() {
            format!("any {OUTPUT} folder")
        } else {
            joined(&places)
        };
        format!(
            "there is no war in {places}; build with `mvn package`, or name the wars: xmadmin pin PATH..."
        )
    }
}
