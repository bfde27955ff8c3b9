//! Keeps track of the server: its snapshot or exports, the release that it runs, and what it will have.

use std::cell::LazyCell;
use std::sync::Arc;

use super::error::require_no_load_errors;
use super::server_knowledge::{Baseline, ServerOptions, ServerStatus, ServerView, SnapshotStatus};
use super::view::ServerStates;
use super::{Error, Result, Session};
use crate::check::dropped_on_server;
use crate::diff::TargetServer;
use crate::hcm::node_changes;
use crate::model::{LoginLog, Model, Snapshot};
use crate::project::{ExportPath, LoadedProject, Project, PulledServer, Revision, read_exports};
use crate::server::{Bootstrap, Export, Release, Server, place_exports};

impl Session {
    /// Reads the exports. It comes before the sign-in, since the viewer may be only on the server.
    pub fn read_server(&mut self, options: ServerOptions) -> Result<()> {
        self.server.options = options;
        self.reread_exports()
            .inspect_err(|error| self.log.refusal(None, "read the server's exports", error))
    }

    /// Reads the exports from disk, and keeps the view of the server if they say what they said.
    pub(super) fn reread_exports(&mut self) -> Result<()> {
        if !self.server.options.is_shown {
            return Ok(());
        }
        self.reread_snapshot()?;
        let baseline = self.baseline()?;
        let mut exports =
            self.place_exports(&self.server.options.exports, Some(&baseline.release.model))?;
        if let Some(pulled) = self.project.server() {
            require_only_content(&exports, pulled)?;
            exports.extend_from_slice(&pulled.exports);
            self.server.logins = Arc::new(logins_of(pulled));
        }
        if self.server.view.is_none() || !are_same_exports(&exports, &self.server.exports) {
            self.server.exports = exports.into();
            self.server.view =
                Some(self.deploy_checkout(baseline, self.release(&self.loaded, None)?));
        }
        Ok(())
    }

    pub(super) fn place_exports(
        &self,
        paths: &[ExportPath],
        baseline: Option<&Model>,
    ) -> Result<Vec<Export>> {
        let mut models = vec![&*self.loaded.snapshot.all];
        models.extend(baseline);
        let reader = self.ungated_tree_reader();
        let tree = LazyCell::new(|| reader.read());
        let exported = read_exports(paths, self.root())?;
        place_exports(&exported, &models, &|name, node| {
            tree.paths_most_like(name, node)
        })
        .map_err(Error::Invalid)
    }

    /// Works out the deployment again if the checkout or the baseline changed, and says if it did.
    pub(super) fn update_server_view(&mut self) -> Result<bool> {
        let Some(view) = &self.server.view else {
            return Ok(false);
        };
        let baseline = self.baseline()?;
        let release = self.release(&self.loaded, None)?;
        if view.baseline.release.is_identical_to(&baseline.release)
            && view.release.is_identical_to(&release)
        {
            return Ok(false);
        }
        self.server.view = Some(self.deploy_checkout(baseline, release));
        Ok(true)
    }

    fn deploy_checkout(&self, baseline: Baseline, release: Release) -> ServerView {
        let server = self.server_running(baseline.release.clone());
        let after_release = server.deploy(&release).model();
        let dropped = dropped_on_server(&after_release).into_iter();
        let removals: Vec<_> = dropped.map(|dropped| dropped.step).collect();
        ServerView {
            without_removals: release.after_all_migrations(&after_release, &removals),
            states: Arc::new(ServerStates::new(server, &after_release)),
            after_release,
            baseline,
            release,
        }
    }

    /// `None` without server data.
    pub fn server_status(&self) -> Option<ServerStatus> {
        let revision = self.server.view.as_ref()?.baseline.revision.as_ref();
        Some(ServerStatus {
            view: self.view(),
            environment: self.chosen_environment().map(|chosen| chosen.name.clone()),
            snapshot: self.project.server().map(|pulled| SnapshotStatus {
                url: pulled.snapshot.url.clone(),
                pulled_at: pulled.snapshot.pulled_at,
            }),
            deployed: revision.map(|revision| revision.name.clone()),
            bootstrap: self.bootstrap(),
            exports: Arc::clone(&self.server.exports),
        })
    }

