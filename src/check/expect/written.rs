//! Reads and writes an expectation as the settings have it.

use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, SeqAccess, Visitor};

use super::expectation::{Expectation, TestedRight};
use crate::access::{Action, ActionSet};
use crate::hcm::{Name, NodePath};
use crate::model::{ItemKind, Principal};
use crate::yaml::{OneOrMany, YamlFragment};

#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a mapping with `groups`, `users` or both"
)]
struct Allowed {
    #[serde(default)]
    groups: OneOrMany,
    #[serde(default)]
    users: OneOrMany,
}

/// The value of `can` or `cannot`: one action, or a list of them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
struct WrittenActions(ActionSet);

/// An error gets the line of its value only if a visitor raises it, so `OneOrMany` will not do.
struct ActionsVisitor;

impl<'de> Deserialize<'de> for WrittenActions {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ActionsVisitor).map(Self)
    }
}

impl<'de> Visitor<'de> for ActionsVisitor {
    type Value = ActionSet;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an action or a list of actions, such as [edit, publish]")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<ActionSet, E> {
        let action = Action::parse(name).map_err(E::custom)?;
        Ok(ActionSet::of(&[action]))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<ActionSet, A::Error> {
        let mut actions = ActionSet::default();
        while let Some(WrittenActions(more)) = items.next_element()? {
            actions = actions | more;
        }
        Ok(actions)
    }
}

/// One item of `expect`, as it was read. Whether its keys go together is checked when it becomes an
/// [`Expectation`].
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "an expectation, such as {group: G, at: PATH, can: [ACTION]}"
)]
pub struct WrittenExpectation {
    user: Option<String>,
    group: Option<String>,
    userrole: Option<String>,
    at: Option<String>,
    privilege: Option<String>,
    #[serde(default)]
    has: OneOrMany,
    #[serde(default)]
    lacks: OneOrMany,
    #[serde(default)]
    can: WrittenActions,
    #[serde(default)]
    cannot: WrittenActions,
    only: Option<Allowed>,
}

impl WrittenExpectation {
    fn holder(&self) -> Result<Option<Principal>, &'static str> {
        match (&self.user, &self.group) {
            (Some(_), Some(_)) => {
                Err("an expectation is about a `user` or a `group`, not about both")
            }
            (Some(user), None) => Ok(Some(Principal::new(ItemKind::User, user))),
            (None, Some(group)) => Ok(Some(Principal::new(ItemKind::Group, group))),
            (None, None) => Ok(None),
        }
    }
}

impl TryFrom<&WrittenExpectation> for Expectation {
    type Error = &'static str;

    fn try_from(written: &WrittenExpectation) -> Result<Self, Self::Error> {
        if written.at.as_ref().is_some_and(|at| !at.starts_with('/')) {
            return Err("`at` takes a path that starts with /");
        }
        let at = written.at.as_deref().map(NodePath::new);
        let (can, cannot) = (written.can.0, written.cannot.0);
        let has_actions = !(can | cannot).is_empty();
        let has_names = !written.has.is_empty() || !written.lacks.is_empty();
        if has_actions && at.is_none() {
            return Err("`can` and `cannot` need `at`, with the path of a folder or document");
        }
        if let Some(holder) = written.holder()? {
            let has_other_keys =
                written.only.is_some() || written.userrole.is_some() || written.privilege.is_some();
            if !(has_actions || has_names) || has_other_keys {
                return Err(
                    "with `user` or `group`, give `can`, `cannot`, `has` or `lacks`, and no other key but `at`",
                );
            }
            if !(can & cannot).is_empty() {
                return Err("the same action is under both `can` and `cannot`");
            }
            return Ok(Self::Holds {
                holder,
                at,
                has: to_names(&written.has),
                lacks: to_names(&written.lacks),
                can,
                cannot,
            });
        }
        if has_names || !cannot.is_empty() {
            return Err("`cannot`, `has` and `lacks` need a `user` or a `group`");
        }
        let Some(only) = &written.only else {
            return Err("an expectation needs `user`, `group` or `only`");
        };
        let actions = Vec::from_iter(can.iter());
        let right = match (&written.userrole, &written.privilege, &actions[..], at) {
            (Some(userrole), None, [], None) => TestedRight::Userrole(userrole.into()),
            (None, Some(privilege), [], Some(at)) => TestedRight::Privilege(privilege.into(), at),
            (None, None, [action], Some(at)) => TestedRight::Action(*action, at),
            _ => {
                return Err(
                    "`only` needs `at` and one action under `can`, or `at` and a `privilege`, or just a `userrole`",
                );
            }
        };
        Ok(Self::Only {
            right,
            groups: to_names(&only.groups),
            users: to_names(&only.users),
        })
    }
}

fn names_of(actions: ActionSet) -> Vec<Name> {
    actions
        .iter()
        .map(|action| Name::new(action.name()))
        .collect()
}

fn to_names(texts: &[String]) -> Vec<Name> {
    texts.iter().map(Name::new).collect()
}

impl Expectation {
    pub fn to_yaml(&self) -> YamlFragment {
        let mut entries = Vec::new();
        match self {
            Self::Holds {
                holder,
                at,
                has,
                lacks,
                can,
                cannot,
            } => {
                entries.push(text_entry(holder.kind.name(), &holder.name));
                if let Some(at) = at {
                    entries.push(text_entry("at", at));
                }
                entries.extend(list_entry("can", &names_of(*can)));
                entries.extend(list_entry("cannot", &names_of(*cannot)));
                entries.extend(list_entry("has", has));
                entries.extend(list_entry("lacks", lacks));
            }
            Self::Only {
                right,
                groups,
                users,
            } => {
                if let Some(at) = self.at() {
                    entries.push(text_entry("at", at));
                }
                entries.push(match right {
                    TestedRight::Userrole(name) => text_entry("userrole", name),
                    TestedRight::Privilege(name, _) => text_entry("privilege", name),
                    TestedRight::Action(action, _) => text_entry("can", action.name()),
                });
                let mut allowed = Vec::new();
                allowed.extend(list_entry("groups", groups));
                allowed.extend(list_entry("users", users));
                entries.push(("only".to_owned(), YamlFragment::Map(allowed)));
            }
        }
        YamlFragment::Map(entries)
    }
}

fn text_entry(key: &str, text: &str) -> (String, YamlFragment) {
    (key.to_owned(), YamlFragment::text(text))
}

/// An empty list is left out.
fn list_entry(key: &str, names: &[Name]) -> Option<(String, YamlFragment)> {
    if names.is_empty() {
        return None;
    }
    let items = names.iter().map(|name| YamlFragment::text(name)).collect();
    Some((key.to_owned(), YamlFragment::List(items)))
}
