//! The findings of `check`, as text, JSON and SARIF.

use std::fmt::Write;
use std::path::Path;

use serde_json::{Value, json};

use super::{Presenter, Sheet, Tone};
use crate::edit::Intent;
use crate::review::{Finding, Rule, Severity};
use crate::text::{capitalised, count};

impl From<Severity> for Tone {
    fn from(severity: Severity) -> Self {
        [Self::Bad, Self::Warn, Self::Accent][severity as usize]
    }
}

pub fn findings_sheet(findings: &[Finding]) -> Sheet {
    let mut sheet = Sheet::default();
    for run in findings.chunk_by(|a, b| a.rule == b.rule) {
        for finding in run {
            let head = Tone::Faint
                .of(format!("{}: ", finding.location))
                .and(finding.severity().into(), finding.severity().name());
            sheet.text(
                head.and(Tone::Plain, format!(": {}", finding.message))
                    .and(Tone::Faint, format!(" [{}]", finding.rule.name())),
            );
        }
        sheet.item(run[0].rule.advice());
    }
    let tally = Severity::ALL
        .map(|severity| count(findings.iter().filter(|it| it.severity() == severity).count(), severity.name()));
    sheet.gap().text(Tone::Strong.of(if findings.is_empty() {
        "No problems found.".to_owned()
    } else {
        tally.join(", ")
    }));
    sheet
}

impl Presenter<'_> {
    pub fn finding(self, finding: &Finding) -> Sheet {
        let mut sheet = Sheet::titled(finding.rule.name());
        let severity = Tone::from(finding.severity()).of(capitalised(finding.severity().name()) + ": ");
        sheet.text(severity.and(Tone::Plain, &finding.message)).gap();
        if let Some(mend) = Intent::mending(finding) {
            sheet.fact("Fix", mend.summary());
        }
        sheet.fact("Advice", finding.rule.advice()).fact("Where", finding.location.to_string());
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
            "advice": finding.rule.advice(),
        })
    };
    findings.iter().map(entry).collect()
}

fn uri(path: &Path) -> String {
    path.as_os_str().as_encoded_bytes().iter().fold(String::new(), |mut uri, &byte| {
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
            "message": {"text": format!("{} {}", crate::text::sentence(&finding.message), finding.rule.advice())},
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
