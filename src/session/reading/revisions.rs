//! `diff`: the project against a revision, or one server against another.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::scripts::caveats_of_configured_scripts;
use crate::diff::{SnapshotDiff, TargetServer};
use crate::hcm::{DiagnosticKind, NodePath};
use crate::model::ItemKind;
use crate::project::{GIT_FILTER_ADVICE, LoadedProject, PIN_FILE, Revision};
use crate::server::Server;
use crate::session::error::require_no_load_errors;
use crate::session::{Result, ServerLabel, Session, View};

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

/// Two servers as they are, or one at two times.
pub struct ServerDiff {
    pub old: ServerLabel,
    pub new: ServerLabel,
    /// The parts that both sides have. `None` if both are snapshots, which have all parts.
    pub compared: Option<Vec<NodePath>>,
    pub changes: RevisionDiff,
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
        let mut caveats = sides.caveats;
        caveats.extend(caveats_of_configured_scripts(&diff));
        Ok(RevisionDiff {
            from: old.name,
            to: new.map_or_else(|| "the work tree".to_owned(), |new| new.name),
            diff,
            untracked: about_security(&sides.before, sides.untracked.iter().collect()),
            caveats,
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
            caveats: caveats_of_configured_scripts(&diff),
            diff,
            untracked: Vec::new(),
        }))
    }

    /// In the view of the YAML, the gains and losses are those in the YAML.
    fn target_in_view<'s>(&self, server: &'s Server) -> TargetServer<'s> {
        TargetServer {
            server,
            shows_server: self.view() != View::Yaml,
        }
    }

    /// Compares the server that the answers are about with an environment, a snapshot or Console exports.
    pub fn compare_servers(&self, old: &Path) -> Result<ServerDiff> {
        let servers = self.compare_with_old_server(old)?;
        let comparison = servers.comparison;
        let mut caveats = Vec::new();
        if let Some(parts) = &comparison.compared {
            caveats.push(format!(
                "Only the parts that both sides have were compared: {}.",
                parts_in_words(parts)
            ));
        }
        if !comparison.skipped.is_empty() {
            caveats.push(format!(
                "Only one side has an export of all of {}.",
                parts_in_words(&comparison.skipped)
            ));
        }
        Ok(ServerDiff {
            changes: RevisionDiff {
                from: servers.old.name.clone(),
                to: servers.new.name.clone(),
                diff: SnapshotDiff::of_models(comparison.diff),
                untracked: Vec::new(),
                caveats,
            },
            old: servers.old,
            new: servers.new,
            compared: comparison.compared,
        })
    }
}

/// Such as "groups, users, /hst:site/hst:domains".
fn parts_in_words(parts: &[NodePath]) -> String {
    let paths = parts.iter();
    paths
        .map(|path| path.trim_start_matches("/hippo:configuration/hippo:"))
        .join(", ")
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
