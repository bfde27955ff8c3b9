//! Puts what the next release changes into words, with the state now and the state after it.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::gated_model::GatedModel;
use crate::diff::{Delta, ItemDifference, NodeDifference, PendingPresence, Right};
use crate::model::{ItemKind, prop};
use crate::text::count_of;

/// Up to this many rights are all named. Of more, one is named and the rest are counted.
const MOST_RIGHTS_NAMED: usize = 3;

/// One thing that the next release changes, such as "active; deactivated at the next release".
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct PendingChange {
    /// What is true now.
    pub now: String,
    /// What happens at the release.
    pub at_release: String,
}

impl PendingChange {
    fn new(now: impl Into<String>, at_release: impl Into<String>) -> Self {
        Self {
            now: now.into(),
            at_release: at_release.into(),
        }
    }

    /// `thing` has its article, as in "the member editor".
    fn of_presence(thing: &str, presence: PendingPresence) -> Self {
        match presence {
            PendingPresence::Added => Self::new(format!("does not have {thing} yet"), "added"),
            PendingPresence::Removed => Self::new(format!("has {thing}"), "removed"),
        }
    }
}

impl fmt::Display for PendingChange {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}; {} at the next release", self.now, self.at_release)
    }
}

impl PendingPresence {
    /// The words for a cell of a table.
    pub fn label(self) -> &'static str {
        match self {
            Self::Added => "to be added",
            Self::Removed => "to be removed",
        }
    }
}

impl fmt::Display for PendingPresence {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Added => "not yet; added at the next release",
            Self::Removed => "now; removed at the next release",
        })
    }
}

impl GatedModel {
    /// Names of a locked kind are hidden. What one of `all` says already is not said again.
    pub(super) fn difference_in_words(
        &self,
        difference: &ItemDifference,
        all: &[ItemDifference],
    ) -> Vec<PendingChange> {
        let change = match difference {
            ItemDifference::Own(difference) => self.node_difference_in_words(difference),
            ItemDifference::Part(part, NodeDifference::Presence(presence)) => {
                PendingChange::of_presence(&format!("the {part}"), *presence)
            }
            ItemDifference::Part(part, difference) => {
                let change = self.node_difference_in_words(difference);
                PendingChange::new(format!("the {part} {}", change.now), change.at_release)
            }
            ItemDifference::Group(group, presence) => {
                let group = self.name_of(ItemKind::Group, group);
                match presence {
                    PendingPresence::Added => {
                        PendingChange::new(format!("not in the group {group} yet"), "added")
                    }
                    PendingPresence::Removed => {
                        PendingChange::new(format!("in the group {group}"), "removed")
                    }
                }
            }
            ItemDifference::Rights(delta) => return self.rights_in_words(delta, all),
            ItemDifference::RulesOfDomain(domain) => {
                let domain = self.name_of(ItemKind::Domain, domain);
                let now = format!("has a role in the domain {domain}");
                PendingChange::new(now, "what the domain covers changes")
            }
            ItemDifference::PrivilegesOfRole(role) => {
                let now = format!("has the role {}", self.name_of(ItemKind::Role, role));
                PendingChange::new(now, "what the role allows changes")
            }
        };
        vec![change]
    }

    /// Each follows the name of the item. The values that one list gains or loses share a headline.
    pub(super) fn headlines(&self, differences: &[ItemDifference]) -> Vec<String> {
        let mut headlines = Vec::new();
        let mut lists: BTreeMap<_, Vec<String>> = BTreeMap::new();
        let verb = |presence: &PendingPresence| match presence {
            PendingPresence::Added => "get",
            PendingPresence::Removed => "lose",
        };
        for difference in differences {
            match difference {
                ItemDifference::Own(NodeDifference::Listed(property, value, presence)) => {
                    let values = lists
                        .entry((verb(presence), noun_for(property)))
                        .or_default();
                    values.push(self.value_of(property, value));
                }
                ItemDifference::Own(own) => headlines.push(match own {
                    NodeDifference::Value { property, .. }
                    | NodeDifference::Secret(property, _)
                        if property != prop::ACTIVE =>
                    {
                        format!("will have a change of {}", noun_for(property))
                    }
                    _ => format!("will be {}", self.node_difference_in_words(own).at_release),
                }),
                ItemDifference::Part(part, NodeDifference::Presence(presence)) => {
                    headlines.push(format!("will {} the {part}", verb(presence)));
                }
                ItemDifference::Part(part, _) => {
                    headlines.push(format!("will have a change in the {part}"))
                }
                ItemDifference::Group(..)
                | ItemDifference::Rights(_)
                | ItemDifference::RulesOfDomain(_)
                | ItemDifference::PrivilegesOfRole(_) => {}
            }
        }
        for ((verb, noun), values) in lists {
            headlines.push(format!("will {verb} {}", counted_names(noun, &values)));
        }
        headlines.dedup();
        headlines
    }

