//! The viewer and the gate: the only way from a front end to data or to a write.

mod audit;
mod build;
mod checking;
mod content;
mod editing;
mod error;
mod expectations;
mod gate;
mod guard;
mod history;
mod pinning;
mod questions;
mod report;
mod server;
mod server_knowledge;
mod sign_in;
mod terms;
mod undo;
mod viewer;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use checking::Since;
pub use editing::{Applied, Proposal};
pub use error::{Error, Result};
pub use gate::GatedModel;
pub use history::{Added, HistoryEntry, HistoryQuery, Link};
pub use questions::{Information, RevisionDiff};
pub use report::ReportMaterial;
pub use server_knowledge::{ServerOptions, ServerStatus};
pub use sign_in::{Candidate, MAX_ATTEMPTS};
pub use terms::SessionOptions;
pub use undo::Step;
pub use viewer::Viewer;

pub use crate::project::{
    BUILT_IN_VERSION, Commit, Demo, Edition, ExportPath, HeadStatus, NewPin, PIN, ProjectOptions,
    Watcher, hold_off_writes,
};

use crate::hcm::{DiagnosticKind, LoadDiagnostic};
use crate::model::{Model, SystemPanel};
use crate::project::{self, LoadedProject, Lock, Project};
use audit::{AuditLog, Event};
use error::{denied, require_sound};

pub struct Session {
    project: Project,
    loaded: LoadedProject,
    faults: Vec<LoadDiagnostic>,
    terms: SessionOptions,
    log: AuditLog,
    viewer: Option<Viewer>,
    history: undo::UndoStacks,
    server: server_knowledge::ServerKnowledge,
    /// What keeps this process from writing, as last seen.
    unwritable: Option<PathBuf>,
    /// Whether a write that was cut short has been undone and nobody has been told yet.
    recovered: bool,
}

impl Session {
    pub fn open(options: ProjectOptions, terms: SessionOptions) -> Result<Self> {
        let log = AuditLog::new(&terms);
        let opened = Project::locate(options)
            .and_then(|project| Ok((load(&project, &terms, None, None)?, project)));
        let ((loaded, recovered), project) =
            opened.inspect_err(|error| log.refusal(None, "open the project", error))?;
        let (faults, viewer, history, server) = Default::default();
        let mut session = Self {
            project,
            loaded: loaded.clone(),
            faults,
            terms,
            log,
            viewer,
            history,
            server,
            unwritable: None,
            recovered,
        };
        session.adopt(loaded);
        Ok(session)
    }

    fn adopt(&mut self, loaded: LoadedProject) {
        let config = loaded.snapshot.config();
        self.faults = config.blocking_faults();
        self.unwritable = self.project.read_only_because(config);
        let old = std::mem::replace(&mut self.loaded, loaded);
        // Freeing a large model takes longer than anyone should wait for.
        rayon::spawn(move || drop(old));
    }

    /// Reads what changed on disk. Says whether anything did.
    pub fn refresh(&mut self) -> Result<bool> {
        self.refresh_under(None)
    }

    fn refresh_under(&mut self, lock: Option<&Lock>) -> Result<bool> {
        let (loaded, recovered) = load(&self.project, &self.terms, Some(&self.loaded), lock)?;
        let changed = !Arc::ptr_eq(&loaded.snapshot, &self.loaded.snapshot);
        self.recovered |= recovered;
        self.adopt(loaded);
        Ok(self.follow_server()? || changed)
    }

