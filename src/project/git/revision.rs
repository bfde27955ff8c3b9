//! Finds the commit that a user means by the name of a revision.

use super::objects::ObjectId;
use super::process::{Git, git_error};
use crate::project::error::{ProjectError, Result};

pub const SHALLOW_CLONE_ADVICE: &str =
    "fetch the rest with `git fetch --unshallow`, or in CI set the fetch depth to 0";

/// A commit that is known to exist.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Revision {
    /// What to call it in a message.
    pub name: String,
    pub id: ObjectId,
}

impl Revision {
    pub fn is_same_commit(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Git<'_> {
    /// `None` only outside a repository and before its first commit. A repository that git cannot read is an error.
    pub fn head(&self) -> Result<Option<Revision>> {
        if !self.is_in_repository() {
            return Ok(None);
        }
        if let Some(head) = self.find_revision("HEAD")? {
            return Ok(Some(head));
        }
        // Before the first commit, HEAD names a branch that does not exist yet.
        let branch = self.command(&["symbolic-ref", "--quiet", "HEAD"]);
        if branch.optional_text()?.is_some() && self.object_named("HEAD")?.is_none() {
            return Ok(None);
        }
        Err(git_error("HEAD names a commit that cannot be read"))
    }

    pub(super) fn object_named(&self, name: &str) -> Result<Option<ObjectId>> {
        let id = self
            .command(&["rev-parse", "--verify", "--quiet", "--end-of-options", name])
            .optional_text()?;
        Ok(id.as_deref().and_then(ObjectId::from_hex))
    }

    pub(super) fn find_revision(&self, name: &str) -> Result<Option<Revision>> {
        if name.starts_with('-') {
            return Ok(None);
        }
        let id = self.object_named(&format!("{name}^{{commit}}"))?;
        Ok(id.map(|id| Revision {
            name: name.to_owned(),
            id,
        }))
    }

    /// An empty name means HEAD, as it does on one side of git's `..`.
    pub fn resolve(&self, name: &str) -> Result<Revision> {
        let name = if name.is_empty() { "HEAD" } else { name };
        match self.find_revision(name) {
            Ok(Some(revision)) => Ok(revision),
            Ok(None) => Err(self.not_found(format!("{name} is not a revision of this repository"))),
            Err(error) => {
                // If the repository itself is missing or unreadable, that is the better message.
                self.top()?;
                Err(ProjectError::Other(format!(
                    "{name} is not a revision of this repository ({error})"
                )))
            }
        }
    }

    /// Adds advice to the message if the clone is shallow.
    pub(super) fn not_found(&self, message: String) -> ProjectError {
        let is_shallow = self.command(&["rev-parse", "--is-shallow-repository"]);
        match is_shallow.text().as_deref() {
            Ok("true") => ProjectError::Other(format!(
                "{message}, which is a shallow clone; {SHALLOW_CLONE_ADVICE}"
            )),
            Ok(_) => ProjectError::Other(message),
            Err(error) => ProjectError::Other(format!("{message} ({error})")),
        }
    }

    fn merge_base(&self, base: &Revision, tip: &Revision) -> Result<Revision> {
        let id = self
            .command(&["merge-base", &base.id, &tip.id])
            .optional_text()?;
        let Some(id) = id.as_deref().and_then(ObjectId::from_hex) else {
            return Err(self.not_found(format!(
                "{} and {} have no common ancestor in this repository",
                base.name, tip.name
            )));
        };
        Ok(Revision {
            name: format!("the merge base with {}", base.name),
            id,
        })
    }

    /// The old and the new side of a diff, spelled as for git. Without a new side, the work tree is meant.
    pub fn resolve_range(&self, names: &[String]) -> Result<(Revision, Option<Revision>)> {
        let first = names.first().map_or("HEAD", String::as_str);
        if let Some(second) = names.get(1) {
            return Ok((self.resolve(first)?, Some(self.resolve(second)?)));
        }
        if let Some((base, tip)) = first.split_once("...") {
            let base = self.resolve(base)?;
            let tip = self.resolve(tip)?;
            return Ok((self.merge_base(&base, &tip)?, Some(tip)));
        }
        if let Some((old, new)) = first.split_once("..") {
            return Ok((self.resolve(old)?, Some(self.resolve(new)?)));
        }
        Ok((self.resolve(first)?, None))
    }
}
