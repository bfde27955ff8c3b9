//! Reads and writes an expectation as the settings have it.

use serde::Deserialize;

use super::expectation::Expectation;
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

/// One item of `expect`, as it was read. Whether its keys go together is checked when it becomes an
/// [`Expectation`].
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "an expectation, such as {group: G, at: PATH, has: [PRIVILEGE]}"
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
    only: Option<Allowed>,
}

impl WrittenExpectation {
    fn holder(&self) -> Result<Option<Principal>, &'static str> {
        match (&self.user, &self.group) {
            (Some(_), Some(_)) => Err("an expectation is of a `user` or of a `group`, not of both"),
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
        let has_claims = !written.has.is_empty() || !written.lacks.is_empty();
        if let Some(holder) = written.holder()? {
            let has_other_keys =
                written.only.is_some() || written.userrole.is_some() || written.privilege.is_some();
            if !has_claims || has_other_keys {
                return Err(
                    "beside `user` or `group`, give `has` or `lacks`, perhaps `at`, and nothing else",
                );
            }
            return Ok(Self::Holds {
                holder,
                at,
                has: to_names(&written.has),
                lacks: to_names(&written.lacks),
            });
        }
        if has_claims {
            return Err("`has` and `lacks` need a `user` or a `group`");
        }
        let Some(only) = &written.only else {
            return Err("an expectation needs `has`, `lacks` or `only`");
        };
        let right = match (&written.userrole, &written.privilege) {
            (Some(userrole), None) if at.is_none() => userrole,
            (None, Some(privilege)) if at.is_some() => privilege,
            _ => return Err("`only` needs either a `userrole`, or `at` and a `privilege`"),
        };
        Ok(Self::Only {
            right: right.into(),
            at,
            groups: to_names(&only.groups),
            users: to_names(&only.users),
        })
    }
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
            } => {
                entries.push(text_entry(holder.kind.name(), &holder.name));
                if let Some(at) = at {
                    entries.push(text_entry("at", at));
                }
                entries.extend(list_entry("has", has));
                entries.extend(list_entry("lacks", lacks));
            }
            Self::Only {
                right,
                at,
                groups,
                users,
            } => {
                if let Some(at) = at {
                    entries.push(text_entry("at", at));
                    entries.push(text_entry("privilege", right));
                } else {
                    entries.push(text_entry("userrole", right));
                }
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
