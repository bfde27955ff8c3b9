//! All that an access review is made of.

use super::questions::RevisionDiff;
use super::server_knowledge::ServerStatus;
use super::{Result, Session};
use crate::access::TreeAccess;
use crate::check::{Finding, StatedExpectation};
use crate::model::Kind;
use crate::project::{Edition, HeadStatus};

pub struct ReportMaterial {
    pub project: String,
    /// Outside git there is none. The error says why git could not tell.
    pub head: std::result::Result<Option<HeadStatus>, String>,
    pub edition: Edition,
    pub platform_jar: Option<String>,
    pub is_pinned: bool,
    /// The release that the poms name.
    pub version: Option<String>,
    pub server: Option<ServerStatus>,
    pub survey: TreeAccess,
    pub findings: Vec<Finding>,
    pub expectations: Vec<StatedExpectation>,
    pub changes: Option<RevisionDiff>,
}

impl Session {
    pub fn report_material(&self, since: Option<&str>) -> Result<ReportMaterial> {
        let changes = since
            .map(|revision| self.compare_revisions(&[revision.to_owned()]))
            .transpose()?;
        let (check, reader, project) = (self.checker()?, self.tree_reader()?, &self.project);
        let (head, (findings, tree)) = std::thread::scope(|scope| {
            let head = scope.spawn(|| project.head_status().map_err(|error| error.to_string()));
            let read = rayon::join(check, || reader.read_content());
            (
                head.join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                read,
            )
        });
        Ok(ReportMaterial {
            project: self.name(),
            head,
            edition: self.loaded.edition,
            platform_jar: self.loaded.platform_jar().map(str::to_owned),
            is_pinned: self.loaded.pinned().is_some(),
            version: self
                .loaded
                .build
                .release
                .as_ref()
                .and_then(|release| release.version.clone()),
            server: self.server_status(),
            survey: TreeAccess::new(self.gated().model, tree),
            findings,
            expectations: self.expectations()?.to_vec(),
            changes,
        })
    }

    /// For the matrix alone.
    pub fn content_survey(&self) -> Result<TreeAccess> {
        self.gated().require(&Kind::ALL)?;
        Ok(TreeAccess::new(
            self.gated().model,
            self.tree_reader()?.read_content(),
        ))
    }
}
