//! What a session knows of the server: its exports, the revision that it runs, and what it will hold.

use std::cell::LazyCell;
use std::sync::{Arc, PoisonError};

use super::server_knowledge::{Baseline, ServerOptions, ServerStatus, Shown};
use super::{Error, Result, Session, require_sound};
use crate::check::dropped_on_server;
use crate::diff::TargetServer;
use crate::model::Model;
use crate::project::{ExportPath, LoadedProject, Project, Revision, read_exports};
use crate::server::{Bootstrap, Export, Release, Server, place};

impl Session {
    /// Reads the exports. It comes before signing in, since the viewer may be only on the server.
    pub fn know_server(&mut self, options: ServerOptions) -> Result<()> {
        self.server.options = options;
        let known = self.read_server();
        known.inspect_err(|error| self.log.refusal(None, "read the server's exports", error))
    }

    fn read_server(&mut self) -> Result<()> {
        if !self.server.options.is_shown {
            return Ok(());
        }
        let baseline = self.baseline()?;
        self.server.exports = self
            .place_exports(&self.server.options.exports, Some(&baseline.release.model))?
            .into();
        self.follow_server().map(drop)
    }

    pub(super) fn place_exports(
        &self,
        paths: &[ExportPath],
        baseline: Option<&Model>,
    ) -> Result<Vec<Export>> {
        let models: Vec<_> = [&*self.loaded.snapshot.all]
            .into_iter()
            .chain(baseline)
            .collect();
        let reader = self.ungated_tree_reader();
        let tree = LazyCell::new(|| reader.read());
        place(
            &read_exports(paths, self.root())?,
            &models,
            &|name, node| tree.paths_most_like(name, node),
        )
        .map_err(Error::Invalid)
    }

    /// Deploys the checkout again if anything has changed, and says whether it had.
    pub(super) fn follow_server(&mut self) -> Result<bool> {
        if !self.server.options.is_shown {
            return Ok(false);
        }
        let (baseline, release) = (self.baseline()?, self.release(&self.loaded, None)?);
        let is_current = |shown: &Shown| {
            shown.baseline.release.is_same(&baseline.release) && shown.release.is_same(&release)
        };
        if self.server.shown.as_ref().is_some_and(is_current) {
            return Ok(false);
        }
        let model = self
            .server_running(baseline.release.clone())
            .deploy(&release)
            .model();
        let dropped: Vec<_> = dropped_on_server(&model)
            .into_iter()
            .map(|dropped| dropped.step)
            .collect();
        let identities = release.after_all_migrations(&model, &dropped);
        self.server.shown = Some(Shown {
            model,
            identities,
            baseline,
            release,
        });
        Ok(true)
    }

    /// `None` while the answers are about the YAML.
    pub fn server_status(&self) -> Option<ServerStatus> {
        let deployed = self
            .server
            .shown
            .as_ref()?
            .baseline
            .revision
            .as_ref()
            .map(|revision| revision.name.clone());
        Some(ServerStatus {
            deployed,
            bootstrap: self.bootstrap(),
            exports: Arc::clone(&self.server.exports),
        })
    }

    fn bootstrap(&self) -> Bootstrap {
        self.server
            .options
            .bootstrap
            .or(self.loaded.settings.bootstrap)
            .unwrap_or_default()
    }

    pub(super) fn release(
        &self,
        loaded: &LoadedProject,
        revision: Option<&Revision>,
    ) -> Result<Release> {
        release(&self.project, loaded, revision)
    }

    pub(super) fn server_running(&self, baseline: Release) -> Server {
        Server::new(baseline, &self.server.exports, self.bootstrap())
    }

    /// With the revision that is said to be deployed.
    pub(super) fn deployed_server(&self) -> Result<Server> {
        Ok(self.server_running(self.baseline()?.release))
    }

    pub(super) fn outlook<'s>(&self, server: &'s Server) -> TargetServer<'s> {
        TargetServer {
            server,
            shows_server: self.server.shown.is_some(),
        }
    }

    /// The revision that the options or the settings name, if they name one.
    pub(super) fn deployed_revision(&self) -> Result<Option<Revision>> {
        self.deployed_name()
            .map(|name| self.one_revision(name))
            .transpose()
    }

    fn deployed_name(&self) -> Option<&String> {
        self.server
            .options
            .deployed
            .as_ref()
            .or(self.loaded.settings.deployed.as_ref())
    }

    fn one_revision(&self, name: &str) -> Result<Revision> {
        let resolved = self.project.resolve_revisions(&[name.to_owned()]);
        match resolved.map_err(|error| Error::Invalid(format!("the deployed revision: {error}")))? {
            (revision, None) => Ok(revision),
            _ => Err(Error::Invalid(format!(
                "the deployed revision is one commit, and {name} is a range"
            ))),
        }
    }

    /// Unless one is named it is HEAD. Without a HEAD that has the project, it is the checkout as it was first asked for.
    fn baseline(&self) -> Result<Baseline> {
        let stated = self.deployed_revision()?;
        let revision = stated.clone().or_else(|| self.one_revision("HEAD").ok());
        let mut last = self
            .server
            .baseline
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if let Some(last) = last.as_ref().filter(|last| last.revision == revision) {
            return Ok(last.clone());
        }
        let loaded = revision
            .as_ref()
            .map(|revision| load_release(&self.project, revision, &self.loaded))
            .transpose();
        let baseline = match loaded {
            Ok(Some(Some(release))) => Baseline { revision, release },
            Ok(Some(None)) if stated.is_some() => {
                return Err(Error::Invalid(
                    "the deployed revision holds no module of this project".to_owned(),
                ));
            }
            // An edit does not fail for a HEAD that nobody asked for.
            Err(error) if stated.is_some() || self.server.options.is_shown => return Err(error),
            _ => match last.clone().filter(|last| last.revision.is_none()) {
                Some(checkout) => checkout,
                None => Baseline {
                    revision: None,
                    release: self.release(&self.loaded, None)?,
                },
            },
        };
        Ok(last.insert(baseline).clone())
    }
}

fn release(
    project: &Project,
    loaded: &LoadedProject,
    revision: Option<&Revision>,
) -> Result<Release> {
    let updaters = match revision {
        Some(revision) => project.updaters_at(revision, loaded.snapshot.config())?,
        None => project.updaters_of(loaded)?,
    };
    Ok(Release::new(loaded.snapshot.production(), &updaters))
}

/// `None` for a revision without the project.
fn load_release(
    project: &Project,
    revision: &Revision,
    like: &LoadedProject,
) -> Result<Option<Release>> {
    let loaded = project.load_revision(revision, like)?;
    require_sound_revision(&loaded, revision)?;
    let config = loaded.snapshot.config();
    let has_project = config
        .sources()
        .any(|source| config.module_of(source.id).is_writable());
    has_project
        .then(|| release(project, &loaded, Some(revision)))
        .transpose()
}

fn require_sound_revision(loaded: &LoadedProject, revision: &Revision) -> Result<()> {
    let mut faults = loaded.snapshot.config().blocking_faults();
    faults
        .iter_mut()
        .for_each(|fault| fault.message += &format!(" (in {})", revision.name));
    require_sound(&faults)
}
