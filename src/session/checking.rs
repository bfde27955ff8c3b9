//! `check`: of the project as it is, or for what is new in it since a revision.

use std::sync::Arc;

use super::content::TreeReader;
use super::{Error, Result, Session};
use crate::check::{self, ExpectationChecker, Finding, Policy, ServerFacts};
use crate::model::{Kind, Model};
use crate::project::{self, LoadedProject, Revision};

/// The findings that a revision lacks.
pub struct Since {
    pub findings: Vec<Finding>,
    pub revision: String,
    /// How many were there already.
    pub older: usize,
}

impl Session {
    /// The work of `check`, to be done here or on another thread.
    pub fn checker(&self) -> Result<impl FnOnce() -> Vec<Finding> + Send + use<>> {
        self.gated().require(&Kind::ALL)?;
        let deployed = self
            .server
            .shown
            .as_ref()
            .map(|shown| Arc::clone(&shown.model));
        self.checker_of(&self.loaded, None, deployed, self.tree_reader()?)
    }

    fn checker_of(
        &self,
        loaded: &LoadedProject,
        revision: Option<&Revision>,
        deployed: Option<Arc<Model>>,
        reader: TreeReader,
    ) -> Result<impl FnOnce() -> Vec<Finding> + Send + use<>> {
        let (snapshot, settings) = (Arc::clone(&loaded.snapshot), Arc::clone(&loaded.settings));
        let past_updaters = revision
            .map(|it| self.project.updaters_at(it, snapshot.config()))
            .transpose()?;
        let (project, exports) = (self.project.clone(), Arc::clone(&self.server.exports));
        Ok(move || {
            let expected = &settings.expectations;
            let broken =
                ExpectationChecker::new(&snapshot, deployed.as_ref(), &reader.read_for(expected))
                    .broken(expected);
            let absent_sources = &project::absent_ignored_sources(&project.root, snapshot.config());
            let policy = Policy {
                known: &settings.known,
                silence: &settings.silence(),
                absent_sources,
            };
            let updaters = past_updaters.unwrap_or_else(|| project.updaters(snapshot.config()));
            let server = ServerFacts {
                yaml: Arc::clone(snapshot.production()),
                updaters,
                deployed,
                exports,
            };
            [
                broken,
                check::check(&snapshot.all, &reader.read_outline(), Some(&server), policy),
            ]
            .concat()
        })
    }

    pub fn check_since(&self, name: &str) -> Result<Since> {
        let check = self.checker()?;
        let (revision, None) = self.project.resolve_revisions(&[name.to_owned()])? else {
            return Err(Error::Invalid(format!(
                "--since takes one revision, and {name} is a range"
            )));
        };
        let before = self.project.load_revision(&revision, &self.loaded)?;
        let deployed = match self.server.shown {
            Some(_) => Some(
                self.deployed_server()?
                    .deploy(&self.release(&before, Some(&revision))?)
                    .model(),
            ),
            None => None,
        };
        let check_before = self.checker_of(
            &before,
            Some(&revision),
            deployed,
            self.tree_reader_at(&before, &revision)?,
        )?;
        let (all, old) = (check(), check_before());
        let (count, findings) = (all.len(), Finding::only_new(old, all));
        Ok(Since {
            older: count - findings.len(),
            findings,
            revision: revision.name,
        })
    }
}