    fn bootstrap(&self) -> Bootstrap {
        let stated = self.server.options.bootstrap;
        stated
            .or(self
                .chosen_environment()
                .and_then(|chosen| chosen.bootstrap))
            .or(self.loaded.settings.bootstrap)
            .unwrap_or_default()
    }

    /// What ships of the project. `revision` is the one that it was loaded from, if any.
    pub(super) fn release(
        &self,
        loaded: &LoadedProject,
        revision: Option<&Revision>,
    ) -> Result<Release> {
        let updaters = match revision {
            Some(revision) => self
                .project
                .updaters_at(revision, loaded.snapshot.config())?,
            None => self.project.updaters_of_work_tree(loaded)?,
        };
        Ok(Release::new(loaded.snapshot.production(), &updaters))
    }

    pub(super) fn server_running(&self, baseline: Release) -> Server {
        Server::new(baseline, &self.server.exports, self.bootstrap())
    }

    /// The server with the revision that is said to be deployed.
    pub(super) fn deployed_server(&self) -> Result<Server> {
        Ok(self.server_running(self.baseline()?.release))
    }

    pub(super) fn target_server<'s>(&self, server: &'s Server) -> TargetServer<'s> {
        TargetServer {
            server,
            shows_server: self.server.view.is_some(),
        }
    }

    /// What `--deployed` or the settings call the deployed revision. A snapshot knows better than the settings.
    fn deployed_name(&self) -> Option<&String> {
        if self.project.server().is_some() {
            return None;
        }
        let stated = self.server.options.deployed.as_ref();
        stated.or(self.loaded.settings.deployed.as_ref())
    }

    /// Whether a snapshot or a named revision says what the server runs, so that HEAD need not stand in.
    pub(super) fn knows_deployed_release(&self) -> bool {
        self.project.server().is_some() || self.deployed_name().is_some()
    }

    /// The project as the pulled server runs it, if the answers are about one.
    pub(super) fn project_on_pulled_server(&self) -> Result<Option<Arc<Snapshot>>> {
        match self.project.server() {
            Some(_) => Ok(self.baseline()?.pulled),
            None => Ok(None),
        }
    }

    pub(super) fn deployed_revision(&self) -> Result<Option<Revision>> {
        let Some(name) = self.deployed_name() else {
            return Ok(None);
        };
        match self.project.resolve_revisions(std::slice::from_ref(name)) {
            Ok((revision, None)) => Ok(Some(revision)),
            Ok((_, Some(_))) => Err(Error::Invalid(format!(
                "the deployed revision must be one commit, and {name} is a range"
            ))),
            Err(error) => Err(Error::Invalid(format!("the deployed revision: {error}"))),
        }
    }

    /// Whether HEAD stands in for the deployed revision of a server, while edits move HEAD.
    pub(super) fn commits_count_as_deployed(&self) -> bool {
        self.options.commit && self.server.view.is_some() && !self.knows_deployed_release()
    }

    /// What the preview of an edit must say about the revision that is taken to be deployed.
    pub(super) fn baseline_warning(&self) -> Result<Option<String>> {
        if let Some(error) = self.baseline()?.head_error {
            let reason = self.without_locked_data(Error::Invalid(error));
            return Ok(Some(format!(
                "Warning: HEAD could not be read, so the server is assumed to run the checkout as it \
                 was before this edit: {reason}"
            )));
        }
        Ok(self.commits_count_as_deployed().then(|| {
            "Warning: no deployed revision is named, so later commands will assume that this commit is \
             deployed, and may show this edit as undone. Name the revision that the server runs \
             with --deployed, or as `deployed` in the settings."
                .to_owned()
        }))
    }

    /// The snapshot's, or else the revision that is named, or else HEAD, or else the checkout as it was first read.
    pub(super) fn baseline(&self) -> Result<Baseline> {
        if let Some(pulled) = self.project.server() {
            return self.baseline_of_snapshot(pulled);
        }
        let baseline = match self.deployed_revision()? {
            Some(revision) => self.baseline_at(revision)?.ok_or_else(|| {
                Error::Invalid("the deployed revision has no module of this project".to_owned())
            })?,
            None => match self.baseline_at_head() {
                Ok(Some(baseline)) => baseline,
                Ok(None) => self.checkout_as_baseline(None)?,
                Err(error) if self.server.options.is_shown => return Err(error),
                // An edit does not fail for a HEAD that nobody asked about, but it warns.
                Err(error) => self.checkout_as_baseline(Some(error.to_string()))?,
            },
        };
        self.server.last_baseline.replace(Some(baseline.clone()));
        Ok(baseline)
    }

    fn baseline_of_snapshot(&self, pulled: &Arc<PulledServer>) -> Result<Baseline> {
        if let Some(last) = &*self.server.last_baseline.borrow() {
            return Ok(last.clone());
        }
        let checkout = self.release(&self.loaded, None)?;
        let baseline = pulled_baseline(&self.project, pulled, &self.loaded, &checkout)?;
        self.server.last_baseline.replace(Some(baseline.clone()));
        Ok(baseline)
    }

    fn baseline_at_head(&self) -> Result<Option<Baseline>> {
        // A commit is no deployment, so a session that commits keeps the HEAD that it started with.
        let last = self.server.last_baseline.borrow().clone();
        if self.options.commit
            && let Some(last) = last.filter(|last| last.revision.is_some())
        {
            return Ok(Some(last));
        }
        match self.project.head_revision()? {
            Some(head) => self.baseline_at(head),
            None => Ok(None),
        }
    }

    /// `None` for a revision without the project.
    fn baseline_at(&self, revision: Revision) -> Result<Option<Baseline>> {
        if let Some(last) = &*self.server.last_baseline.borrow()
            && last.revision.as_ref() == Some(&revision)
        {
            return Ok(Some(last.clone()));
        }
        let loaded = self.project.load_revision(&revision, &self.loaded)?;
        let config = loaded.snapshot.config();
        let mut errors = config.blocking_diagnostics();
        for error in &mut errors {
            error.message += &format!(" (in {})", revision.name);
        }
        require_no_load_errors(&errors).map_err(|error| self.without_locked_data(error))?;
        let mut sources = config.sources();
        if !sources.any(|source| config.module_of(source.id).is_writable()) {
            return Ok(None);
        }
        Ok(Some(Baseline {
            release: self.release(&loaded, Some(&revision))?,
            revision: Some(revision),
            pulled: None,
            head_error: None,
        }))
    }

    fn checkout_as_baseline(&self, head_error: Option<String>) -> Result<Baseline> {
        let release = match &*self.server.last_baseline.borrow() {
            Some(last) if last.revision.is_none() => last.release.clone(),
            _ => self.release(&self.loaded, None)?,
        };
        Ok(Baseline {
            revision: None,
            release,
            pulled: None,
            head_error,
        })
    }
}

