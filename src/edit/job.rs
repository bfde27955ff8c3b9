//! Edits that are asked for by their aim. Their intents depend on what the project holds when they are planned.

use crate::check::Expectation;
use crate::hcm::{Name, NodePath};
use crate::model::{Kind, Word};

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
    /// Changes the settings, and no source.
    Expect(Expectation),
}

impl Job {
    pub fn summary(&self) -> String {
        match self {
            Self::GrantFolder {
                folder,
                group,
                role,
                ..
            } => format!("Give group {group} the role {role} on {folder}"),
            Self::RevokeFolder {
                folder,
                domain: Some(domain),
                ..
            } => format!("Take {folder} out of domain {domain}"),
            Self::RevokeFolder { folder, group, .. } => {
                format!(
                    "Take {folder} from group {}",
                    group.as_deref().unwrap_or_default()
                )
            }
            Self::CloneTeam { old, new } => format!("Clone team {old} as {new}"),
            Self::RenameTeam { old, new } => format!("Rename team {old} to {new}"),
            Self::DeleteTeam { word, .. } => format!("Delete team {word}"),
            Self::Expect(expectation) => format!("Expect that {expectation}"),
        }
    }

    /// What its preview and its errors tell of.
    pub fn reveals(&self) -> &'static [Kind] {
        match self {
            Self::GrantFolder { .. } | Self::RevokeFolder { .. } => &[Kind::Domain, Kind::Group],
            Self::Expect(_) => &Kind::ALL,
            _ => &[Kind::Domain, Kind::Group, Kind::Userrole],
        }
    }
}

/// One team's word in the place of another's.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rewording {
    pub old: Word,
    pub new: Name,
}

impl Rewording {
    pub fn name(&self, name: &str) -> String {
        self.old.replaced_in(name, &self.new)
    }

    pub fn prose(&self, text: &str) -> String {
        self.old.replaced_in_prose(text, &self.new)
    }
}

/// What a job comes to, for the top of its preview.
#[derive(Debug, Clone, Default)]
pub struct Outline {
    /// Each a label with its names.
    pub facts: Vec<(&'static str, Vec<String>)>,
    pub notes: Vec<String>,
    /// The folders that its rules newly point to. The session keeps those that are not known to exist.
    pub folders: Vec<NodePath>,
}

impl Outline {
    /// Nothing for no names.
    pub(super) fn fact(
        &mut self,
        label: &'static str,
        names: impl IntoIterator<Item = impl ToString>,
    ) {
        let mut names: Vec<_> = names.into_iter().map(|name| name.to_string()).collect();
        names.dedup();
        self.facts
            .extend((!names.is_empty()).then_some((label, names)));
    }
}
