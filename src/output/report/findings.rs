//! What `check` finds, and the expectations that it tests.

use maud::{Markup, html};

use super::markup::{path, remark, table, text};
use crate::check::{Finding, StatedExpectation};

/// What repeats is one row, with every place.
fn row(fold: &[&Finding]) -> Markup {
    let (first, severity) = (fold[0], fold[0].severity().name());
    html! {
        td.verdict.(severity) { (severity) (remark(first.rule.name())) }
        td {
            @for alike in fold.chunk_by(|a, b| a.message == b.message) {
                div {
                    (text(&alike[0].message))
                    @for finding in alike { small.place { (path(&finding.location.to_string())) } }
                }
            }
        }
        td.advice { small { (text(first.advice())) } }
    }
}

pub fn findings(findings: &[Finding]) -> Markup {
    table(
        &["Severity", "Finding", "Advice"],
        Finding::fold(findings).iter().map(|fold| row(fold)),
        "No problems found.",
    )
}

pub fn expectations(expected: &[StatedExpectation], findings: &[Finding]) -> Markup {
    let rows = expected.iter().map(|stated| {
        let breaches: Vec<_> = findings.iter().filter(|finding| finding.location == stated.location).collect();
        html! {
            @if breaches.is_empty() { td.verdict.good { "met" } } @else { td.verdict.error { "broken" } }
            td { (text(stated.expectation.to_string())) small.place { (path(&stated.location.to_string())) } }
            td { @for breach in breaches { div { (text(&breach.message)) } } }
        }
    });
    table(
        &["State", "Expectation", "Broken because"],
        rows,
        "The project states none. They go under expect, in .xmadmin.yaml.",
    )
}
