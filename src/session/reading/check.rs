//! `check`: of the project as it is, or of what is new in it since a revision.

use std::sync::Arc;

use super::content::TreeReader;
use crate::check::{
    self, CheckPolicy, ExpectationChecker, Finding, ServerCheckInput, StatedExpectation,
};
use crate::content::ContentTree;
use crate::model::{ItemKind, Model};
use crate::project::{self, BrxmRelease, LoadedProject, Revision};
use crate::session::{Error, GatedTree, Result, Session, View};

/// The findings that a revision lacks.
pub struct NewFindings {
    pub findings: Vec<Finding>,
    pub revision: String,
    /// How many findings were there already.
    pub older: usize,
}

impl Session {
    /// The work of `check`, to be done here or on another thread.
    pub fn checker(&self) -> Result<impl FnOnce() -> Vec<Finding> + Send + use<>> {
        self.gated().require(&ItemKind::ALL)?;
        let server = self.shown_server().cloned();
        // The rules about content are about the files of the checkout, also beside the server now.
        let reader = match self.view() {
            View::ServerNow => self.tree_reader_for_edits()?,
            View::Yaml | View::AfterRelease => self.tree_reader()?,
        };
        self.checker_of(&self.loaded, None, server, reader)
    }

    pub fn check_since(&self, name: &str) -> Result<NewFindings> {
        let check_now = self.checker()?;
        let (revision, None) = self.project.resolve_revisions(&[name.to_owned()])? else {
            return Err(Error::Invalid(format!(
                "--since takes one revision, and {name} is a range"
            )));
        };
        let before = self.project.load_revision(&revision, &self.loaded)?;
        let server = if self.view() == View::AfterRelease {
            let release = self.release(&before, Some(&revision))?;
            Some(self.deployed_server()?.deploy(&release).model())
        } else {
            self.shown_server().cloned()
        };
        let reader = self.tree_reader_at(&before, &revision)?;
        let check_before = self.checker_of(&before, Some(&revision), server, reader)?;
        let all = check_now();
        let count = all.len();
        let findings = Finding::only_new(check_before(), all);
        Ok(NewFindings {
            older: count - findings.len(),
            findings,
            revision: revision.name,
        })
    }

    /// An expectation is met unless `check` has a finding at its location.
    pub fn expectations(&self) -> Result<&[StatedExpectation]> {
        self.gated().require(&ItemKind::ALL)?;
        Ok(&self.loaded.settings.expectations)
    }

    /// Judges expectations for an edit, and so in no view but that after the release. Only one about
    /// a folder needs the tree.
    pub fn expectation_checker(&self, tree: Option<&GatedTree>) -> ExpectationChecker {
        let tree = tree.map_or(ContentTree::built_in(), |tree| &tree.access.tree);
        let server = self.server.view.as_ref().map(|view| &view.after_release);
        ExpectationChecker::new(&self.loaded.snapshot, server, tree)
    }

    /// `None` in the view of the YAML.
    fn shown_server(&self) -> Option<&Arc<Model>> {
        (self.view() != View::Yaml).then(|| self.shown_model())
    }

    /// `revision` is the one that `loaded` was read from, if any.
    fn checker_of(
        &self,
        loaded: &LoadedProject,
        revision: Option<&Revision>,
        deployed: Option<Arc<Model>>,
        reader: TreeReader,
    ) -> Result<impl FnOnce() -> Vec<Finding> + Send + use<>> {
        let files = self.project.file_reader(revision)?;
        let loaded = loaded.clone();
        let snapshot = Arc::clone(&loaded.snapshot);
        let settings = Arc::clone(&loaded.settings);
        let past_updaters = match revision {
            Some(revision) => Some(self.project.updaters_at(revision, snapshot.config())?),
            None => None,
        };
        let project = self.project.clone();
        let exports = Arc::clone(&self.server.exports);
        Ok(move || {
            let expected = &settings.expectations;
            let tree = reader.read_for(expected);
            let mut findings =
                ExpectationChecker::new(&snapshot, deployed.as_ref(), &tree).check(expected);
            let config = snapshot.config();
            let generated = project::missing_generated_sources(&files, config);
            let release = loaded.build.release.as_ref();
            let policy = CheckPolicy {
                known: &settings.known,
                silence: &settings.silenced_rules(),
                absent_sources: &project::absent_ignored_sources(&project.root, config, &generated),
                generated_sources: &generated,
                sites: &project::read_site_roles(&files, &loaded),
                is_old_release: release.is_some_and(BrxmRelease::lacks_userroles),
            };
            let server = ServerCheckInput {
                yaml: Arc::clone(snapshot.production()),
                updaters: past_updaters.unwrap_or_else(|| project.updaters_on_disk(config)),
                deployed,
                exports,
            };
            let tree = reader.read_top_folders();
            findings.extend(check::check(&snapshot.all, &tree, Some(&server), policy));
            findings
        })
    }
}
