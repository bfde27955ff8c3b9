//! What a project expects of access.

use std::fmt;

use itertools::Itertools;

use crate::access::{Action, ActionSet};
use crate::hcm::{Location, Name, NodePath};
use crate::model::Principal;
use crate::text::in_a_row;

/// A description names up to this many of the allowed groups and users.
const MOST_NAMES_SHOWN: usize = 3;

/// One thing that an expectation asks about.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum TestedRight {
    Userrole(Name),
    Privilege(Name, NodePath),
    Action(Action, NodePath),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Expectation {
    /// A user or group has some rights and lacks others.
    Holds {
        holder: Principal,
        /// With a path, `has` and `lacks` name privileges there. Without one they name userroles,
        /// and there are no actions.
        at: Option<NodePath>,
        has: Vec<Name>,
        lacks: Vec<Name>,
        can: ActionSet,
        cannot: ActionSet,
    },
    /// Nobody has a right but these groups, their members and these users.
    Only {
        right: TestedRight,
        groups: Vec<Name>,
        users: Vec<Name>,
    },
}

/// An expectation with its place in the settings.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct StatedExpectation {
    pub expectation: Expectation,
    pub location: Location,
}

impl TestedRight {
    /// A privilege at a path, or without a path a userrole.
    pub(super) fn named(name: &Name, at: Option<&NodePath>) -> Self {
        match at {
            Some(at) => Self::Privilege(name.clone(), at.clone()),
            None => Self::Userrole(name.clone()),
        }
    }
}

impl Expectation {
    pub fn at(&self) -> Option<&NodePath> {
        match self {
            Self::Holds { at, .. } => at.as_ref(),
            Self::Only { right, .. } => match right {
                TestedRight::Userrole(_) => None,
                TestedRight::Privilege(_, at) | TestedRight::Action(_, at) => Some(at),
            },
        }
    }
}

/// Writes the words that follow "expect that".
impl fmt::Display for Expectation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Holds {
                holder,
                has,
                lacks,
                can,
                cannot,
                ..
            } => {
                let mut claims = Vec::new();
                for (verb, actions, conjunction) in [("can", can, "and"), ("cannot", cannot, "or")]
                {
                    let verbs = actions.iter().map(Action::verb).collect_vec();
                    if !verbs.is_empty() {
                        claims.push(format!("{verb} {}", in_a_row(&verbs, conjunction)));
                    }
                }
                for (verb, rights) in [("has", has), ("lacks", lacks)] {
                    if !rights.is_empty() {
                        claims.push(format!("{verb} {}", rights.join(", ")));
                    }
                }
                write!(
                    out,
                    "{} {} {}",
                    holder.kind,
                    holder.name,
                    claims.join(", and ")
                )?;
            }
            Self::Only {
                right,
                groups,
                users,
            } => {
                let names = groups.iter().chain(users).unique().collect_vec();
                let who = match &names[..] {
                    [] => "nobody".to_owned(),
                    [first, others @ ..] if names.len() > MOST_NAMES_SHOWN => {
                        format!("nobody but {first} and {} others", others.len())
                    }
                    _ => format!("nobody but {}", names.iter().join(", ")),
                };
                match right {
                    TestedRight::Userrole(name) | TestedRight::Privilege(name, _) => {
                        write!(out, "{who} has {name}")?;
                    }
                    TestedRight::Action(action, _) => write!(out, "{who} can {}", action.verb())?,
                }
            }
        }
        if let Some(at) = self.at() {
            write!(out, " at {at}")?;
        }
        Ok(())
    }
}
