//! One thing that a server ignores or loses: in words, and as the steps that would cure it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::hcm::{Name, NodePath, is_secret};
use crate::model::password::{Stored, classify};
use crate::model::{NodeKind, prop};
use crate::server::Step;

pub const NEVER_REMOVED: &str = "a removal from a system list is never applied";
pub const BY_CUSTOM: &str =
    "the dependency that defines it is not loaded, and usually makes that a system property";

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Hazard {
    /// The node goes, and with it what was set on the server.
    Deleted,
    /// A property is written over or removed.
    Overwritten,
    /// The same, with a later release.
    BecomesConfig,
    /// Values that the YAML took away stay.
    Kept,
    /// Values that the YAML put into a list do not get there.
    NotAdded,
    /// A single value stays as it is.
    NotSet,
    /// The node stays.
    Survives,
    /// The server has deleted the node, or one above it.
    Skipped,
}

impl Hazard {
    /// Otherwise the server ignores something.
    pub fn wipes(self) -> bool {
        self <= Self::BecomesConfig
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DeployWarning {
    pub hazard: Hazard,
    pub path: NodePath,
    pub kind: NodeKind,
    /// `None` where it is about the whole node.
    pub property: Option<Name>,
    /// Those that are known to be lost, or that are kept, not added or not set. They may be secret.
    pub values: Vec<Name>,
    pub node_in_words: String,
    /// Why it happens, or what else to know.
    pub reason: &'static str,
    pub is_exported: bool,
    pub has_new_value: bool,
    /// Whether declaring the property config would have a deployment apply it.
    pub yields_to_config: bool,
}

impl DeployWarning {
    /// None of a secret.
    pub fn values(&self) -> &[Name] {
        if self.property.as_deref().is_some_and(is_secret) {
            &[]
        } else {
            &self.values
        }
    }

    pub fn message(&self) -> String {
        let node = &self.node_in_words;
        let subject = self.property.as_ref().map_or(node.clone(), |it| {
            format!("the {} of {node}", prop::short(it))
        });
        let values = Some(self.values())
            .filter(|values| !values.is_empty())
            .map(few);
        let server = if self.reason == BY_CUSTOM {
            "The server probably"
        } else {
            "The server"
        };
        let fact = match (self.hazard, values) {
            (Hazard::Deleted, Some(lost)) => {
                format!("A deployment deletes {node}, with what was set on the server ({lost})")
            }
            (Hazard::Deleted, None) if self.is_exported => {
                format!("A deployment deletes {node} on the server")
            }
            (Hazard::Deleted, None) => {
                format!("A deployment deletes {node} on the server, with all that was set there")
            }
            (Hazard::Overwritten, Some(lost)) => {
                format!("A deployment wipes {lost} from {subject}")
            }
            (Hazard::Overwritten, None) if self.has_new_value => {
                format!(
                    "On the server the YAML overwrites {subject}, so what was set there is lost"
                )
            }
            (Hazard::Overwritten, None) => {
                format!("A deployment wipes {subject} on the server, so what was set there is lost")
            }
            (Hazard::BecomesConfig, _) => {
                format!("From now on the YAML overwrites {subject} on the server")
            }
            (Hazard::Kept, Some(kept)) => format!("{server} keeps {kept} in {subject}"),
            (Hazard::Kept | Hazard::Survives, _) => format!("{server} keeps {subject}"),
            (Hazard::NotAdded, Some(added)) => {
                format!("{server} does not get {added} in {subject}")
            }
            (Hazard::NotAdded | Hazard::NotSet | Hazard::Skipped, _) => {
                format!("{server} ignores this change to {subject}")
            }
        };
        if self.reason.is_empty() {
            format!("{fact}.")
        } else {
            format!("{fact}: {}.", self.reason)
        }
    }

    /// The steps that make the change take. None can add to a list, and none is given a secret in plain text.
    pub fn cure(&self) -> Vec<Step> {
        let (path, property) = (self.path.clone(), self.property.clone().unwrap_or_default());
        let step = |value: &Name| {
            let (path, property, value) = (path.clone(), property.clone(), value.clone());
            match (self.hazard, is_secret(&property)) {
                (Hazard::Kept, false) => Some(Step::Remove {
                    path,
                    property,
                    value,
                }),
                (Hazard::NotSet, is_secret) if !is_secret || classify(&value) == Stored::Hash => {
                    Some(Step::Set {
                        path,
                        property,
                        value,
                    })
                }
                _ => None,
            }
        };
        match self.hazard {
            Hazard::Survives => vec![Step::Delete { path }],
            _ => self.values.iter().filter_map(step).collect(),
        }
    }

    pub fn key(&self) -> (Hazard, &NodePath, Option<&Name>) {
        (self.hazard, &self.path, self.property.as_ref())
    }
}

pub fn few(names: &[Name]) -> String {
    const SHOWN: usize = 20;
    match names.len().checked_sub(SHOWN).filter(|more| *more > 1) {
        Some(more) => format!("{} and {more} more", names[..SHOWN].join(", ")),
        None => names.join(", "),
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
        let known: FxHashSet<_> = known.values.iter().cloned().collect();
        warning.values.retain(|value| !known.contains(value));
        !warning.values.is_empty()
    });
    later
}