    pub fn take_recovery_notice(&mut self) -> Option<&'static str> {
        std::mem::take(&mut self.recovered).then_some("A write that was cut short has been undone.")
    }

    pub fn name(&self) -> String {
        self.project.name()
    }

    pub fn root(&self) -> &Path {
        &self.project.root
    }

    pub fn is_remote(&self) -> bool {
        self.terms.remote
    }

    pub fn viewer(&self) -> Option<&Viewer> {
        self.viewer.as_ref()
    }

    /// What brXM would find fatal in the sources that bear on security.
    pub fn faults(&self) -> &[LoadDiagnostic] {
        &self.faults
    }

    pub fn require_sound(&self) -> Result<()> {
        require_sound(&self.faults)
    }

    /// Over SSH nobody gets in unless every source can be read.
    fn require_sound_for_sign_in(&self) -> Result<()> {
        if !self.terms.remote {
            return Ok(());
        }
        self.require_sound()?;
        let config = self.loaded.snapshot.config();
        require_sound(&config.remarks_of_every_source(|kind| {
            matches!(kind, DiagnosticKind::Syntax | DiagnosticKind::Format)
        }))
    }

    /// The model that says who the viewer is.
    fn identities(&self) -> &Model {
        self.viewer.as_ref().map_or_else(
            || self.yaml_identities(),
            |viewer| self.identities_for(&viewer.name),
        )
    }

    /// The server has the say on the users that it has, unless the YAML closes their account.
    fn identities_for(&self, user: &str) -> &Model {
        let yaml = self.yaml_identities();
        let server = self.server.shown.as_ref().map(|shown| &*shown.identities);
        let is_open = || yaml.users.named(user).is_none_or(|user| user.is_active());
        server
            .filter(|server| server.users.named(user).is_some() && is_open())
            .unwrap_or(yaml)
    }

    fn yaml_identities(&self) -> &Model {
        if self.terms.remote {
            self.loaded.snapshot.production()
        } else {
            &self.loaded.snapshot.all
        }
    }

    /// Without a viewer all is open locally, and nothing is over SSH.
    pub fn gated(&self) -> GatedModel {
        let locks = SystemPanel::ALL.map(|panel| match &self.viewer {
            Some(viewer) => viewer.lock_on(panel, &self.identities().panel_gate(panel)),
            None => self.terms.remote.then(|| "a sign-in".to_owned()),
        });
        GatedModel {
            model: Arc::clone(self.shown()),
            viewer: self.viewer.as_ref().map(|it| it.name.clone()),
            locks,
        }
    }

    /// The model that answers are about.
    fn shown(&self) -> &Arc<Model> {
        self.server
            .shown
            .as_ref()
            .map_or(&self.loaded.snapshot.all, |shown| &shown.model)
    }

    /// Writes a refusal to the log.
    pub fn log_refusal(&self, what: &str, reason: &dyn std::fmt::Display) {
        self.log.refusal(
            self.viewer.as_ref().map(|viewer| &*viewer.name),
            what,
            reason,
        );
    }

    /// Passes an outcome on, and logs it if it is a refusal.
    pub fn logged<T>(&self, what: &str, outcome: Result<T>) -> Result<T> {
        if let Err(error @ Error::Denied(_)) = &outcome {
            self.log_refusal(what, error);
        }
        outcome
    }

    fn log_event(&self, event: Event, what: &str, files: &[&Path]) -> Result<()> {
        self.log.append(
            event,
            self.viewer.as_ref().map(|viewer| &*viewer.name),
            what,
            files,
        )
    }

    /// From the top of the git repository to the project.
    pub fn path_in_repository(&self) -> &Path {
        let top = self
            .root()
            .ancestors()
            .find(|folder| folder.join(".git").exists());
        top.and_then(|top| self.root().strip_prefix(top).ok())
            .unwrap_or(Path::new(""))
    }

    /// Starts or extends the watch on the project's files, off the calling thread.
    pub fn watch(&self, watcher: Arc<std::sync::Mutex<Watcher>>) {
        let (project, loaded) = (self.project.clone(), self.loaded.clone());
        std::thread::spawn(move || {
            watcher
                .lock()
                .map(|mut watcher| watcher.follow(&project, &loaded))
                .is_ok()
        });
    }
}

/// Logs a refusal that comes before any project is open.
pub fn log_early_refusal(
    terms: &SessionOptions,
    viewer: Option<&str>,
    reason: &dyn std::fmt::Display,
) {
    AuditLog::new(terms).refusal(viewer, "run a command", reason);
}

/// Loads under a lock, and never sees half a change. Also says whether it undid one.
fn load(
    project: &Project,
    terms: &SessionOptions,
    previous: Option<&LoadedProject>,
    exclusive: Option<&Lock>,
) -> std::result::Result<(LoadedProject, bool), project::Error> {
    let shared = if exclusive.is_none() {
        project.lock_for_reading()
    } else {
        None
    };
    if !project.has_interrupted_write() {
        return Ok((project.load(previous)?, false));
    }
    let undone = project.load_before_interruption(previous)?;
    if terms.read_only
        || terms.is_dry_run
        || project
            .read_only_because(undone.snapshot.config())
            .is_some()
    {
        return Ok((undone, false));
    }
    drop(shared);
    let own = exclusive
        .is_none()
        .then(|| project.lock_for_writing())
        .transpose()?;
    let recovered = own
        .iter()
        .chain(exclusive)
        .try_fold(false, |_, lock| project.recover(lock))?;
    Ok((project.load(Some(&undone))?, recovered))
}
