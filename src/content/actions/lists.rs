//! Reads `hcm-actions.yaml` by brXM's rules, and keeps what it says about reloading.

use rustc_hash::{FxHashMap, FxHashSet};

use super::version::ActionVersion;
use crate::content::problem::{FileError, read_document};
use crate::content::syntax::{read_absolute_path, read_string};
use crate::hcm::NodePath;
use crate::yaml::{MapEntry, TextError, YamlNode};

const ACTION_LISTS: &str = "action-lists";

#[derive(Debug, Default)]
pub struct ActionLists {
    newest_version: Option<ActionVersion>,
    newest_reloads: FxHashMap<NodePath, ActionVersion>,
}

/// What the actions of one release say about one content source.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct ReloadVersions {
    newest_reload: Option<ActionVersion>,
    /// A server with this release remembers this version, and ignores every list that is not newer.
    newest_of_module: Option<ActionVersion>,
}

impl ReloadVersions {
    /// Whether a server that has the earlier release imports the source again.
    pub fn is_reloaded_since(&self, earlier: &Self) -> bool {
        match (&self.newest_reload, &earlier.newest_of_module) {
            (Some(reload), Some(seen)) => reload.compare(seen).is_gt(),
            (Some(_), None) => true,
            (None, _) => false,
        }
    }
}

impl ActionLists {
    pub fn read(bytes: Vec<u8>) -> Result<Self, FileError> {
        read_document(bytes, Self::from_document)
    }

    pub fn reload_versions(&self, root: &NodePath) -> ReloadVersions {
        ReloadVersions {
            newest_reload: self.newest_reloads.get(root).cloned(),
            newest_of_module: self.newest_version.clone(),
        }
    }

    fn from_document(document: &YamlNode<'_>) -> Result<Self, TextError> {
        // Of two lists whose versions are written alike, the later replaces the earlier.
        let mut reloads_by_version = FxHashMap::default();
        for item in items_of(document)? {
            // brXM ignores any further key of the item.
            let Some([list, ..]) = item.entries() else {
                let message = "an action list is a version with its actions under it";
                return Err(TextError::new(item.at, message));
            };
            reloads_by_version.insert(list.name(), reloaded_paths(list)?);
        }
        let mut lists = Self::default();
        for (written_version, paths) in reloads_by_version {
            let version = ActionVersion::new(written_version);
            for path in paths {
                let newest = lists.newest_reloads.entry(path);
                keep_newer(newest.or_insert_with(|| version.clone()), &version);
            }
            let newest = lists.newest_version.get_or_insert_with(|| version.clone());
            keep_newer(newest, &version);
        }
        Ok(lists)
    }
}

fn keep_newer(kept: &mut ActionVersion, other: &ActionVersion) {
    if other.compare(kept).is_gt() {
        kept.clone_from(other);
    }
}

fn items_of<'d, 't>(document: &'d YamlNode<'t>) -> Result<&'d [YamlNode<'t>], TextError> {
    match document.entries() {
        Some([only]) if only.name() == ACTION_LISTS => only.value.items().ok_or_else(|| {
            only.error("`action-lists:` needs a list under it, with a dash before each version")
        }),
        Some([first, second, ..]) if first.name() == ACTION_LISTS => {
            Err(second.error("the file may have only one key, `action-lists:`"))
        }
        _ => Err(TextError::new(
            document.at,
            "the file must start with `action-lists:`",
        )),
    }
}

/// Checks all actions of one list, and gives the paths of those that reload.
fn reloaded_paths(list: &MapEntry<'_>) -> Result<Vec<NodePath>, TextError> {
    let version = list.name();
    let Some(actions) = list.value.entries() else {
        return Err(list.error(format!(
            "version {version} needs lines such as `/content/documents/news: reload`, indented further than the version"
        )));
    };
    let mut seen = FxHashSet::default();
    let mut reloaded = Vec::new();
    for action in actions {
        let path = read_absolute_path(&action.key, "the path of an action")?;
        if path.contains('[') {
            return Err(action.error("the path of an action must not have an index"));
        }
        if !seen.insert(path) {
            return Err(action.error(format!("version {version} has {path} twice")));
        }
        let verb = read_string(&action.value, "the action").unwrap_or_default();
        if verb.eq_ignore_ascii_case("reload") {
            reloaded.push(NodePath::new(path));
        } else if !verb.eq_ignore_ascii_case("delete") {
            return Err(action.error(format!("the action for {path} must be reload or delete")));
        }
    }
    Ok(reloaded)
}
