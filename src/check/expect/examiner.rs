//! Expectations hold with all modules and as the project ships, or else on the server.

use std::sync::Arc;

use itertools::Itertools;

use super::expectation::{Expectation, StatedExpectation};
use super::inquiry::{Breach, Inquiry};
use crate::check::Finding;
use crate::check::rule::Rule;
use crate::content::Tree;
use crate::hcm::{Name, NodePath};
use crate::model::Snapshot;
use crate::model::{Kind, Model, Principal, Verdict, privilege};

/// Of one expectation. More would only repeat the cause.
const MOST_TOLD: usize = 10;

pub struct ExpectationChecker {
    all: Inquiry,
    production: Option<Inquiry>,
}

impl ExpectationChecker {
    /// The privileges that mark the levels of access.
    pub const LEVELS: [&str; 5] = [
        privilege::READ,
        "jcr:write",
        "hippo:author",
        "hippo:editor",
        "hippo:admin",
    ];

    pub fn new(snapshot: &Snapshot, server: Option<&Arc<Model>>, tree: &Arc<Tree>) -> Self {
        let ships_less = server.is_none() && snapshot.has_separate_production();
        let production = ships_less.then(|| Inquiry::new(snapshot.production(), tree));
        Self {
            all: Inquiry::new(server.unwrap_or(&snapshot.all), tree),
            production,
        }
    }

    fn views(&self) -> impl Iterator<Item = &Inquiry> {
        [&self.all].into_iter().chain(&self.production)
    }

    /// Each with whether it is so only in production.
    fn breaches(&self, expectation: &Expectation) -> Vec<(Breach, bool)> {
        let with_all = self.all.breaches(expectation);
        let mut shipped = self
            .production
            .as_ref()
            .map(|view| view.breaches(expectation))
            .unwrap_or_default();
        let known = with_all.iter().sorted().dedup().collect::<Vec<_>>();
        // What does not ship need not be there.
        shipped.retain(|breach| {
            !matches!(breach, Breach::Unknown { .. }) && known.binary_search(&breach).is_err()
        });
        with_all
            .into_iter()
            .map(|it| (it, false))
            .chain(shipped.into_iter().map(|it| (it, true)))
            .collect()
    }

    fn findings(&self, stated: &StatedExpectation, breaches: &[(Breach, bool)]) -> Vec<Finding> {
        let finding = |(breach, only_in_production): &(Breach, bool)| {
            let view = self
                .production
                .as_ref()
                .filter(|_| *only_in_production)
                .unwrap_or(&self.all);
            let lead = if *only_in_production {
                "in production, "
            } else {
                ""
            };
            let message = format!("{lead}{}", view.in_words(breach, stated.expectation.at()));
            let (name, item) = match breach {
                Breach::Unknown { name, .. } => (name, None),
                Breach::Wrong { holder, .. } => {
                    (&holder.name, view.model().item(holder.kind, &holder.name))
                }
            };
            let mut finding = Finding::new(
                Rule::Expectation,
                name.clone(),
                message,
                stated.location.clone(),
            );
            finding.node = item.map(|item| item.path());
            finding
        };
        let mut findings: Vec<_> = breaches.iter().take(MOST_TOLD).map(finding).collect();
        if let Some(last) = findings.last_mut().filter(|_| breaches.len() > MOST_TOLD) {
            last.message += &format!(
                "; and {} more break this expectation",
                breaches.len() - MOST_TOLD
            );
        }
        findings
    }

    pub fn broken(&self, expected: &[StatedExpectation]) -> Vec<Finding> {
        expected
            .iter()
            .flat_map(|stated| self.findings(stated, &self.breaches(&stated.expectation)))
            .collect()
    }

    /// What breaks here and did not before.
    pub fn newly_broken(&self, expected: &[StatedExpectation], before: &Self) -> Vec<Finding> {
        let mut findings = Vec::new();
        for stated in expected {
            let mut breaches = self.breaches(&stated.expectation);
            if !breaches.is_empty() {
                let old = before
                    .breaches(&stated.expectation)
                    .into_iter()
                    .map(|(it, _)| it)
                    .sorted()
                    .dedup()
                    .collect::<Vec<_>>();
                breaches.retain(|(breach, _)| old.binary_search(breach).is_err());
            }
            findings.extend(self.findings(stated, &breaches));
        }
        findings
    }

    /// That nobody has a privilege at a path, or a userrole, but those who have it today.
    pub fn only_todays(&self, right: &str, at: Option<&NodePath>) -> Expectation {
        let (mut groups, mut users) = (Vec::new(), Vec::new());
        for view in self.views() {
            for (Principal { kind, name }, _) in view.outsiders(right, at, &groups, &users) {
                if kind == Kind::Group {
                    &mut groups
                } else {
                    &mut users
                }
                .push(name);
            }
        }
        Expectation::Only {
            right: right.into(),
            at: at.cloned(),
            groups,
            users,
        }
    }

    /// That someone keeps today's level at a path, and does not rise. `None` if nothing of that is sure.
    pub fn todays_level(&self, holder: &Principal, at: &NodePath) -> Option<Expectation> {
        let surely = |verdict: Verdict| -> Vec<_> {
            let views = || {
                self.views()
                    .filter(|view| view.model().item(holder.kind, &holder.name).is_some())
            };
            let is_sure =
                |right: &&str| views().all(|view| view.has(holder, right, Some(at)) == verdict);
            Self::LEVELS
                .into_iter()
                .filter(is_sure)
                .map(Name::new)
                .collect()
        };
        let (has, lacks) = (surely(Verdict::Yes), surely(Verdict::No));
        (has.len() + lacks.len() > 0).then(|| Expectation::Holds {
            holder: holder.clone(),
            at: Some(at.clone()),
            has,
            lacks,
        })
    }
}
