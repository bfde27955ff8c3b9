//! Which commit the work tree is at, and whether it still is that.

use super::process::Git;
use crate::project::Result;

#[derive(Debug, Clone)]
pub struct HeadStatus {
    pub commit: String,
    pub date: String,
    /// To files that answers rest on, whether git tracks those yet or not.
    pub has_changes: bool,
}

impl Git<'_> {
    /// `None` outside a repository, and before its first commit.
    pub fn head_status(&self) -> Result<Option<HeadStatus>> {
        if !self.is_in_repository() {
            return Ok(None);
        }
        let head = self.line(&[
            "log",
            "-1",
            "--no-show-signature",
            "--ignore-missing",
            "--format=%H %cs",
            "HEAD",
            "--",
        ])?;
        let Some((commit, date)) = head.split_once(' ') else {
            return Ok(None);
        };
        let changes = self.line(&[
            "status",
            "--porcelain",
            "--untracked-files=normal",
            "--",
            "*.yaml",
            "*.cnd",
            "*pom.xml",
        ])?;
        Ok(Some(HeadStatus {
            commit: commit.to_owned(),
            date: date.to_owned(),
            has_changes: !changes.is_empty(),
        }))
    }
}
