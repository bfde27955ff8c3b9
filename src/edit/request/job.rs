//! Edits that are asked for by their aim. Their intents depend on what the project holds.

use std::collections::BTreeSet;

use super::{NodeRef, PeopleJob};
use crate::check::Expectation;
use crate::hcm::{Name, NodePath};
use crate::model::NameMapping;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Job {
    /// Gives a group a role at and below a folder. Without a domain, in one where nobody else gains by it.
    GrantFolder {
        folder: NodePath,
        group: Name,
        role: Name,
        domain: Option<Name>,
    },
    /// Takes a folder out of a domain. Without a domain, out of the only one that gives the group a role there.
    RevokeFolder {
        folder: NodePath,
        domain: Option<Name>,
        group: Option<Name>,
    },
    CloneTeam {
        old: Name,
        new: Name,
        mappings: Vec<NameMapping>,
    },
    RenameTeam {
        old: Name,
        new: Name,
        mappings: Vec<NameMapping>,
    },
    /// Without `with_exclusions`, the facets that keep others out of the team's folders stay.
    DeleteTeam { word: Name, with_exclusions: bool },
    /// Adds an expectation to the settings, and changes no source.
    Expect(Expectation),
    /// Writes into the YAML this item that only the server has, or else all but its users.
    Adopt(Option<NodeRef>),
    /// Someone joins, moves or leaves.
    People(PeopleJob),
}

/// What a job comes to, for the top of its preview.
#[derive(Debug, Clone, Default)]
pub struct JobPreview {
    /// What will happen to whom, as the first lines of the preview. Without it, the preview words the effects itself.
    pub opening: Option<String>,
    /// When the change takes effect, in the place of the preview's usual sentence.
    pub timing: Option<String>,
    /// What the reader must not miss, such as access that stays. Never folded.
    pub warnings: Vec<String>,
    /// Each row is a label, such as "Groups", with its names.
    pub rows: Vec<(&'static str, Vec<String>)>,
    /// What each user is given. For a few users, the summary shows this instead of `rows_told_by_user`.
    pub access_by_user: Vec<String>,
    /// The labels of the rows that say nothing more than `access_by_user`.
    pub rows_told_by_user: Vec<&'static str>,
    pub notes: Vec<String>,
    /// The folders that its rules newly point to. The session keeps those that are not known to exist.
    pub folders: Vec<NodePath>,
    /// The paths in the rules that it copies.
    pub copied_paths: BTreeSet<NodePath>,
}

impl JobPreview {
    /// The folders of which the preview needs to know whether they exist.
    pub fn folders_to_look_up(&self) -> Vec<NodePath> {
        let mut folders = BTreeSet::from_iter(self.folders.iter().cloned());
        for path in &self.copied_paths {
            folders.insert(path.clone());
            folders.extend(folders_above(path));
        }
        Vec::from_iter(folders)
    }

    /// Takes those of `folders_to_look_up` that are not known to exist.
    pub fn record_missing_folders(&mut self, missing: Vec<NodePath>) {
        let missing = BTreeSet::from_iter(missing);
        self.folders.retain(|folder| missing.contains(folder));
        for path in self.copied_paths.intersection(&missing) {
            // Most checkouts lack whole branches of the content, which says nothing about a rule.
            if let Some(above) = folders_above(path).find(|above| !missing.contains(above)) {
                self.notes.push(format!(
                    "A copied rule names {path}, but the content here has no such folder in {above}. Check that the path is right."
                ));
            }
        }
    }

    /// Adds no row if there are no names.
    pub(in crate::edit) fn add_row(
        &mut self,
        label: &'static str,
        names: impl IntoIterator<Item = impl ToString>,
    ) {
        let mut names: Vec<_> = names.into_iter().map(|name| name.to_string()).collect();
        names.dedup();
        if !names.is_empty() {
            self.rows.push((label, names));
        }
    }
}

/// The ancestors of a path, nearest first, that are not in every repository.
fn folders_above(path: &NodePath) -> impl Iterator<Item = NodePath> {
    path.ancestors().filter(is_below_content_roots)
}

/// Whether a path is inside `/content/documents`, `/content/gallery` or their like.
pub fn is_below_content_roots(path: &NodePath) -> bool {
    path.is_within("/content") && path.depth() > 2
}
