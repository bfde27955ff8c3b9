//! From what a user calls a revision to a commit.

use super::process::Git;
use crate::store::{Error, Result};

/// A commit that is known to exist.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Revision {
    pub name: String,
    pub(super) id: String,
}

impl Revision {
    pub fn is_same_commit(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Git<'_> {
    fn resolve(&self, name: &str) -> Result<Revision> {
        let name = if name.is_empty() { "HEAD" } else { name };
        let unknown = || Error::Other(format!("{name} is not a revision of this repository"));
        if name.starts_with('-') {
            return Err(unknown());
        }
        let id = self.line(&["rev-parse", "--verify", "--quiet", "--end-of-options", &format!("{name}^{{commit}}")]);
        let id = id.ok().filter(|id| id.bytes().all(|byte| byte.is_ascii_hexdigit())).ok_or_else(unknown)?;
        Ok(Revision { name: name.to_owned(), id })
    }

    /// The two sides of a diff as git spells them. Without a second, the work tree is meant.
    pub fn resolve_all(&self, names: &[String]) -> Result<(Revision, Option<Revision>)> {
        self.line(&["rev-parse", "--git-dir"]).map_err(|error| match self.is_in_repository() {
            true => error,
            false => Error::Other("the project is not in a git repository, so there is no revision to compare".into()),
        })?;
        let first = names.first().map_or("HEAD", String::as_str);
        match (names.get(1), first.split_once("..."), first.split_once("..")) {
            (Some(second), ..) => Ok((self.resolve(first)?, Some(self.resolve(second)?))),
            (None, Some((base, tip)), _) => {
                let (base, tip) = (self.resolve(base)?, self.resolve(tip)?);
                let id = self.line(&["merge-base", &base.id, &tip.id])?;
                Ok((Revision { name: format!("the merge base with {}", base.name), id }, Some(tip)))
            }
            (None, None, Some((old, new))) => Ok((self.resolve(old)?, Some(self.resolve(new)?))),
            (None, None, None) => Ok((self.resolve(first)?, None)),
        }
    }
}
