//! The findings of `check`, as text, JSON and SARIF.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;
use std::sync::Arc;

use serde_json::{Value, json};

use super::{Line, Presenter, Sheet, Tone};
use crate::check::{Finding, Rule, Severity};
use crate::edit::Intent;
use crate::session::Since;
use crate::text::{capitalised, count};

impl From<Severity> for Tone {
    fn from(severity: Severity) -> Self {
        [Self::Bad, Self::Warn, Self::Accent][severity as usize]
    }
}

/// How many names a fold of notes lists.
const NAMES_SHOWN: usize = 8;

fn entry(sheet: &mut Sheet, fold: &[&Finding]) {
    let first = fold[0];
    let head = Tone::Faint
        .of(format!("{}: ", first.location))
        .and(first.severity().into(), first.severity().name());
    let others: BTreeSet<_> = fold
        .iter()
        .map(|finding| &*finding.name)
        .filter(|name| *name != first.name)
        .collect();
    let places = match fold.len() {
        1 => String::new(),
        count if others.is_empty() => format!(" ({count} places)"),
        count => format!(" (first of {count})"),
    };
    let line = head
        .and(Tone::Plain, format!(": {}", first.message))
        .and(Tone::Strong, places);
    sheet.text(line.and(Tone::Faint, format!(" [{}]", first.rule.name())));
    if !others.is_empty() {
        let shown: Vec<_> = others.iter().copied().take(NAMES_SHOWN).collect();
        let more = if others.len() > shown.len() {
            format!(" and {} more", others.len() - shown.len())
        } else {
            String::new()
        };
        sheet.item(
            Tone::Faint
                .of("Also: ")
                .and(Tone::Plain, shown.join(", ") + &more),
        );
    }
}

pub fn findings_sheet(findings: &[Finding], since: Option<&Since>, unfold: bool) -> Sheet {
    let (mut sheet, mut folds) = (Sheet::default(), Finding::fold(findings));
    if unfold {
        folds = folds
            .into_iter()
            .flatten()
            .map(|finding| vec![finding])
            .collect();
    }
    for run in folds.chunk_by(|a, b| (a[0].rule, a[0].advice()) == (b[0].rule, b[0].advice())) {
        run.iter().for_each(|fold| entry(&mut sheet, fold));
        sheet.item(run[0][0].advice());
    }
    let tally = Severity::ALL.map(|severity| {
        count(
            findings
                .iter()
                .filter(|it| it.severity() == severity)
                .count(),
            severity.name(),
        )
    });
    let total = match since {
        None if findings.is_empty() => "No problems found.".to_owned(),
        None => tally.join(", "),
        Some(since) if findings.is_empty() => format!("No new problems since {}.", since.revision),
        Some(since) => format!("New since {}: {}", since.revision, tally.join(", ")),
    };
    sheet.gap().text(Tone::Strong.of(total));
    if folds.len() < findings.len() {
        sheet.text(Tone::Faint.of("--unfold lists every place."));
    }
    if let Some(since) = since.filter(|since| since.older > 0) {
        sheet.text(Tone::Faint.of(format!(
            "Not shown: {}.",
            count(since.older, "older finding")
        )));
    }
    sheet
}

impl Presenter<'_> {
    pub fn finding(self, finding: &Finding) -> Sheet {
        let mut sheet = Sheet::titled(finding.rule.name());
        let severity =
            Tone::from(finding.severity()).of(capitalised(finding.severity().name()) + ": ");
        sheet
            .text(severity.and(Tone::Plain, &finding.message))
            .gap();
        if let Some(mend) = Intent::mending(finding) {
            sheet.fact("Fix", mend.summary());
        }
        sheet
            .fact("Advice", finding.advice())
            .fact("Where", finding.location.to_string());
        sheet
    }

    /// Findings that belong together.
    pub fn fold(self, fold: &[Arc<Finding>]) -> Sheet {
        let mut sheet = self.finding(&fold[0]);
        let mends = fold.iter().filter(|finding| finding.fix.is_some()).count();
        if mends > 1 {
            sheet.gap().text(format!(
                "On this row, the fix mends all {mends} that have one."
            ));
        }
        sheet.heading(format!("Other places ({})", fold.len() - 1));
        self.rows(&mut sheet, &fold[1..], |finding| {
            let file = finding
                .location
                .file
                .file_name()
                .unwrap_or_default()
                .to_string_lossy();
            [
                Line::from(&finding.name),
                Tone::Faint.of(format!("{file}:{}", finding.location.at.line)),
            ]
        });
        sheet
    }
}

pub fn findings_json(findings: &[Finding]) -> Value {
    let entry = |finding: &Finding| {
        json!({
            "rule": finding.rule.name(),
            "severity": finding.severity().name(),
            "message": finding.message,
            "name": &*finding.name,
            "file": finding.location.file.to_string_lossy(),
            "line": finding.location.at.line,
            "column": finding.location.at.column,
            "advice": finding.advice(),
        })
    };
    findings.iter().map(entry).collect()
}

fn uri(path: &Path) -> String {
    path.as_os_str()
        .as_encoded_bytes()
        .iter()
        .fold(String::new(), |mut uri, &byte| {
            match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
                true => uri.push(byte.into()),
                false => _ = write!(uri, "%{byte:02X}"),
            }
            uri
        })
}

/// `prefix` leads from the top of the repository, which code scanning counts from, to the project.
pub fn sarif(findings: &[Finding], prefix: &Path) -> Value {
    let rules = Rule::ALL.iter().map(|rule| {
        json!({
            "id": rule.name(),
            "shortDescription": {"text": capitalised(&rule.name().replace('-', " "))},
            "fullDescription": {"text": rule.description()},
            "help": {"text": rule.advice()},
            "defaultConfiguration": {"level": rule.severity().name()},
        })
    });
    let results = findings.iter().map(|finding| {
        json!({
            "ruleId": finding.rule.name(),
            "ruleIndex": finding.rule as usize,
            "level": finding.severity().name(),
            "message": {"text": format!("{} {}", crate::text::sentence(&finding.message), finding.advice())},
            "locations": [{"physicalLocation": {
                "artifactLocation": {"uri": uri(&prefix.join(&finding.location.file))},
                "region": {"startLine": finding.location.at.line, "startColumn": finding.location.at.column},
            }}],
        })
    });
    let driver = json!({"name": "xmadmin", "version": env!("CARGO_PKG_VERSION"), "rules": rules.collect::<Vec<_>>()});
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{"tool": {"driver": driver}, "columnKind": "unicodeCodePoints", "results": results.collect::<Vec<_>>()}],
    })
}
