//! Expectations and edits: adding one, and warning of an edit that breaks one.

use std::sync::Arc;

use super::{Error, Result, Session, denied};
use crate::check::{Expectation, ExpectationChecker, Finding, StatedExpectation};
use crate::content::Tree;
use crate::edit::{FileEdit, Plan, SETTINGS, Text, with_expectation};
use crate::hcm::{Layout, ModuleId};
use crate::model::Kind;
use crate::project::Settings;

impl Session {
    /// The settings also say what is loaded and who ships, so they are never written over SSH.
    pub fn may_expect(&self) -> Result<()> {
        if self.terms.remote {
            return denied(format!("{SETTINGS} cannot be changed over SSH"));
        }
        self.may_change(Kind::Domain)?;
        self.gated().require(&Kind::ALL)?;
        match self
            .loaded
            .snapshot
            .config()
            .modules
            .iter()
            .any(|module| module.layout == Layout::SingleFile)
        {
            true => Err(Error::Invalid(format!(
                "a single file has no {SETTINGS}; open its folder"
            ))),
            false => Ok(()),
        }
    }

    /// One is met unless `check` has a finding at its location.
    pub fn expectations(&self) -> Result<&[StatedExpectation]> {
        self.gated()
            .require(&Kind::ALL)
            .map(|()| &self.loaded.settings.expectations[..])
    }

    /// For today's answers, as `check` would judge them.
    pub fn examiner(&self, tree: &Arc<Tree>) -> ExpectationChecker {
        ExpectationChecker::new(
            &self.loaded.snapshot,
            self.server.shown.as_ref().map(|shown| &shown.model),
            tree,
        )
    }

    pub(super) fn plan_expectation(&self, expectation: &Expectation) -> Result<Plan> {
        self.may_expect()?;
        let (settings, mut files) = (&self.loaded.settings, Vec::new());
        let listed = |settings: &Settings| {
            settings
                .expectations
                .iter()
                .map(|it| it.expectation.clone())
                .collect::<Vec<_>>()
        };
        if !listed(settings).contains(expectation) {
            let Text { text, encoding } = settings.file.clone().unwrap_or(Text {
                text: String::new(),
                encoding: Default::default(),
            });
            let after = Text {
                text: with_expectation(&text, expectation)?,
                encoding,
            };
            if listed(&Settings::parse(&after.bytes())?)
                != [listed(settings), vec![expectation.clone()]].concat()
            {
                return Err(Error::Invalid(format!(
                    "{SETTINGS} would not read as meant; add the expectation by hand"
                )));
            }
            let (path, before) = (SETTINGS.into(), settings.file.clone());
            files.push(FileEdit {
                module: ModuleId(0),
                path,
                before,
                after: Some(after),
                counterpart: None,
            });
        }
        Ok(Plan::of_files(&self.loaded.snapshot, files)?)
    }

    /// For the preview. The chain tells of every kind, so not everyone gets it.
    pub(super) fn expectations_broken_by(&self, plan: &Plan) -> Vec<String> {
        let expected = &self.loaded.settings.expectations;
        if expected.is_empty() || plan.files.is_empty() {
            return Vec::new();
        }
        let (tree, told) = (
            self.ungated_tree_reader().read_for(expected),
            plan.review.told(),
        );
        let [before, after] = [
            (&self.loaded.snapshot, &told.before),
            (&plan.after, &told.after),
        ]
        .map(|(snapshot, server)| {
            ExpectationChecker::new(snapshot, self.server.shown.as_ref().map(|_| server), &tree)
        });
        let sees_all = self.gated().require(&Kind::ALL).is_ok();
        let warn = |finding: Finding| {
            let reason = if sees_all {
                format!(": {}", finding.message)
            } else {
                String::new()
            };
            format!(
                "Warning: this breaks the expectation at {SETTINGS}:{}{reason}.",
                finding.location.at.line
            )
        };
        let mut warnings: Vec<_> = after
            .newly_broken(expected, &before)
            .into_iter()
            .map(warn)
            .collect();
        warnings.dedup();
        warnings
    }
}
