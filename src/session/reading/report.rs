//! All that an access review is made of.

use std::sync::Arc;

use super::revisions::RevisionDiff;
use crate::access::TreeAccess;
use crate::check::{Finding, StatedExpectation};
use crate::model::ItemKind;
use crate::project::{Edition, HeadStatus};
use crate::session::{GatedTree, Result, ServerStatus, Session};

pub struct ReportData {
    pub project: String,
    /// Outside git there is none. The error says why git could not tell.
    pub head: std::result::Result<Option<HeadStatus>, String>,
    pub edition: Edition,
    pub platform_jar: Option<String>,
    pub is_pinned: bool,
    /// The release of brXM that the poms name.
    pub version: Option<String>,
    pub server: Option<ServerStatus>,
    pub(in crate::behind_the_gate) access: TreeAccess,
    pub findings: Vec<Finding>,
    pub expectations: Vec<StatedExpectation>,
    pub changes: Option<RevisionDiff>,
}

impl Session {
    pub fn report_data(&self, since: Option<&str>) -> Result<ReportData> {
        let changes = match since {
            Some(revision) => Some(self.compare_revisions(&[revision.to_owned()])?),
            None => None,
        };
        let check = self.checker()?;
        let reader = self.tree_reader()?;
        let (findings, tree) = rayon::join(check, || reader.read_content());
        let release = self.loaded.build.release.as_ref();
        Ok(ReportData {
            project: self.name(),
            head: self
                .project
                .head_status()
                .map_err(|error| error.to_string()),
            edition: self.loaded.edition,
            platform_jar: self.loaded.platform_jar().map(str::to_owned),
            is_pinned: self.loaded.pinned_versions().is_some(),
            version: release.and_then(|release| release.version.clone()),
            server: self.server_status(),
            access: TreeAccess::new(Arc::clone(self.shown_model()), tree),
            findings,
            expectations: self.expectations()?.to_vec(),
            changes,
        })
    }

    /// What the matrix of groups against folders needs.
    pub fn tree_for_matrix(&self) -> Result<GatedTree> {
        self.gated().require(&ItemKind::ALL)?;
        let tree = self.tree_reader()?.read_content();
        self.gated().gated_tree(tree)
    }
}
