//! One thing that a server ignores or loses: in words, and as the steps that would fix it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::hcm::{Name, NodePath, is_secret};
use crate::model::password::{StoredForm, classify};
use crate::model::{NodeKind, prop};
use crate::server::MigrationStep;

/// The reason of a warning that rests on a guess.
pub const GUESSED_CATEGORY: &str =
    "the dependency that defines it is not loaded, and usually leaves this property to the server";

const MOST_VALUES_SHOWN: usize = 20;

/// Warnings are listed in the order of these variants, so what is wiped comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum DeployEffect {
    /// The node goes, and with it what was set on the server.
    Deleted,
    /// A property is written over or removed.
    Overwritten,
    /// A later release will write over the property.
    BecomesConfig,
    /// Values that the YAML took away stay.
    Kept,
    /// Values that the YAML put into a list do not get there.
    NotAdded,
    /// A single value stays as it is.
    NotSet,
    /// A node that the YAML deleted stays.
    Survives,
    /// The server has deleted the node, or one above it.
    Skipped,
}

impl DeployEffect {
    /// Whether the server loses something. Otherwise it ignores something.
    pub fn wipes(self) -> bool {
        match self {
            Self::Deleted | Self::Overwritten | Self::BecomesConfig => true,
            Self::Kept | Self::NotAdded | Self::NotSet | Self::Survives | Self::Skipped => false,
        }
    }

    /// The sentence for several warnings with this effect. `subjects` lists their nodes or properties.
    pub fn message_about_several(self, subjects: &str) -> String {
        match self {
            Self::Deleted => format!(
                "The release deletes {subjects} on the server, with all that was set there."
            ),
            Self::Overwritten => {
                format!("The release overwrites {subjects}, so what was set on the server is lost.")
            }
            Self::BecomesConfig => {
                format!("From now on the YAML overwrites {subjects} on the server.")
            }
            Self::Kept => format!("The server keeps what was removed from {subjects}."),
            Self::Survives => format!("The server keeps {subjects}."),
            Self::NotAdded | Self::NotSet | Self::Skipped => {
                format!("The server ignores the changes to {subjects}.")
            }
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DeployWarning {
    pub effect: DeployEffect,
    pub path: NodePath,
    pub node_kind: NodeKind,
    /// `None` where the warning is about the whole node.
    pub property: Option<Name>,
    /// The values that are known to be lost, or that are kept, not added or not set. They may be secret.
    pub values: Vec<Name>,
    pub node_in_words: String,
    /// Why it happens, or what else to know. It may be empty.
    pub reason: &'static str,
    /// Whether an export covers the node, so that `values` is complete.
    pub is_exported: bool,
    /// Whether the new YAML gives the property a value.
    pub has_new_value: bool,
    /// Whether declaring the property config would have a deployment apply it.
    pub is_fixed_by_declaring_config: bool,
}

impl DeployWarning {
    /// The values that may be shown, which are none if the property is a secret.
    pub fn shown_values(&self) -> &[Name] {
        if self.property.as_deref().is_some_and(is_secret) {
            &[]
        } else {
            &self.values
        }
    }

    pub fn message(&self) -> String {
        self.brief_message(MOST_VALUES_SHOWN, true)
    }

    pub fn brief_message(&self, most_values: usize, with_reason: bool) -> String {
        let fact = self.fact(most_values);
        if with_reason && !self.reason.is_empty() {
            format!("{fact}: {}.", self.reason)
        } else {
            format!("{fact}.")
        }
    }

    /// The node or the property that the warning is about, in words.
    pub fn subject(&self) -> String {
        match &self.property {
            Some(property) => format!("the {} of {}", prop::short(property), self.node_in_words),
            None => self.node_in_words.clone(),
        }
    }

    fn fact(&self, most_values: usize) -> String {
        let node = &self.node_in_words;
        let subject = self.subject();
        let has_values = !self.shown_values().is_empty();
        let values = list_of_at_most(most_values, self.shown_values());
        let server = if self.reason == GUESSED_CATEGORY {
            "The server probably"
        } else {
            "The server"
        };
        match self.effect {
            DeployEffect::Deleted if has_values => {
                format!("The release deletes {node}, with what was set on the server ({values})")
            }
            DeployEffect::Deleted if self.is_exported => {
                format!("The release deletes {node} on the server")
            }
            DeployEffect::Deleted => {
                format!("The release deletes {node} on the server, with all that was set there")
            }
            DeployEffect::Overwritten if has_values => {
                format!("The release removes {values} from {subject} on the server")
            }
            DeployEffect::Overwritten if self.has_new_value => format!(
                "On the server the YAML overwrites {subject}, so what was set there is lost"
            ),
            DeployEffect::Overwritten => {
                format!("The release clears {subject} on the server, so what was set there is lost")
            }
            DeployEffect::BecomesConfig => {
                format!("From now on the YAML overwrites {subject} on the server")
            }
            DeployEffect::Kept if has_values => format!("{server} keeps {values} in {subject}"),
            DeployEffect::Kept | DeployEffect::Survives => format!("{server} keeps {subject}"),
            DeployEffect::NotAdded if has_values => {
                format!("{server} does not get {values} in {subject}")
            }
            DeployEffect::NotAdded | DeployEffect::NotSet | DeployEffect::Skipped => {
                format!("{server} ignores this change to {subject}")
            }
        }
    }

    /// The steps that make the change take effect. No step can add to a list, and none gets a secret in plain text.
    pub fn fixing_steps(&self) -> Vec<MigrationStep> {
        let path = &self.path;
        let property = self.property.as_deref().unwrap_or_default();
        let values = self.values.iter();
        match self.effect {
            DeployEffect::Survives => vec![MigrationStep::Delete { path: path.clone() }],
            DeployEffect::Kept if is_secret(property) => Vec::new(),
            DeployEffect::Kept => values
                .map(|value| MigrationStep::remove(path, property, value))
                .collect(),
            DeployEffect::NotSet => values
                .filter(|value| !is_secret(property) || classify(value) == StoredForm::Hash)
                .map(|value| MigrationStep::set(path, property, value))
                .collect(),
            DeployEffect::Deleted
            | DeployEffect::Overwritten
            | DeployEffect::BecomesConfig
            | DeployEffect::NotAdded
            | DeployEffect::Skipped => Vec::new(),
        }
    }

    /// Warnings with the same key differ only in their values and reason.
    pub(super) fn key(&self) -> (DeployEffect, &NodePath, Option<&Name>) {
        (self.effect, &self.path, self.property.as_ref())
    }
}

/// The names with commas between them. A long list ends in a count.
pub fn short_list(names: &[Name]) -> String {
    list_of_at_most(MOST_VALUES_SHOWN, names)
}

fn list_of_at_most(most: usize, names: &[Name]) -> String {
    let more = names.len().saturating_sub(most);
    if more > 1 {
        format!("{} and {more} more", names[..most].join(", "))
    } else {
        names.join(", ")
    }
}

/// What the later warnings say and the earlier ones do not.
pub fn added_warnings(
    earlier: &[DeployWarning],
    mut later: Vec<DeployWarning>,
) -> Vec<DeployWarning> {
    let earlier: FxHashMap<_, _> = earlier
        .iter()
        .map(|warning| (warning.key(), warning))
        .collect();
    later.retain_mut(|warning| {
        let Some(known) = earlier.get(&warning.key()) else {
            return true;
        };
        let known_values: FxHashSet<_> = known.values.iter().cloned().collect();
        warning.values.retain(|value| !known_values.contains(value));
        !warning.values.is_empty()
    });
    later
}
