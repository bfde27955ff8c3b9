//! Tests expectations, and makes new ones from today's access.

use std::collections::BTreeSet;
use std::iter;
use std::sync::Arc;

use super::expectation::{Expectation, StatedExpectation, TestedRight};
use super::explanation::explain;
use super::tester::{ModelTester, Violation};
use crate::access::{Action, ActionSet};
use crate::check::finding::Finding;
use crate::check::rule::Rule;
use crate::content::ContentTree;
use crate::hcm::NodePath;
use crate::model::{ItemKind, Model, Principal, Snapshot, Verdict};

/// More findings for one expectation would only repeat the cause.
const MOST_FINDINGS_OF_AN_EXPECTATION: usize = 10;

/// The actions that tell one job from another. The rest nearly always go with one of these.
const MAIN_ACTIONS: ActionSet = ActionSet::of(&[
    Action::View,
    Action::Edit,
    Action::Publish,
    Action::Upload,
    Action::EditImage,
    Action::Unlock,
]);

/// An expectation must hold with all modules and in production. When a server is given, it must
/// hold on that server instead.
pub struct ExpectationChecker {
    main: ModelTester,
    production: Option<ModelTester>,
}

/// A violation, with the model in which it was found.
struct FoundViolation<'c> {
    violation: Violation,
    tester: &'c ModelTester,
    is_only_in_production: bool,
}

impl ExpectationChecker {
    pub fn new(snapshot: &Snapshot, server: Option<&Arc<Model>>, tree: &Arc<ContentTree>) -> Self {
        let tests_production = server.is_none() && snapshot.has_separate_production();
        Self {
            main: ModelTester::new(server.unwrap_or(&snapshot.all), tree),
            production: tests_production.then(|| ModelTester::new(snapshot.production(), tree)),
        }
    }

    pub fn check(&self, expected: &[StatedExpectation]) -> Vec<Finding> {
        expected
            .iter()
            .flat_map(|stated| to_findings(stated, &self.violations(&stated.expectation)))
            .collect()
    }

    /// Finds the violations that `before` does not have.
    pub fn check_for_new_violations(
        &self,
        expected: &[StatedExpectation],
        before: &Self,
    ) -> Vec<Finding> {
        let mut findings = Vec::new();
        for stated in expected {
            let mut violations = self.violations(&stated.expectation);
            if violations.is_empty() {
                continue;
            }
            let earlier = before.violations(&stated.expectation);
            let earlier: BTreeSet<_> = earlier.iter().map(|found| &found.violation).collect();
            violations.retain(|found| !earlier.contains(&found.violation));
            findings.extend(to_findings(stated, &violations));
        }
        findings
    }

    /// The actions at a path that a new expectation is about.
    pub fn main_actions(&self, at: &NodePath) -> ActionSet {
        self.main.question(Action::View, at).at.applicable() & MAIN_ACTIONS
    }

    /// Expects that only those who have a right today have it.
    pub fn expect_only_current_holders(&self, right: TestedRight) -> Expectation {
        let mut groups = Vec::new();
        let mut users = Vec::new();
        for tester in self.testers() {
            for found in tester.holders_other_than(&right, &groups, &users) {
                if found.holder.kind == ItemKind::Group {
                    groups.push(found.holder.name);
                } else {
                    users.push(found.holder.name);
                }
            }
        }
        Expectation::Only {
            right,
            groups,
            users,
        }
    }

    /// Expects that someone can do at a path what they can do today, and no more. Gives `None` if
    /// all of it depends on conditions.
    pub fn expect_current_actions(&self, holder: &Principal, at: &NodePath) -> Option<Expectation> {
        let can = self.actions_with_verdict(holder, at, Verdict::Yes);
        let cannot = self.actions_with_verdict(holder, at, Verdict::No);
        if can.is_empty() && cannot.is_empty() {
            return None;
        }
        Some(Expectation::Holds {
            holder: holder.clone(),
            at: Some(at.clone()),
            has: Vec::new(),
            lacks: Vec::new(),
            can,
            cannot,
        })
    }

    /// The main actions on which every model that has the holder gives this verdict.
    fn actions_with_verdict(
        &self,
        holder: &Principal,
        at: &NodePath,
        verdict: Verdict,
    ) -> ActionSet {
        let mut actions = Vec::from_iter(self.main_actions(at).iter());
        for tester in self.testers() {
            if tester.model().item(holder.kind, &holder.name).is_some() {
                actions.retain(|action| {
                    tester.verdict(holder, &TestedRight::Action(*action, at.clone())) == verdict
                });
            }
        }
        actions.into_iter().collect()
    }

    fn testers(&self) -> impl Iterator<Item = &ModelTester> {
        iter::once(&self.main).chain(&self.production)
    }

    fn violations(&self, expectation: &Expectation) -> Vec<FoundViolation<'_>> {
        let mut found = Vec::new();
        for violation in self.main.violations(expectation) {
            found.push(FoundViolation {
                violation,
                tester: &self.main,
                is_only_in_production: false,
            });
        }
        let Some(production) = &self.production else {
            return found;
        };
        let known: BTreeSet<_> = found.iter().map(|found| found.violation.clone()).collect();
        for violation in production.violations(expectation) {
            // An expectation may be about something that does not ship.
            let tests_nothing = matches!(violation, Violation::TestsNothing { .. });
            if !tests_nothing && !known.contains(&violation) {
                found.push(FoundViolation {
                    violation,
                    tester: production,
                    is_only_in_production: true,
                });
            }
        }
        found
    }
}

fn to_findings(stated: &StatedExpectation, violations: &[FoundViolation<'_>]) -> Vec<Finding> {
    let mut findings: Vec<_> = violations
        .iter()
        .take(MOST_FINDINGS_OF_AN_EXPECTATION)
        .map(|found| to_finding(stated, found))
        .collect();
    let left_out = violations.len() - findings.len();
    if left_out > 0
        && let Some(last) = findings.last_mut()
    {
        last.message += &format!(" (and {left_out} more break this expectation)");
    }
    findings
}

fn to_finding(stated: &StatedExpectation, found: &FoundViolation<'_>) -> Finding {
    let mut message = explain(found.tester, &found.violation);
    if found.is_only_in_production {
        message.insert_str(0, "in production, ");
    }
    let (name, item) = match &found.violation {
        Violation::TestsNothing { name, .. } => (name, None),
        Violation::WrongAccess { holder, .. } => (
            &holder.name,
            found.tester.model().item(holder.kind, &holder.name),
        ),
    };
    let mut finding = Finding::new(
        Rule::Expectation,
        name.clone(),
        message,
        stated.location.clone(),
    );
    finding.node = item.map(|item| item.path());
    finding
}
