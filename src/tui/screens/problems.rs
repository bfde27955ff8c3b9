//! The Problems screen: the findings of `check`.

use std::sync::Arc;

use super::screen::Screen;
use crate::check::{Finding, Severity};
use crate::model::Kind;
use crate::session::GatedModel;
use crate::text::count;
use crate::tui::rows::{Entry, Problem};
use crate::tui::state::{Counts, Filter, Material, Roots, Tree};

pub const SCREEN: Screen = Screen::new("Problems", || Box::new(Problems));

struct Problems;

/// What the tab and the pane both count: a note is no problem.
fn urgent(findings: &[Arc<Finding>]) -> usize {
    findings.partition_point(|finding| finding.severity() < Severity::Note)
}

impl Tree for Problems {
    fn title(&self) -> &'static str {
        "Problems"
    }

    /// It speaks of every kind, so it needs them all.
    fn lock<'g>(&self, gated: &'g GatedModel) -> Option<&'g str> {
        Kind::ALL
            .into_iter()
            .find_map(|kind| gated.lock_on_kind(kind))
    }

    fn roots<'m>(&mut self, material: Material<'m>, filter: &Filter) -> (Roots<'m>, Counts) {
        let findings = material.findings.unwrap_or_default();
        let text = |it: &Finding| {
            format!(
                "{} {} {} {}",
                it.severity().name(),
                it.rule.name(),
                it.message,
                it.location
            )
        };
        let shown = findings
            .iter()
            .filter(|finding| filter.is_empty() || filter.passes(&text(finding)));
        let folds = Finding::fold(shown);
        let roots: Vec<_> = folds
            .iter()
            .map(|fold| Entry::Problem(Problem(fold.iter().copied().cloned().collect())))
            .collect();
        let counts = Counts {
            passing: folds.iter().map(Vec::len).sum(),
            total: findings.len(),
        };
        (Box::new(roots.into_iter()), counts)
    }

    fn shows_findings(&self) -> bool {
        true
    }

    fn badge(&self, material: Material<'_>) -> Option<usize> {
        material.findings.map(urgent).filter(|urgent| *urgent > 0)
    }

    fn caption(&self, material: Material<'_>, counts: Counts, typed: &str) -> String {
        let Some(findings) = material.findings else {
            return self.title().to_owned();
        };
        let name = format!("{} ({})", self.title(), urgent(findings));
        match (typed, findings.len() - urgent(findings)) {
            ("", 0) => name,
            ("", notes) => format!("{name} and {}", count(notes, "note")),
            _ => format!("{name}, {} found /{typed}", counts.passing),
        }
    }

    fn when_empty(&self, material: Material<'_>) -> &'static str {
        if material.findings.is_none() {
            "Checking..."
        } else {
            "No problems found."
        }
    }
}
