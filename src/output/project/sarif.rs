//! The findings of `check` as SARIF, for code scanning.

use std::path::Path;

use crate::check::{Finding, Rule};
use crate::output::json::{
    SarifArtifact, SarifConfiguration, SarifDriver, SarifLocation, SarifLog, SarifPhysicalLocation,
    SarifRegion, SarifResult, SarifRule, SarifRun, SarifText, SarifTool,
};
use crate::text::{capitalised, sentence};

/// GitHub rejects a whole file in which a run has more results than this.
const MAX_RESULTS: usize = 25_000;

/// `prefix` leads from the top of the git repository, where code scanning starts, to the project.
pub fn findings_sarif(findings: &[Finding], prefix: &Path) -> SarifLog {
    let driver = SarifDriver {
        name: "xmadmin",
        version: env!("CARGO_PKG_VERSION"),
        rules: Rule::ALL.iter().map(|rule| sarif_rule(*rule)).collect(),
    };
    let results = gravest(findings)
        .into_iter()
        .map(|finding| sarif_result(finding, prefix));
    let mut run = SarifRun {
        tool: SarifTool { driver },
        column_kind: "unicodeCodePoints",
        results: results.collect(),
        invocations: Vec::new(),
    };
    if findings.len() > MAX_RESULTS {
        run.warn(text(format!(
            "This file has the {MAX_RESULTS} most serious of {} findings, because code scanning accepts no more. \
             The others are left out; `xmadmin check --format json` lists all.",
            findings.len()
        )));
    }
    SarifLog {
        schema: "https://json.schemastore.org/sarif-2.1.0.json",
        version: "2.1.0",
        runs: vec![run],
    }
}

/// As many findings as a run can have: errors before warnings, and warnings before notes.
fn gravest(findings: &[Finding]) -> Vec<&Finding> {
    let mut kept = Vec::from_iter(findings);
    if kept.len() > MAX_RESULTS {
        kept.sort_by_key(|finding| finding.severity());
        kept.truncate(MAX_RESULTS);
    }
    kept
}

fn text(text: impl Into<String>) -> SarifText {
    SarifText { text: text.into() }
}

fn sarif_rule(rule: Rule) -> SarifRule {
    SarifRule {
        id: rule.name(),
        short_description: text(capitalised(&rule.name().replace('-', " "))),
        full_description: text(rule.description()),
        help: text(rule.advice()),
        default_configuration: SarifConfiguration {
            level: rule.severity().name(),
        },
    }
}

fn sarif_result(finding: &Finding, prefix: &Path) -> SarifResult {
    let physical_location = SarifPhysicalLocation {
        artifact_location: SarifArtifact {
            uri: percent_encoded(&prefix.join(&finding.location.file)),
        },
        region: SarifRegion {
            start_line: finding.location.at.line,
            start_column: finding.location.at.column,
        },
    };
    SarifResult {
        rule_id: finding.rule.name(),
        // `Rule::ALL` has the rules in the order in which they are declared.
        rule_index: finding.rule as usize,
        level: finding.severity().name(),
        message: text(format!(
            "{} {}",
            sentence(&finding.message),
            finding.advice()
        )),
        locations: vec![SarifLocation { physical_location }],
    }
}

fn percent_encoded(path: &Path) -> String {
    let mut uri = String::new();
    for &byte in path.as_os_str().as_encoded_bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            uri.push(byte.into());
        } else {
            uri += &format!("%{byte:02X}");
        }
    }
    uri
}
