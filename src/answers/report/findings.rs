//! What `check` finds.

use maud::{Markup, html};

use super::markup::{path, remark, table, text};
use crate::review::Finding;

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
