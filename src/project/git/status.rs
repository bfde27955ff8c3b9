//! Says which commit the work tree is at, and whether it has changed since.

use super::process::Git;
use crate::project::error::Result;

#[derive(Debug, Clone)]
pub struct HeadStatus {
    pub commit: String,
    pub date: String,
    /// Whether a file that answers depend on has changed, be it tracked or new.
    pub has_changes: bool,
}

impl Git<'_> {
    /// `None` outside a repository, and before its first commit.
    pub fn head_status(&self) -> Result<Option<HeadStatus>> {
        let Some(head) = self.head()? else {
            return Ok(None);
        };
        let date = self
            .command(&["log", "-1", "--no-show-signature", "--format=%cs"])
            .args([&*head.id, "--"])
            .text()?;
        let changes = self
            .command(&["status", "--porcelain", "--untracked-files=normal"])
            .args(["--", "*.yaml", "*.cnd", "*pom.xml"])
            .output()?;
        Ok(Some(HeadStatus {
            commit: head.id.to_string(),
            date,
            has_changes: !changes.is_empty(),
        }))
    }
}
