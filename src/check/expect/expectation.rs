//! What is expected, and how the settings write it.

use std::fmt;

use serde::Deserialize;

use crate::hcm::{Location, Name, NodePath};
use crate::model::{Kind, Principal};
use crate::yaml::{Fragment, OneOrMany};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Expectation {
    /// Of privileges at a path, or without one of userroles.
    Holds {
        holder: Principal,
        at: Option<NodePath>,
        has: Vec<Name>,
        lacks: Vec<Name>,
    },
    /// Nobody else has a privilege at a path, or without one a userrole.
    Only {
        right: Name,
        at: Option<NodePath>,
        groups: Vec<Name>,
        users: Vec<Name>,
    },
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct StatedExpectation {
    pub expectation: Expectation,
    pub location: Location,
}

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

/// One item of `expect:`, whose keys may not go together.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "an expectation, such as {group: G, at: PATH, has: [PRIVILEGE]}"
)]
pub struct Written {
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

impl TryFrom<&Written> for Expectation {
    type Error = &'static str;

    fn try_from(written: &Written) -> Result<Self, Self::Error> {
        let names = |list: &[String]| list.iter().map(Name::new).collect::<Vec<_>>();
        if written.at.as_ref().is_some_and(|at| !at.starts_with('/')) {
            return Err("`at` takes a path that starts with /");
        }
        let (at, has, lacks) = (
            written.at.as_deref().map(NodePath::new),
            names(&written.has),
            names(&written.lacks),
        );
        let holder = match (&written.user, &written.group) {
            (Some(_), Some(_)) => {
                return Err("an expectation is of a `user` or of a `group`, not of both");
            }
            (Some(user), None) => Some(Principal::new(Kind::User, user)),
            (None, group) => group
                .as_ref()
                .map(|group| Principal::new(Kind::Group, group)),
        };
        let is_of_a_holder = !has.is_empty() || !lacks.is_empty();
        match (
            holder,
            &written.only,
            (&written.userrole, &written.privilege, &at),
        ) {
            (Some(holder), None, (None, None, _)) if is_of_a_holder => Ok(Self::Holds {
                holder,
                at,
                has,
                lacks,
            }),
            (Some(_), ..) => Err(
                "beside `user` or `group`, give `has` or `lacks`, perhaps `at`, and nothing else",
            ),
            (None, ..) if is_of_a_holder => Err("`has` and `lacks` need a `user` or a `group`"),
            (None, Some(only), (Some(right), None, None) | (None, Some(right), Some(_))) => {
                Ok(Self::Only {
                    right: right.into(),
                    at,
                    groups: names(&only.groups),
                    users: names(&only.users),
                })
            }
            (None, Some(_), _) => {
                Err("`only` needs either a `userrole`, or `at` and a `privilege`")
            }
            (None, None, _) => Err("an expectation needs `has`, `lacks` or `only`"),
        }
    }
}

impl Expectation {
    pub fn at(&self) -> Option<&NodePath> {
        let (Self::Holds { at, .. } | Self::Only { at, .. }) = self;
        at.as_ref()
    }

    pub fn as_yaml(&self) -> Fragment {
        let text = |key: &str, value: &str| (key.to_owned(), Fragment::text(value));
        let lists = |lists: [(&str, &Vec<Name>); 2]| -> Vec<_> {
            let filled = lists.into_iter().filter(|(_, names)| !names.is_empty());
            filled
                .map(|(key, names)| {
                    (
                        key.to_owned(),
                        Fragment::List(names.iter().map(|it| Fragment::text(it)).collect()),
                    )
                })
                .collect()
        };
        let at = self.at().map(|at| text("at", at));
        Fragment::Map(match self {
            Self::Holds {
                holder, has, lacks, ..
            } => {
                let who = text(holder.kind.name(), &holder.name);
                [who]
                    .into_iter()
                    .chain(at)
                    .chain(lists([("has", has), ("lacks", lacks)]))
                    .collect()
            }
            Self::Only {
                right,
                groups,
                users,
                ..
            } => {
                let what = text(
                    if at.is_some() {
                        "privilege"
                    } else {
                        "userrole"
                    },
                    right,
                );
                let only = (
                    "only".to_owned(),
                    Fragment::Map(lists([("groups", groups), ("users", users)])),
                );
                at.into_iter().chain([what, only]).collect()
            }
        })
    }
}

/// As what follows "expect that".
impl fmt::Display for Expectation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Holds {
                holder, has, lacks, ..
            } => {
                let parts = [("has", has), ("lacks", lacks)]
                    .into_iter()
                    .filter(|(_, names)| !names.is_empty());
                let parts: Vec<_> = parts
                    .map(|(verb, names)| format!("{verb} {}", names.join(", ")))
                    .collect();
                write!(
                    out,
                    "{} {} {}",
                    holder.kind,
                    holder.name,
                    parts.join(" and ")
                )?;
            }
            Self::Only {
                right,
                groups,
                users,
                ..
            } => match [&groups[..], users].concat() {
                names if names.is_empty() => write!(out, "nobody has {right}")?,
                names if names.len() > 3 => write!(
                    out,
                    "only {} and {} more have {right}",
                    names[0],
                    names.len() - 1
                )?,
                names => write!(out, "none but {} has {right}", names.join(", "))?,
            },
        }
        self.at().map_or(Ok(()), |at| write!(out, " at {at}"))
    }
}
