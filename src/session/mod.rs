//! One viewer's session on one project: the only way from a front end to data or to a write.
//!
//! Read [`Session`] first. `sign_in` gives it a viewer, and `gate` decides what that viewer may see.
//! `reading` answers the questions that need git or the content, and `editing` takes a request past
//! the guards in `guard` to the disk. `server` keeps track of the server that answers are about,
//! and `view_choice` of whether they are about the YAML, that server now, or after the next release.
//! This folder may import every layer below it, and neither `output` nor a front end.

mod audit;
mod catching_up;
mod editing;
mod environments;
mod error;
mod gate;
mod guard;
mod notices;
mod options;
mod pinning;
mod proposal;
mod pulling;
mod reading;
mod server;
mod server_knowledge;
mod server_side;
mod sign_in;
mod spreadsheets;
#[cfg(test)]
mod tests;
mod undo;
mod upstream;
mod view;
mod view_choice;
mod viewer;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

pub use editing::{RemedyPermit, remedy_requests, userroles_for_remedy};
pub use environments::choose_snapshot;
pub use error::{Error, Result};
pub use gate::{
    DomainPart, GatedModel, GatedTree, PendingChange, PendingItem, UnfinishedTerm, UserFinder,
};
pub use notices::Notices;
pub use options::SessionOptions;
pub use proposal::{Alternative, Applied, Proposal};
pub use reading::{
    DiffCondition, DirectGrant, HistoryEntry, HistoryQuery, NewFindings, ProviderUse, ReportData,
    RevisionDiff, ServerDiff, SystemInformation, TestedCondition, WhenAdded,
};
pub use server_knowledge::{ServerOptions, ServerStatus};
pub use server_side::{ServerDrift, ServerLabel};
pub use sign_in::{MAX_SIGN_IN_ATTEMPTS, ViewerCandidate};
pub use spreadsheets::{SpreadsheetSource, SpreadsheetUse};
pub use undo::UndoDirection;
pub use view::View;
pub use viewer::Viewer;

pub use crate::diff::PendingPresence;
pub use crate::project::{
    BUILT_IN_BRXM_VERSION, Commit, DemoProject, Edition, ExportPath, HeadStatus, NewPin, PIN_FILE,
    ProjectOptions, ProjectWatcher, hold_off_writes,
};
pub use crate::project::{
    Credentials, NetworkOptions, Pull, PullSummary, PullTarget, SnapshotStore,
};

use crate::hcm::LoadDiagnostic;
use crate::model::{ItemKind, SystemPanel};
use crate::project::{self, LoadedProject, Project, ProjectLock};
use audit::AuditLog;
use error::{denied, require_no_load_errors};
use server_knowledge::ServerKnowledge;
use undo::UndoStacks;

pub struct Session {
    project: Project,
    loaded: LoadedProject,
    /// The errors that keep brXM from loading the sources that bear on security.
    load_errors: Vec<LoadDiagnostic>,
    options: SessionOptions,
    log: AuditLog,
    viewer: Option<Viewer>,
    undo_stacks: UndoStacks,
    server: ServerKnowledge,
    /// It counts only while there is server data.
    chosen_view: View,
    /// The file or folder that keeps this process from writing, as last seen.
    unwritable: Option<PathBuf>,
}

impl Session {
    pub fn open(project_options: ProjectOptions, options: SessionOptions) -> Result<Self> {
        let log = AuditLog::new(&options);
        let log_failure =
            |error: &project::ProjectError| log.refusal(None, "open the project", error);
        let project = Project::locate(project_options).inspect_err(log_failure)?;
        catching_up::catch_up_before_sign_in(&project, &options)?;
        let loaded = read_project(&project, &options, None, None).inspect_err(log_failure)?;
        let config = loaded.snapshot.config();
        Ok(Self {
            load_errors: config.blocking_diagnostics(),
            unwritable: project.unwritable_path(config),
            project,
            loaded,
            options,
            log,
            viewer: None,
            undo_stacks: UndoStacks::default(),
            server: ServerKnowledge::default(),
            chosen_view: View::AfterRelease,
        })
    }

    fn set_loaded(&mut self, loaded: LoadedProject) {
        let config = loaded.snapshot.config();
        self.load_errors = config.blocking_diagnostics();
        self.unwritable = self.project.unwritable_path(config);
        self.loaded = loaded;
    }

    /// Reads what changed on disk, and says whether anything did.
    pub fn refresh(&mut self) -> Result<bool> {
        self.refresh_under(None)
    }

    fn refresh_under(&mut self, lock: Option<&ProjectLock>) -> Result<bool> {
        let loaded = read_project(&self.project, &self.options, Some(&self.loaded), lock)?;
        let yaml_changed = !Arc::ptr_eq(&loaded.snapshot, &self.loaded.snapshot);
        self.set_loaded(loaded);
        let server_changed = self.update_server_view()?;
        Ok(yaml_changed || server_changed)
    }

