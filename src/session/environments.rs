//! Chooses the pulled server that the answers are about: at the start, and later from the console.

use jiff::Timestamp;

use super::server_knowledge::{ServerKnowledge, ServerOptions};
use super::{Error, Result, Session, View, denied, read_project};
use crate::project::{
    Environment, Project, ProjectOptions, SnapshotStore, read_snapshot, snapshot_file_at,
};

/// One environment of the settings, as the console offers it.
#[derive(Debug, Clone)]
pub struct EnvironmentStatus {
    pub name: String,
    pub url: String,
    /// `None` if there is no snapshot that can be read.
    pub pulled_at: Option<Timestamp>,
    pub is_chosen: bool,
}

/// Reads the snapshot that the options name, if they name one, and leaves only the exports in `server`.
///
/// This comes before the project is opened, since a snapshot supplies the modules that the checkout lacks.
pub fn choose_snapshot(project: &mut ProjectOptions, server: &mut ServerOptions) -> Result<()> {
    if server.environment.is_none() && server.exports.is_empty() {
        return Ok(());
    }
    let located = Project::locate(project.clone())?;
    let mut chosen = Vec::new();
    if let Some(name) = &server.environment {
        chosen.push(located.server_of_environment(name, &server.store)?);
    }
    for export in std::mem::take(&mut server.exports) {
        match located.server_named_by(&export.file, &server.store)? {
            Some(pulled) => chosen.push(pulled),
            None => server.exports.push(export),
        }
    }
    chosen.dedup_by(|a, b| a.file == b.file);
    if let [first, second, ..] = &chosen[..] {
        let [first, second] = [first, second].map(|pulled| pulled.name().display().to_string());
        return Err(Error::Invalid(format!(
            "{first} and {second} are two servers, and an answer is about one. Name only one of them, or compare \
             them with `xmadmin diff --server {} --against {}`",
            shell_words::quote(&first),
            shell_words::quote(&second)
        )));
    }
    project.server = chosen.pop();
    if let (Some(pulled), Some(revision)) = (&project.server, &server.deployed) {
        return Err(Error::Invalid(format!(
            "the snapshot ({}) says what the server runs, so --deployed and `migrate REV` cannot be used with it. \
             Run the command again without {revision}, or without --env, XMADMIN_ENV and --server",
            pulled.name().display()
        )));
    }
    server.is_shown = true;
    Ok(())
}

impl Session {
    /// The environment that the answers are about, if it was chosen by its name.
    pub fn chosen_environment(&self) -> Option<&Environment> {
        self.project.server()?.environment.as_ref()
    }

    pub fn snapshot_store(&self) -> &SnapshotStore {
        &self.server.options.store
    }

    /// The environments that one can switch to, which are none over SSH. This reads their snapshots.
    pub fn environments(&self) -> Vec<EnvironmentStatus> {
        if self.options.remote {
            return Vec::new();
        }
        let chosen = self.chosen_environment().map(|chosen| &chosen.name);
        let mut statuses = Vec::new();
        for environment in self.loaded.settings.environments() {
            statuses.push(EnvironmentStatus {
                pulled_at: self.time_of_last_pull(&environment),
                is_chosen: chosen == Some(&environment.name),
                name: environment.name,
                url: environment.url,
            });
        }
        statuses
    }

    fn time_of_last_pull(&self, environment: &Environment) -> Option<Timestamp> {
        let folder = self.snapshot_store().folder_of(self.root(), environment);
        let snapshot = read_snapshot(&snapshot_file_at(&folder.ok()?)?).ok()?;
        Some(snapshot.pulled_at)
    }

    /// Answers from the last snapshot of an environment, or from the YAML alone. It also reads a new snapshot of the
    /// chosen environment. The viewer signs in again, and if that or anything else fails, all stays as it was.
    pub fn switch_environment(&mut self, name: Option<&str>) -> Result<()> {
        if self.options.remote {
            let refusal = denied("over SSH, only the host chooses the environment");
            return self.logged("switch the environment", refusal);
        }
        let store = self.snapshot_store();
        let pulled = name.map(|name| self.project.server_of_environment(name, store));
        let project = self.project.with_server(pulled.transpose()?);
        let loaded = read_project(&project, &self.options, None, None)?;
        let options = self.options_for_environment(name);
        // An undo names its modules by their places in the load order.
        let keeps_modules =
            loaded.snapshot.config().modules == self.loaded.snapshot.config().modules;

        let old_project = std::mem::replace(&mut self.project, project);
        let old_loaded = self.loaded.clone();
        let old_server = std::mem::take(&mut self.server);
        let undo_stacks = std::mem::take(&mut self.undo_stacks);
        self.set_loaded(loaded);
        let outcome = self
            .read_server(options)
            .and_then(|()| self.sign_in_again());
        if outcome.is_err() {
            self.project = old_project;
            self.server = old_server;
            self.set_loaded(old_loaded);
        }
        // Someone who has just chosen a server expects to see it.
        if outcome.is_ok() && self.view() == View::Yaml {
            self.show_view_for_edits();
        }
        if outcome.is_err() || keeps_modules {
            self.undo_stacks = undo_stacks;
        }
        outcome
    }

    /// What the command line said about one server does not hold for another.
    fn options_for_environment(&self, name: Option<&str>) -> ServerOptions {
        let chosen = self.chosen_environment().map(|chosen| &*chosen.name);
        if name.is_some() && name == chosen {
            return self.server.options.clone();
        }
        ServerOptions {
            environment: name.map(str::to_owned),
            store: self.snapshot_store().clone(),
            is_shown: name.is_some(),
            ..ServerOptions::default()
        }
    }

    /// The viewer keeps only the userroles that they have here too, and gains none.
    fn sign_in_again(&mut self) -> Result<()> {
        let Some(earlier) = self.viewer.clone() else {
            return Ok(());
        };
        self.sign_in(&earlier.name)?;
        if let Some(viewer) = &mut self.viewer {
            viewer.limit_to_first_sign_in(earlier);
        }
        Ok(())
    }

    /// Takes up a snapshot that `pull` has written since, so that a session that stays open is not judged by old data.
    pub(super) fn reread_snapshot(&mut self) -> Result<()> {
        let Some(pulled) = self.project.server() else {
            return Ok(());
        };
        let Some(newer) = pulled.read_again_if_replaced()? else {
            return Ok(());
        };
        let project = self.project.with_server(Some(newer));
        let loaded = project.load(Some(&self.loaded))?;
        self.project = project;
        self.set_loaded(loaded);
        self.server = ServerKnowledge {
            options: self.server.options.clone(),
            ..ServerKnowledge::default()
        };
        Ok(())
    }
}
