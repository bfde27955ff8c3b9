//! The reads that span panels or reach beyond the loaded project.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Error, Result, Session, denied, require_sound};
use crate::hcm::Config;
use crate::review::{self, DriftReport, Finding, Policy, Review};
use crate::security::{Kind, SystemPanel};
use crate::store::{Edition, Loaded, Project, Release, Revision};

pub struct RevisionDiff {
    pub from: String,
    pub to: String,
    pub review: Review,
    /// The sources about security that no revision holds.
    pub untracked: Vec<PathBuf>,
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
}

impl Session {
    /// The work of `check`, to be done here or on another thread.
    pub fn checker(&self) -> Result<impl FnOnce() -> Vec<Finding> + Send + use<>> {
        self.gated().require(&Kind::ALL)?;
        let (model, settings) = (Arc::clone(&self.loaded.snapshot.all), Arc::clone(&self.loaded.settings));
        Ok(move || review::check(&model, Policy { known: &settings.known, silence: &settings.silence() }))
    }

    /// Work that makes later questions and edits quick, to be done on another thread.
    pub fn warm_up(&self) -> impl FnOnce() + Send + use<> {
        let snapshot = Arc::clone(&self.loaded.snapshot);
        move || {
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
        })
    }

    /// No revision means HEAD; one is compared with the work tree.
    pub fn compare_revisions(&self, revisions: &[String]) -> Result<RevisionDiff> {
        self.gated().require(&Kind::ALL)?;
        let (old, new) = self.project.resolve_revisions(revisions)?;
        let load = |revision: &Revision, like: &Loaded| -> Result<_> {
            let (loaded, borrowed) = self.project.load_revision(revision, like, new.is_none())?;
            let mut faults = loaded.snapshot.config().blocking_faults();
            faults.iter_mut().for_each(|fault| fault.message += &format!(" (in {})", revision.name));
            require_sound(&faults).map(|()| (loaded, FxHashSet::from_iter(borrowed)))
        };
        let after = match &new {
            Some(new) => load(new, &self.loaded)?.0,
            None => self.require_sound().map(|()| self.loaded.clone())?,
        };
        let (before, borrowed) = load(&old, &after)?;
        let review = Review::between(&before.snapshot, &after.snapshot);
        let sources =
            before.snapshot.config().sources().filter(|it| it.bears_on_security && borrowed.contains(&it.path));
        let untracked = sources.map(|source| source.path.clone()).collect();
        Ok(RevisionDiff {
            from: old.name,
            to: new.map_or_else(|| "the work tree".to_owned(), |new| new.name),
            review,
            untracked,
        })
    }

    /// Holds what ships against a Console export.
    pub fn drift(&self, export: &Path) -> Result<DriftReport> {
        if self.terms.remote {
            return denied("over SSH no file can be named");
        }
        self.gated().require(&Kind::ALL)?;
        self.require_sound()?;
        let (module, file) = Project::read_export(export)?;
        DriftReport::new(self.loaded.snapshot.production(), module, file).map_err(|faults| {
            require_sound(&faults).err().unwrap_or_else(|| Error::Invalid("the export cannot be read".into()))
        })
    }
}
