//! `diff`: the project against a revision, or against an export from a server.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::diff::{DriftReport, SnapshotDiff, TargetServer};
use crate::hcm::DiagnosticKind;
use crate::model::ItemKind;
use crate::project::{GIT_FILTER_ADVICE, LoadedProject, PIN_FILE, Revision};
use crate::server::Server;
use crate::session::error::require_no_load_errors;
use crate::session::{Result, Session, View};

pub struct RevisionDiff {
    pub from: String,
    pub to: String,
    pub(in crate::behind_the_gate) diff: SnapshotDiff,
    /// The sources about security that no revision has.
    pub untracked: Vec<PathBuf>,
    /// What else may differ, though it could not be compared.
    pub caveats: Vec<String>,
}

impl RevisionDiff {
    pub fn has_changes(&self) -> bool {
        self.diff.has_changes()
    }
}

impl Session {
    /// One revision is compared with the work tree. None means the one that `--deployed` names, or
    /// else HEAD.
    pub fn compare_revisions(&self, revisions: &[String]) -> Result<RevisionDiff> {
        self.gated().require(&ItemKind::ALL)?;
        if revisions.is_empty()
            && let Some(diff) = self.compare_with_pulled_server()?
        {
            return Ok(diff);
        }
        let revisions = match &self.server.options.deployed {
            Some(deployed) if revisions.is_empty() => std::slice::from_ref(deployed),
            _ => revisions,
        };
        let (old, new) = self.project.resolve_revisions(revisions)?;
        let sides = self
            .project
            .load_diff_sides(&old, new.as_ref(), &self.loaded)?;
        require_every_source(&sides.after, new.as_ref())?;
        require_every_source(&sides.before, Some(&old))?;

        let mut diff = SnapshotDiff::between(&sides.before.snapshot, &sides.after.snapshot);
        let old_release = self.release(&sides.before, Some(&old))?;
        let new_release = self.release(&sides.after, new.as_ref())?;
        // The old side is taken to be deployed, unless another revision is said to be.
        let deployed = self.deployed_revision()?;
        if self.project.server().is_some()
            || deployed.is_some_and(|deployed| !deployed.is_same_commit(&old))
        {
            let server = self.deployed_server()?;
            diff.predict_deployment(
                self.target_in_view(&server),
                Some(&old_release),
                &new_release,
            );
        } else {
            let server = self.server_running(old_release);
            diff.predict_deployment(self.target_in_view(&server), None, &new_release);
        }
        Ok(RevisionDiff {
            from: old.name,
            to: new.map_or_else(|| "the work tree".to_owned(), |new| new.name),
            diff,
            untracked: about_security(&sides.before, sides.untracked.iter().collect()),
            caveats: sides.caveats,
        })
    }

    /// Compares what a pulled server runs with the work tree, and needs no git. `None` without such a server.
    fn compare_with_pulled_server(&self) -> Result<Option<RevisionDiff>> {
        let Some(on_server) = self.project_on_pulled_server()? else {
            return Ok(None);
        };
        require_every_source(&self.loaded, None)?;
        let mut diff = SnapshotDiff::between(&on_server, &self.loaded.snapshot);
        let server = self.deployed_server()?;
        let release = self.release(&self.loaded, None)?;
        diff.predict_deployment(self.target_in_view(&server), None, &release);
        let name = self.chosen_environment().map(|chosen| &*chosen.name);
        Ok(Some(RevisionDiff {
            from: format!("the release on {}", name.unwrap_or("the server")),
            to: "the work tree".to_owned(),
            diff,
            untracked: Vec::new(),
            caveats: Vec::new(),
        }))
    }

    /// In the view of the YAML, the gains and losses are those in the YAML.
    fn target_in_view<'s>(&self, server: &'s Server) -> TargetServer<'s> {
        TargetServer {
            server,
            shows_server: self.view() != View::Yaml,
        }
    }

    /// Holds what ships against a snapshot or a Console export.
    pub fn drift(&self, export: &Path) -> Result<DriftReport> {
        let side = self.server_side(export)?;
        Ok(DriftReport::new(&side.checkout, &side.exports))
    }
}

/// Those of the files that bear on security, in load order.
fn about_security(project: &LoadedProject, files: FxHashSet<&PathBuf>) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for source in project.snapshot.config().sources() {
        if source.bears_on_security {
            found.push(source.path.to_path_buf());
        }
    }
    found.push(PIN_FILE.into());
    found.retain(|path| files.contains(path));
    found
}

/// A source that does not load could hold any change, whatever its bytes suggest.
fn require_every_source(side: &LoadedProject, revision: Option<&Revision>) -> Result<()> {
    let config = side.snapshot.config();
    let mut errors = config.blocking_diagnostics();
    if errors.is_empty() {
        errors = config.diagnostics_of_every_source(|kind| {
            matches!(kind, DiagnosticKind::Syntax | DiagnosticKind::Format)
        });
        errors.retain(|error| {
            error
                .origin
                .is_some_and(|origin| config.module(origin.module()).is_writable())
        });
    }
    for error in &mut errors {
        if let Some(revision) = revision {
            error.message += &format!(" (in {})", revision.name);
        }
        if let Some(origin) = error.origin
            && config.source(origin.source).is_opaque
        {
            error.message += &format!("; {GIT_FILTER_ADVICE}");
        }
    }
    require_no_load_errors(&errors)
}
