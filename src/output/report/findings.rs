//! The sections with what `check` finds, and with the expectations that it tests.

use maud::{Markup, html};

use super::markup::{path, remark, table, text};
use crate::check::{Finding, StatedExpectation};

pub fn findings(findings: &[Finding]) -> Markup {
    let groups = Finding::group_similar(findings);
    let rows = groups.iter().map(|similar| findings_row(similar));
    html! {
        p { "What " code { "xmadmin check" } " finds in the project." }
        (table(&["Severity", "Problem", "What to do"], rows, "No problems found."))
    }
}

/// Similar findings share a row, which has every place.
fn findings_row(similar: &[&Finding]) -> Markup {
    let first = similar[0];
    let severity = first.severity().name();
    html! {
        td.verdict.(severity) { (severity) (remark(first.rule.name())) }
        td {
            @for with_same_message in similar.chunk_by(|a, b| a.message == b.message) {
                div {
                    (text(&with_same_message[0].message))
                    @for finding in with_same_message {
                        small.place { (path(&finding.location.to_string())) }
                    }
                }
            }
        }
        td.advice { small { (text(first.advice())) } }
    }
}

pub fn expectations(expected: &[StatedExpectation], findings: &[Finding]) -> Markup {
    let rows = expected
        .iter()
        .map(|stated| expectation_row(stated, findings));
    let when_empty = "The project has none. Add them under expect, in .xmadmin.yaml.";
    html! {
        p { "The project's own tests of who must have access, and who must not." }
        (table(&["Result", "Expectation", "Why it is not met"], rows, when_empty))
    }
}

fn expectation_row(stated: &StatedExpectation, findings: &[Finding]) -> Markup {
    let violations: Vec<_> = findings
        .iter()
        .filter(|finding| finding.location == stated.location)
        .collect();
    html! {
        @if violations.is_empty() {
            td.verdict.good { "met" }
        } @else {
            td.verdict.error { "not met" }
        }
        td {
            (text(stated.expectation.to_string()))
            small.place { (path(&stated.location.to_string())) }
        }
        td { @for violation in violations { div { (text(&violation.message)) } } }
    }
}
