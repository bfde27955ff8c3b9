//! The Problems screen, which lists the findings of `check`.

use std::sync::Arc;

use super::filter::{Filter, RowCounts, TopRows};
use crate::check::{Finding, Severity};
use crate::text::count_of;
use crate::tui::rows::{Problem, Row, ScreenData};

/// The findings are sorted by severity, so the notes come last.
pub(super) fn count_without_notes(findings: &[Arc<Finding>]) -> usize {
    findings.partition_point(|finding| finding.severity() < Severity::Note)
}

fn finding_passes(finding: &Finding, filter: &Filter) -> bool {
    if filter.is_empty() {
        return true;
    }
    let severity = finding.severity().name();
    let rule = finding.rule.name();
    let text = format!("{severity} {rule} {} {}", finding.message, finding.location);
    filter.passes(&text)
}

pub(super) fn top_rows(data: &ScreenData, filter: &Filter) -> TopRows {
    let findings = data.findings.as_deref().unwrap_or_default();
    let passing = findings.iter();
    let passing = passing.filter(|finding| finding_passes(finding, filter));
    let mut top = TopRows::default();
    top.counts.total = findings.len();
    for alike in Finding::group_similar(passing) {
        top.counts.passing += alike.len();
        let findings = alike.into_iter().cloned().collect();
        top.rows.push(Row::Problem(Problem { findings }));
    }
    top
}

pub(super) fn caption(data: &ScreenData, counts: RowCounts, typed_filter: &str) -> String {
    let Some(findings) = &data.findings else {
        return "Problems".to_owned();
    };
    let problems = count_without_notes(findings);
    let notes = findings.len() - problems;
    let title = format!("Problems ({problems})");
    if !typed_filter.is_empty() {
        format!("{title}, {} found /{typed_filter}", counts.passing)
    } else if notes > 0 {
        format!("{title} and {}", count_of(notes, "note"))
    } else {
        title
    }
}
