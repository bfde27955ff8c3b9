//! Expectations and edits: adding one, and warning of an edit that breaks one.

use std::sync::Arc;

use crate::check::{Expectation, ExpectationChecker};
use crate::edit::{FileContents, FileEdit, Plan, SETTINGS_FILE, with_expectation};
use crate::hcm::{ModuleId, ModuleLayout};
use crate::model::{ItemKind, Model, Snapshot};
use crate::project::Settings;
use crate::session::{Error, Result, Session, denied};
use crate::text::sentence;

fn expectations_in(settings: &Settings) -> Vec<Expectation> {
    let stated = settings.expectations.iter();
    stated.map(|stated| stated.expectation.clone()).collect()
}

impl Session {
    /// The settings also say which modules load and ship, so they are never written over SSH.
    pub fn may_add_expectation(&self) -> Result<()> {
        if self.options.remote {
            return denied(format!("{SETTINGS_FILE} cannot be changed over SSH"));
        }
        self.may_change(ItemKind::Domain)?;
        self.gated().require(&ItemKind::ALL)?;
        let mut modules = self.loaded.snapshot.config().modules.iter();
        if modules.any(|module| module.layout == ModuleLayout::SingleFile) {
            return Err(Error::Invalid(format!(
                "a single file has no {SETTINGS_FILE}. Open the project's folder instead"
            )));
        }
        Ok(())
    }

    pub(super) fn require_may_write_settings(&self) -> Result<()> {
        self.require_administrator(&self.viewer_as_of_now()?, ItemKind::Domain)?;
        self.may_add_expectation()
    }

    pub(super) fn plan_expectation(&self, expectation: &Expectation) -> Result<Plan> {
        self.require_may_write_settings()?;
        let settings = &self.loaded.settings;
        let mut intended = expectations_in(settings);
        if intended.contains(expectation) {
            return Ok(Plan::of_files(&self.loaded.snapshot, Vec::new())?);
        }
        intended.push(expectation.clone());
        let before = settings.file.clone();
        let after = FileContents {
            text: with_expectation(before.as_ref().map_or("", |file| &file.text), expectation)?,
            encoding: before
                .as_ref()
                .map(|file| file.encoding)
                .unwrap_or_default(),
        };
        if expectations_in(&Settings::parse(&after.bytes())?) != intended {
            return Err(Error::Invalid(format!(
                "xmadmin cannot add the expectation to {SETTINGS_FILE} without changing something else. Add it by \
                 hand"
            )));
        }
        let file = FileEdit {
            module: ModuleId(0),
            path: SETTINGS_FILE.into(),
            before,
            after: Some(after),
            counterpart: None,
        };
        Ok(Plan::of_files(&self.loaded.snapshot, vec![file])?)
    }

    /// Warnings for the preview. The reason can name items of every kind, so not everyone gets it.
    pub(super) fn expectations_broken_by(&self, plan: &Plan) -> Vec<String> {
        let expected = &self.loaded.settings.expectations;
        if expected.is_empty() || plan.files.is_empty() {
            return Vec::new();
        }
        let tree = self.ungated_tree_reader().read_for(expected);
        let checker = |yaml: &Arc<Snapshot>, server: &Arc<Model>| {
            let server = self.server.view.is_some().then_some(server);
            ExpectationChecker::new(yaml, server, &tree)
        };
        let diff = plan.diff.shown();
        let before = checker(&self.loaded.snapshot, &diff.before);
        let after = checker(&plan.after, &diff.after);
        let sees_all = self.gated().require(&ItemKind::ALL).is_ok();
        let mut warnings = Vec::new();
        for finding in after.check_for_new_violations(expected, &before) {
            let line = finding.location.at.line;
            let warning = format!("Warning: this breaks the expectation at {SETTINGS_FILE}:{line}");
            warnings.push(if sees_all {
                format!("{warning}: {}", sentence(&finding.message))
            } else {
                format!("{warning}.")
            });
        }
        warnings.dedup();
        warnings
    }
}
