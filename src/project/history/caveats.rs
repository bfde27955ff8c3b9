//! Says what may differ between two sides of a diff, though it could not be compared.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::hcm::DiagnosticKind;
use crate::project::git::TreeReport;
use crate::project::load::LoadedProject;

/// The keys that one map lacks, or for which the two have different values.
fn differing_keys<'m, K: Ord, V: PartialEq>(
    old: &'m BTreeMap<K, V>,
    new: &'m BTreeMap<K, V>,
) -> BTreeSet<&'m K> {
    let keys = old.keys().chain(new.keys());
    keys.filter(|key| old.get(key) != new.get(key)).collect()
}

/// The submodules that differ between two sides, and that one of the sides could not read.
pub fn uncompared_submodules<'r>(
    old: &'r TreeReport,
    new: &'r TreeReport,
) -> BTreeSet<&'r PathBuf> {
    differing_keys(&old.missing_submodules, &new.missing_submodules)
}

pub fn unchanged_missing_submodule(path: &Path) -> String {
    format!(
        "The submodule {} is not in this clone; it has not changed, but any module in it is left out.",
        path.display()
    )
}

/// Says what the poms change that no pin shows, and which poms could not be read.
pub fn caveats_about_build(before: &LoadedProject, after: &LoadedProject) -> Vec<String> {
    let mut caveats = Vec::from_iter(unpinned_upgrade(before, after));
    let mut unreadable = BTreeSet::new();
    for side in [before, after] {
        for diagnostic in side.snapshot.config().setup_diagnostics.iter() {
            if diagnostic.kind == DiagnosticKind::UnreadablePom {
                unreadable.insert(format!(
                    "{} cannot be read, so the build is known only in part.",
                    diagnostic.location.file.display()
                ));
            }
        }
    }
    caveats.extend(unreadable);
    caveats
}

fn unpinned_upgrade(before: &LoadedProject, after: &LoadedProject) -> Option<String> {
    let old = before.build.versions();
    let new = after.build.versions();
    if old.is_empty() || old == new || after.pinned_versions() == Some(&new) {
        return None;
    }
    let mut changes = Vec::new();
    for artifact in differing_keys(&old, &new) {
        changes.push(match (old.get(artifact), new.get(artifact)) {
            (Some(old), Some(new)) => format!("{artifact} from {old} to {new}"),
            (None, _) => format!("{artifact} added"),
            (_, None) => format!("{artifact} removed"),
        });
    }
    Some(format!(
        "The poms change dependencies that are not pinned, so these are not compared: {}. Build the wars and run `xmadmin pin`.",
        changes.join(", ")
    ))
}
