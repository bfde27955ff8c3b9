//! What a project expects of access.

use std::fmt;

use crate::hcm::{Location, Name, NodePath};
use crate::model::Principal;

/// A description names up to this many of the allowed groups and users.
const MOST_NAMES_SHOWN: usize = 3;

/// With a path in `at`, the rights are privileges at that path. Without one they are userroles.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Expectation {
    /// A user or group has some rights and lacks others.
    Holds {
        holder: Principal,
        at: Option<NodePath>,
        has: Vec<Name>,
        lacks: Vec<Name>,
    },
    /// Nobody has a right but these groups, their members and these users.
    Only {
        right: Name,
        at: Option<NodePath>,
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

impl Expectation {
    pub fn at(&self) -> Option<&NodePath> {
        let (Self::Holds { at, .. } | Self::Only { at, .. }) = self;
        at.as_ref()
    }
}

/// Writes the words that follow "expect that".
impl fmt::Display for Expectation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Holds {
                holder, has, lacks, ..
            } => {
                let mut claims = Vec::new();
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
                    claims.join(" and ")
                )?;
            }
            Self::Only {
                right,
                groups,
                users,
                ..
            } => {
                let names = [groups.as_slice(), users].concat();
                if names.is_empty() {
                    write!(out, "nobody has {right}")?;
                } else if names.len() > MOST_NAMES_SHOWN {
                    write!(
                        out,
                        "only {} and {} more have {right}",
                        names[0],
                        names.len() - 1
                    )?;
                } else {
                    write!(out, "none but {} has {right}", names.join(", "))?;
                }
            }
        }
        if let Some(at) = self.at() {
            write!(out, " at {at}")?;
        }
        Ok(())
    }
}
