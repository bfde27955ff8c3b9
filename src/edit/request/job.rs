//! Edits that are asked for by their aim. Their intents depend on what the project holds.

use crate::check::Expectation;
use crate::hcm::{Name, NodePath};
use crate::model::TeamWord;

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
    },
    RenameTeam {
        old: Name,
        new: Name,
    },
    /// Without `with_exclusions`, the facets that keep others out of the team's folders stay.
    DeleteTeam {
        word: Name,
        with_exclusions: bool,
    },
    /// Adds an expectation to the settings, and changes no source.
    Expect(Expectation),
}

/// Puts one team's word in the place of another's.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct WordReplacement {
    pub old: TeamWord,
    pub new: Name,
}

impl WordReplacement {
    pub fn apply_to_name(&self, name: &str) -> String {
        self.old.replaced_in(name, &self.new)
    }

    pub fn apply_to_prose(&self, text: &str) -> String {
        self.old.replaced_in_prose(text, &self.new)
    }
}

/// What a job comes to, for the top of its preview.
#[derive(Debug, Clone, Default)]
pub struct JobPreview {
    /// Each row is a label, such as "Groups", with its names.
    pub rows: Vec<(&'static str, Vec<String>)>,
    pub notes: Vec<String>,
    /// The folders that its rules newly point to. The session keeps those that are not known to exist.
    pub folders: Vec<NodePath>,
}

impl JobPreview {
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