/// `loaded` is the checkout as `project` loads it, and `checkout` is its release.
pub(super) fn pulled_baseline(
    project: &Project,
    pulled: &Arc<PulledServer>,
    loaded: &LoadedProject,
    checkout: &Release,
) -> Result<Baseline> {
    let on_server = project.load_baseline(pulled, loaded)?;
    Ok(Baseline {
        revision: None,
        release: Release::of_snapshot(on_server.production(), &pulled.snapshot.baseline, checkout),
        pulled: Some(on_server),
        head_error: None,
    })
}

/// A snapshot has no documents, so exports may add those. Its security nodes must not be mixed with others.
fn require_only_content(exports: &[Export], pulled: &PulledServer) -> Result<()> {
    let mut exports = exports.iter();
    match exports.find(|export| !export.path.is_within("/content")) {
        Some(export) => Err(Error::Invalid(format!(
            "{} is an export of {}, and the snapshot ({}) already has all security nodes. Use either the snapshot \
             or the exports; only an export of content can be added to a snapshot",
            export.file.display(),
            export.path,
            pulled.name().display()
        ))),
        None => Ok(()),
    }
}

fn logins_of(pulled: &PulledServer) -> LoginLog {
    let log = &pulled.snapshot.log;
    let logins = log.last_logins.iter();
    LoginLog {
        newest_by_user: logins.map(|(user, time)| (user.into(), *time)).collect(),
        begins_at: log.oldest_item,
    }
}

fn are_same_exports(new: &[Export], old: &[Export]) -> bool {
    new.len() == old.len()
        && new.iter().zip(old).all(|(new, old)| {
            new.path == old.path
                && node_changes(&new.path, Some(&old.node), Some(&new.node)).is_empty()
        })
}