    pub fn take_recovery_notice(&mut self) -> Option<String> {
        self.options.notices.take()
    }

    pub fn name(&self) -> String {
        self.project.name()
    }

    pub fn root(&self) -> &Path {
        &self.project.root
    }

    pub fn is_remote(&self) -> bool {
        self.options.remote
    }

    pub fn viewer(&self) -> Option<&Viewer> {
        self.viewer.as_ref()
    }

    fn viewer_name(&self) -> Option<&str> {
        self.viewer.as_ref().map(|viewer| &*viewer.name)
    }

    /// What brXM would find fatal in the sources that bear on security.
    pub fn load_errors(&self) -> &[LoadDiagnostic] {
        &self.load_errors
    }

    pub fn require_no_load_errors(&self) -> Result<()> {
        require_no_load_errors(&self.load_errors).map_err(|error| self.without_locked_data(error))
    }

    /// Without a viewer all is open locally, and nothing is over SSH.
    pub fn gated(&self) -> GatedModel {
        self.gated_in(self.view())
    }

    /// What an edit starts from, whichever view is chosen.
    pub fn gated_for_edits(&self) -> GatedModel {
        self.gated_in(self.view_for_edits())
    }

    fn gated_in(&self, view: View) -> GatedModel {
        let locks = SystemPanel::ALL.map(|panel| match &self.viewer {
            Some(viewer) => viewer.lock_on(panel, &self.viewer_model().panel_feature(panel)),
            None => self.options.remote.then(|| "a sign-in".to_owned()),
        });
        GatedModel {
            model: Arc::clone(self.model_in(view)),
            view,
            yaml: Arc::clone(&self.loaded.snapshot.all),
            server: self.server.states().cloned(),
            logins: Arc::clone(&self.server.logins),
            viewer: self.viewer.as_ref().map(|viewer| viewer.name.clone()),
            locks,
        }
    }

    pub fn log_refusal(&self, what: &str, reason: &dyn std::fmt::Display) {
        self.log.refusal(self.viewer_name(), what, reason);
    }

    /// Passes an outcome on to the viewer, and logs it if it is a refusal.
    pub fn logged<T>(&self, what: &str, outcome: Result<T>) -> Result<T> {
        if let Err(error @ Error::Denied(_)) = &outcome {
            self.log_refusal(what, error);
        }
        outcome.map_err(|error| self.without_locked_data(error))
    }

    /// A file can be named for an item of any screen, so a viewer to whom one is locked is told no
    /// source's name.
    fn without_locked_data(&self, error: Error) -> Error {
        if self.viewer.is_none() || self.gated().require(&ItemKind::ALL).is_ok() {
            return error;
        }
        let sources = self.loaded.snapshot.config().sources();
        error.without_files(sources.map(|source| &*source.path))
    }

    /// The way from the top of the git repository to the project.
    pub fn path_in_repository(&self) -> &Path {
        let mut folders = self.root().ancestors();
        let top = folders.find(|folder| folder.join(".git").exists());
        top.and_then(|top| self.root().strip_prefix(top).ok())
            .unwrap_or(Path::new(""))
    }

    /// Starts or extends the watch on the project's files, off the calling thread.
    pub fn watch(&self, watcher: Arc<Mutex<ProjectWatcher>>) {
        let project = self.project.clone();
        let loaded = self.loaded.clone();
        std::thread::spawn(move || {
            if let Ok(mut watcher) = watcher.lock() {
                watcher.follow(&project, &loaded);
            }
        });
    }
}

/// Logs a refusal that comes before any project is open.
pub fn log_early_refusal(
    options: &SessionOptions,
    viewer: Option<&str>,
    reason: &dyn std::fmt::Display,
) {
    AuditLog::new(options).refusal(viewer, "run a command", reason);
}

/// Reads under a lock, and so never sees half a change.
fn read_project(
    project: &Project,
    options: &SessionOptions,
    previous: Option<&LoadedProject>,
    write_lock: Option<&ProjectLock>,
) -> std::result::Result<LoadedProject, project::ProjectError> {
    let read_lock = match write_lock {
        Some(_) => None,
        None => project.lock_for_reading(),
    };
    if !project.has_interrupted_write() {
        return project.load(previous);
    }
    let before_write = project.load_as_if_recovered(previous)?;
    let may_write = !options.read_only
        && !options.is_dry_run
        && project
            .unwritable_path(before_write.snapshot.config())
            .is_none();
    if !may_write {
        return Ok(before_write);
    }
    drop(read_lock);
    let own_lock;
    let write_lock = match write_lock {
        Some(lock) => lock,
        None => {
            own_lock = project.lock_for_writing()?;
            &own_lock
        }
    };
    if let Some(recovery) = project.recover_interrupted_write(write_lock)? {
        catching_up::tell_of_recovery(&recovery, options);
    }
    project.load(Some(&before_write))
}
