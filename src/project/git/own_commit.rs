//! Recognises the commit that a write made, and takes it back without touching anything else.

use std::path::Path;

use super::objects::ObjectId;
use super::process::{Git, path_from, records};
use crate::project::error::Result;

impl Git<'_> {
    /// The commit on this branch that has this one parent and this message.
    pub fn commit_after(
        &self,
        parent: &ObjectId,
        branch_ref: &str,
        message: &str,
    ) -> Result<Option<ObjectId>> {
        let (Some(tip), Some(_)) = (self.find_revision(branch_ref)?, self.find_revision(parent)?)
        else {
            return Ok(None);
        };
        let range = format!("{}..{}", &**parent, &*tip.id);
        let later = self.command(&["rev-list", "--first-parent", &range, "--"]);
        let Some(commit) = later.text()?.lines().last().and_then(ObjectId::from_hex) else {
            return Ok(None);
        };
        let stored = self.command(&["cat-file", "commit", &commit]).text()?;
        let (headers, stored_message) = stored.split_once("\n\n").unwrap_or_default();
        let parents = headers
            .lines()
            .filter_map(|line| line.strip_prefix("parent "));
        // Git tidies the white space of a message.
        let words = stored_message.split_whitespace();
        let is_match = parents.eq([&**parent]) && words.eq(message.split_whitespace());
        Ok(is_match.then_some(commit))
    }

    /// Whether the commit changes no other files than these.
    pub fn changes_only(&self, commit: &ObjectId, files: &[&Path]) -> Result<bool> {
        let top = self.top()?;
        let mut allowed = self.paths_in_repository(&top, files);
        allowed.sort();
        let changed = Git { folder: &top }
            .command(&["diff-tree", "-r", "-z", "--name-only", "--no-commit-id"])
            .args(["--no-renames", commit, "--"])
            .output()?;
        let mut changed = records(&changed).map(|file| top.join(path_from(file)));
        Ok(changed.all(|path| allowed.binary_search(&path).is_ok()))
    }

    /// Moves the branch back to the parent. Git refuses if the branch is no longer at the commit.
    pub fn take_back(&self, branch_ref: &str, commit: &ObjectId, parent: &ObjectId) -> Result<()> {
        let note = "xmadmin: take back a commit that was not pushed";
        self.command(&["update-ref", "-m", note, "--", branch_ref, parent, commit])
            .output()?;
        Ok(())
    }

    /// Makes git's index have these files as HEAD has them.
    pub fn unstage(&self, files: &[&Path]) -> Result<()> {
        let paths = self.paths_in_repository(&self.top()?, files);
        // Without a path, git would unstage everything.
        if !paths.is_empty() {
            self.on_paths(&["reset", "--quiet", "HEAD"], &paths)
                .output()?;
        }
        Ok(())
    }
}
