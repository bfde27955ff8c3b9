//! From what a user calls a revision to a commit.

use super::objects::ObjectId;
use super::process::Git;
use crate::project::{Error, Result};

pub const SHALLOW_CURE: &str =
    "fetch the rest with `git fetch --unshallow`, or in CI set the fetch depth to 0";

/// A commit that is known to exist.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Revision {
    pub name: String,
    pub id: ObjectId,
}

impl Revision {
    pub fn is_same_commit(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Git<'_> {
    pub fn is_shallow(&self) -> bool {
        self.line(&["rev-parse", "--is-shallow-repository"])
            .is_ok_and(|answer| answer == "true")
    }

    fn unknown(&self, what: String) -> Error {
        Error::Other(if self.is_shallow() {
            format!("{what}, which is a shallow clone; {SHALLOW_CURE}")
        } else {
            what
        })
    }

    pub fn resolve(&self, name: &str) -> Result<Revision> {
        let name = if name.is_empty() { "HEAD" } else { name };
        let ask = || {
            self.line(&[
                "rev-parse",
                "--verify",
                "--quiet",
                "--end-of-options",
                &format!("{name}^{{commit}}"),
            ])
        };
        match (!name.starts_with('-'))
            .then(ask)
            .and_then(|id| ObjectId::from_hex(&id.ok()?))
        {
            Some(id) => Ok(Revision {
                name: name.to_owned(),
                id,
            }),
            None => self.top().and_then(|_| {
                Err(self.unknown(format!("{name} is not a revision of this repository")))
            }),
        }
    }

    fn merge_base(&self, base: &Revision, tip: &Revision) -> Result<Revision> {
        let id = self
            .line(&["merge-base", &base.id, &tip.id])
            .ok()
            .and_then(|id| ObjectId::from_hex(&id));
        let none = || {
            self.unknown(format!(
                "{} and {} have no common ancestor in this repository",
                base.name, tip.name
            ))
        };
        Ok(Revision {
            name: format!("the merge base with {}", base.name),
            id: id.ok_or_else(none)?,
        })
    }

    /// The two sides of a diff as git spells them. Without a second, the work tree is meant.
    pub fn resolve_all(&self, names: &[String]) -> Result<(Revision, Option<Revision>)> {
        let first = names.first().map_or("HEAD", String::as_str);
        match (
            names.get(1),
            first.split_once("..."),
            first.split_once(".."),
        ) {
            (Some(second), ..) => Ok((self.resolve(first)?, Some(self.resolve(second)?))),
            (None, Some((base, tip)), _) => {
                let (base, tip) = (self.resolve(base)?, self.resolve(tip)?);
                Ok((self.merge_base(&base, &tip)?, Some(tip)))
            }
            (None, None, Some((old, new))) => Ok((self.resolve(old)?, Some(self.resolve(new)?))),
            (None, None, None) => Ok((self.resolve(first)?, None)),
        }
    }
}
