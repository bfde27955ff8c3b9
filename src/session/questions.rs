//! The reads that span panels or reach beyond the loaded project.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Result, ServerStatus, Session, denied, require_sound};
use crate::diff::{DriftReport, SnapshotDiff};
use crate::hcm::{Config, DiagnosticKind};
use crate::model::{Kind, SystemPanel};
use crate::project::{
    Edition, ExportPath, FILTER_CURE, LoadedProject, PIN, Release, Revision, Sides,
};

pub struct RevisionDiff {
    pub from: String,
    pub to: String,
    pub review: SnapshotDiff,
    /// The sources about security that no revision holds.
    pub untracked: Vec<PathBuf>,
    /// What else may differ, though it could not be compared.
    pub caveats: Vec<String>,
}

impl RevisionDiff {
    pub fn has_changes(&self) -> bool {
        self.review.has_changes()
    }
}

pub struct Information<'s> {
    pub root: &'s Path,
    pub config: &'s Config,
    pub edition: Edition,
    pub edition_source: &'s str,
    pub release: Option<&'s Release>,
    /// For each module, why it loads where it does.
    pub reasons: &'s [String],
    pub platform_jar: Option<&'s str>,
    pub is_pinned: bool,
    pub server: Option<ServerStatus>,
}

impl Session {
    /// Work that makes later questions and edits quick, to be done on another thread.
    pub fn warm_up(&self) -> impl FnOnce() + Send + use<> {
        let (snapshot, shown) = (Arc::clone(&self.loaded.snapshot), Arc::clone(self.shown()));
        move || {
            shown.prepare_for_many_questions();
            snapshot.all.prepare_for_many_questions();
            snapshot.production().prepare_for_many_questions();
        }
    }

    pub fn information(&self) -> Result<Information<'_>> {
        self.gated().require_panel(SystemPanel::Information)?;
        let loaded = &self.loaded;
        Ok(Information {
            root: self.root(),
            config: loaded.snapshot.config(),
            edition: loaded.edition,
            edition_source: &loaded.edition_source,
            release: loaded.build.release.as_ref(),
            reasons: &loaded.reasons,
            platform_jar: loaded.platform_jar(),
            is_pinned: loaded.pinned().is_some(),
            server: self.server_status(),
        })
    }

    /// No revision means the one that `--deployed` names, or HEAD; one is compared with the work tree.
    pub fn compare_revisions(&self, revisions: &[String]) -> Result<RevisionDiff> {
        self.gated().require(&Kind::ALL)?;
        let stated = self
            .server
            .stated_revision()
            .filter(|_| revisions.is_empty());
        let (old, new) = self
            .project
            .resolve_revisions(stated.map_or(revisions, std::slice::from_ref))?;
        let Sides {
            before,
            after,
            untracked,
            caveats,
        } = self.project.load_sides(&old, new.as_ref(), &self.loaded)?;
        require_every_source(&after, new.as_ref())?;
        require_every_source(&before, Some(&old))?;
        let untracked = FxHashSet::from_iter(untracked);
        let mut review = SnapshotDiff::between(&before.snapshot, &after.snapshot);
        let (earlier, later) = (
            self.release(&before, Some(&old))?,
            self.release(&after, new.as_ref())?,
        );
        // Unless another revision is said to be deployed, the old side is.
        let (server, earlier) = match self
            .deployed_revision()?
            .filter(|deployed| !deployed.is_same_commit(&old))
        {
            Some(_) => (self.deployed_server()?, Some(earlier)),
            None => (self.server_running(earlier), None),
        };
        review.foresee(self.outlook(&server), earlier.as_ref(), &later);
        let sources = before
            .snapshot
            .config()
            .sources()
            .filter(|source| source.bears_on_security);
        let told = sources.map(|source| &*source.path).chain([Path::new(PIN)]);
        let untracked = told
            .filter(|path| untracked.contains(*path))
            .map(Path::to_owned)
            .collect();
        Ok(RevisionDiff {
            from: old.name,
            to: new.map_or_else(|| "the work tree".to_owned(), |new| new.name),
            review,
            untracked,
            caveats,
        })
    }

    /// Holds what ships against a Console export.
    pub fn drift(&self, export: &Path) -> Result<DriftReport> {
        if self.terms.remote {
            return denied("over SSH no file can be named");
        }
        self.gated().require(&Kind::ALL)?;
        self.require_sound()?;
        let exports = self.place_exports(&[ExportPath::new(export)], None)?;
        Ok(DriftReport::new(
            self.loaded.snapshot.production(),
            &exports,
        ))
    }
}

/// A source that does not load could hold any change, whatever its bytes suggest.
fn require_every_source(side: &LoadedProject, revision: Option<&Revision>) -> Result<()> {
    let config = side.snapshot.config();
    let mut faults = config.blocking_faults();
    if faults.is_empty() {
        faults = config.remarks_of_every_source(|kind| {
            matches!(kind, DiagnosticKind::Syntax | DiagnosticKind::Format)
        });
        faults.retain(|fault| {
            fault
                .origin
                .is_some_and(|origin| config.module(origin.module()).is_writable())
        });
    }
    for fault in &mut faults {
        fault
            .message
            .extend(revision.map(|revision| format!(" (in {})", revision.name)));
        let is_opaque = fault
            .origin
            .is_some_and(|origin| config.source(origin.source).is_opaque);
        fault
            .message
            .extend(is_opaque.then(|| format!("; {FILTER_CURE}")));
    }
    require_sound(&faults)
}
