//! Finds the wars that the build has made.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::project::error::{ProjectError, Result};
use crate::project::files::{children_of, has_extension, is_essentials, is_skipped};

const TARGET: &str = "target";

/// A webapp that no pom names is looked for down to this depth.
const MAX_DEPTH: usize = 4;

/// Paths are from the root of the project.
#[derive(Debug, Default)]
pub struct BuiltWars {
    pub wars: Vec<PathBuf>,
    /// The webapps that have no war.
    pub unbuilt: Vec<PathBuf>,
}

impl BuiltWars {
    /// `webapps` are those that the poms and the site descriptors show.
    pub fn find(root: &Path, webapps: &BTreeSet<PathBuf>, other_cmses: &[&Path]) -> Result<Self> {
        let mut folders = webapps.clone();
        add_possible_webapps(root, PathBuf::new(), &mut folders);
        let mut built = Self::default();
        for folder in folders {
            if is_essentials(&folder) || other_cmses.iter().any(|cms| folder.starts_with(cms)) {
                continue;
            }
            let mut wars = sorted_children(root, &folder.join(TARGET));
            wars.retain(|file| has_extension(file, "war"));
            if wars.len() > 1 {
                return Err(ProjectError::Other(format!(
                    "one webapp has several wars: {}. Run `mvn clean package`, or name the wars to pin",
                    wars.iter().map(|war| war.display()).join(", ")
                )));
            }
            if wars.is_empty() && webapps.contains(&folder) {
                built.unbuilt.push(folder);
            }
            built.wars.extend(wars);
        }
        Ok(built)
    }

    /// Says where a war is missing, and what to do about it.
    pub fn advice(&self) -> String {
        let places = if self.unbuilt.is_empty() {
            format!("any {TARGET} folder")
        } else {
            let targets = self.unbuilt.iter().map(|webapp| webapp.join(TARGET));
            targets
                .map(|target| target.display().to_string())
                .join(", ")
        };
        format!(
            "there is no war in {places}; build with `mvn package`, or name the wars: xmadmin pin PATH..."
        )
    }
}

fn sorted_children(root: &Path, folder: &Path) -> Vec<PathBuf> {
    let children = children_of(&root.join(folder));
    let from_root = children.filter_map(|child| Some(folder.join(child.file_name()?)));
    from_root.sorted().collect()
}

fn add_possible_webapps(root: &Path, folder: PathBuf, found: &mut BTreeSet<PathBuf>) {
    if folder.iter().count() < MAX_DEPTH {
        for child in sorted_children(root, &folder) {
            let metadata = root.join(&child).symlink_metadata();
            let is_folder = metadata.is_ok_and(|metadata| metadata.is_dir());
            if is_folder && !is_skipped(&child) && !child.ends_with("src") {
                add_possible_webapps(root, child, found);
            }
        }
    }
    found.insert(folder);
}