    pub(super) fn node_difference_in_words(&self, difference: &NodeDifference) -> PendingChange {
        match difference {
            NodeDifference::Presence(PendingPresence::Added) => {
                PendingChange::new("not on the server yet", "created")
            }
            NodeDifference::Presence(PendingPresence::Removed) => {
                PendingChange::new("still on the server", "deleted")
            }
            NodeDifference::Listed(property, value, presence) => {
                let value = self.value_of(property, value);
                PendingChange::of_presence(
                    &format!("the {} {value}", noun_for(property)),
                    *presence,
                )
            }
            NodeDifference::Secret(property, presence) => {
                let noun = noun_for(property);
                match presence {
                    Some(PendingPresence::Added) => {
                        PendingChange::new(format!("has no {noun}"), "gets one")
                    }
                    Some(PendingPresence::Removed) => {
                        PendingChange::new(format!("has a {noun}"), "removed")
                    }
                    None => PendingChange::new(format!("has a {noun}"), "overwritten"),
                }
            }
            NodeDifference::Value {
                property, after, ..
            } if property == prop::ACTIVE => {
                if after.as_deref().is_some_and(is_false) {
                    PendingChange::new("active", "deactivated")
                } else {
                    PendingChange::new("inactive", "reactivated")
                }
            }
            NodeDifference::Value {
                property,
                now,
                after,
            } => {
                let noun = noun_for(property);
                let now = match now {
                    Some(value) => format!("has the {noun} {}", self.value_of(property, value)),
                    None => format!("has no {noun}"),
                };
                let at_release = match after {
                    Some(value) => format!("set to {}", self.value_of(property, value)),
                    None => "removed".to_owned(),
                };
                PendingChange::new(now, at_release)
            }
        }
    }

    fn value_of(&self, property: &str, value: &str) -> String {
        match ItemKind::named_by(property) {
            Some(kind) => self.name_of(kind, value).to_owned(),
            None if value.contains(char::is_whitespace) => format!("\"{value}\""),
            None => value.to_owned(),
        }
    }

    fn rights_in_words(&self, delta: &Delta, all: &[ItemDifference]) -> Vec<PendingChange> {
        let mut listed_itself = FxHashSet::default();
        for difference in all {
            match difference {
                ItemDifference::Own(NodeDifference::Listed(property, value, _))
                    if property == prop::USERROLES =>
                {
                    listed_itself.insert(Right::Userrole(value.clone()));
                }
                ItemDifference::Own(NodeDifference::Listed(property, value, _))
                    if property == prop::PRIVILEGES =>
                {
                    listed_itself.insert(Right::Privilege(value.clone()));
                }
                _ => {}
            }
        }
        let mut changes = Vec::new();
        for (rights, is_lost) in [(&delta.lost, true), (&delta.gained, false)] {
            let further = rights
                .iter()
                .filter(|right| !listed_itself.contains(&***right));
            let named = further.filter_map(|right| self.named_right(right));
            for (noun, rights) in &named.chunk_by(|(noun, _)| *noun) {
                let names: Vec<_> = rights.map(|(_, name)| name).collect();
                let things = counted_names(noun, &names);
                let them = if names.len() == 1 { "it" } else { "them" };
                changes.push(if is_lost {
                    PendingChange::new(format!("has {things}"), format!("loses {them}"))
                } else {
                    PendingChange::new(
                        format!("does not have {things} yet"),
                        format!("gains {them}"),
                    )
                });
            }
        }
        changes
    }

    /// What kind of right it is, and its name.
    fn named_right(&self, right: &Right) -> Option<(&'static str, String)> {
        let (noun, kind) = match right {
            // The flag itself says this.
            Right::ActiveAccount => return None,
            Right::Feature(name) => return Some(("menu item", name.to_string())),
            Right::Userrole(_) => ("userrole", ItemKind::Userrole),
            Right::Permission { role, domain, .. } => {
                let words = format!("{role} in domain {domain}");
                return Some((
                    "permission",
                    self.name_of(ItemKind::Domain, &words).to_owned(),
                ));
            }
            Right::Privilege(_) => ("privilege", ItemKind::Role),
        };
        Some((noun, self.name_of(kind, &right.to_string()).to_owned()))
    }
}

pub(super) fn is_false(text: &str) -> bool {
    !text.eq_ignore_ascii_case("true")
}

fn counted_names(noun: &str, names: &[String]) -> String {
    match names {
        [name] => format!("the {noun} {name}"),
        [first, ..] if names.len() > MOST_RIGHTS_NAMED => {
            format!("{} (including {first})", count_of(names.len(), noun))
        }
        _ => format!("the {noun}s {}", names.join(", ")),
    }
}

/// What people call one value of a property.
fn noun_for(property: &str) -> &str {
    match property {
        prop::FIRST_NAME => "first name",
        prop::LAST_NAME => "last name",
        prop::EMAIL => "email address",
        prop::PROVIDER => "provider",
        prop::SYSTEM => "system flag",
        prop::MEMBERS => "member",
        prop::USERS => "user",
        prop::GROUPS => "group",
        prop::USERROLES => "userrole",
        prop::ROLES => "role",
        prop::PRIVILEGES => "privilege",
        "hipposys:classname" => "class",
        other => prop::short(other),
    }
}
