//! The findings of `check`, as text and JSON.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;

use crate::check::{Finding, Severity};
use crate::edit::Intent;
use crate::model::ItemKind;
use crate::output::json::FindingJson;
use crate::output::{Line, Presenter, Sheet, Tone};
use crate::session::NewFindings;
use crate::text::{capitalised, count_of};

/// How many other names a group of similar findings lists.
const MOST_OTHER_NAMES: usize = 8;

impl From<Severity> for Tone {
    fn from(severity: Severity) -> Self {
        match severity {
            Severity::Error => Self::Bad,
            Severity::Warning => Self::Warn,
            Severity::Note => Self::Accent,
        }
    }
}

/// Similar findings take one line, unless `unfold` is given.
pub fn findings_sheet(findings: &[Finding], since: Option<&NewFindings>, unfold: bool) -> Sheet {
    let mut groups = Finding::group_similar(findings);
    if unfold {
        groups = groups
            .into_iter()
            .flatten()
            .map(|finding| vec![finding])
            .collect();
    }
    let mut sheet = Sheet::default();
    for with_same_advice in
        groups.chunk_by(|a, b| a[0].rule == b[0].rule && a[0].advice() == b[0].advice())
    {
        for similar in with_same_advice {
            add_similar_findings(&mut sheet, similar);
        }
        sheet.item(with_same_advice[0][0].advice());
    }
    let total = match since {
        None if findings.is_empty() => "No problems found.".to_owned(),
        None => severity_counts(findings),
        Some(since) if findings.is_empty() => format!("No new problems since {}.", since.revision),
        Some(since) => format!(
            "New since {}: {}",
            since.revision,
            severity_counts(findings)
        ),
    };
    sheet.gap().text(Tone::Strong.of(total));
    if groups.len() < findings.len() {
        sheet.text(Tone::Faint.of("Add --unfold to list every place."));
    }
    if let Some(since) = since
        && since.older > 0
    {
        let older = count_of(since.older, "older finding");
        sheet.text(Tone::Faint.of(format!("Not shown: {older}.")));
    }
    sheet
}

/// Such as "1 error, 0 warnings, 2 notes".
pub fn severity_counts(findings: &[Finding]) -> String {
    let mut counts = Vec::new();
    for severity in Severity::ALL {
        let matching = findings
            .iter()
            .filter(|finding| finding.severity() == severity);
        counts.push(count_of(matching.count(), severity.name()));
    }
    counts.join(", ")
}

fn add_similar_findings(sheet: &mut Sheet, similar: &[&Finding]) {
    let first = similar[0];
    let mut other_names: BTreeSet<_> = similar.iter().map(|finding| &*finding.name).collect();
    other_names.remove(&*first.name);
    let places = match similar.len() {
        1 => String::new(),
        total if other_names.is_empty() => format!(" ({total} places)"),
        total => format!(" (first of {total})"),
    };
    let line = Tone::Faint
        .of(format!("{}: ", first.location))
        .and(first.severity().into(), first.severity().name())
        .and(Tone::Plain, format!(": {}", first.message))
        .and(Tone::Strong, places)
        .and(Tone::Faint, format!(" [{}]", first.rule.name()));
    sheet.text(line);
    if !other_names.is_empty() {
        let mut names = other_names.iter().take(MOST_OTHER_NAMES).join(", ");
        if other_names.len() > MOST_OTHER_NAMES {
            names += &format!(" and {} more", other_names.len() - MOST_OTHER_NAMES);
        }
        sheet.item(Tone::Faint.of("Also: ").and(Tone::Plain, names));
    }
}

impl Presenter<'_> {
    pub fn finding_sheet(self, finding: &Finding) -> Sheet {
        if let Some(refusal) = self.refusal(&ItemKind::ALL) {
            return refusal;
        }
        let mut sheet = Sheet::titled(finding.rule.name());
        let severity = finding.severity();
        let lead = Tone::from(severity).of(capitalised(severity.name()) + ": ");
        // The row above the detail pane has the whole message already.
        if !self.is_summary {
            sheet.text(lead.and(Tone::Plain, &finding.message)).gap();
        }
        if let Some(fix) = Intent::fix_for(finding) {
            sheet.fact("Fix", fix.summary());
        }
        sheet.fact("Advice", finding.advice());
        sheet.fact("Where", finding.location.to_string());
        sheet
    }

    /// The first of several similar findings, and the places of the others.
    pub fn similar_findings_sheet(self, similar: &[Arc<Finding>]) -> Sheet {
        if let Some(refusal) = self.refusal(&ItemKind::ALL) {
            return refusal;
        }
        let Some((first, others)) = similar.split_first() else {
            return Sheet::default();
        };
        let mut sheet = self.finding_sheet(first);
        let fixable = similar
            .iter()
            .filter(|finding| finding.fix.is_some())
            .count();
        if fixable > 1 {
            sheet
                .gap()
                .text(format!("On this row, f fixes {fixable} places at once."));
        }
        sheet.heading(format!("Other places ({})", others.len()));
        self.add_rows(&mut sheet, others, |finding| {
            let file = finding.location.file.file_name().unwrap_or_default();
            let place = format!("{}:{}", file.display(), finding.location.at.line);
            [Line::from(&finding.name), Tone::Faint.of(place)]
        });
        sheet
    }
}

pub fn findings_json(findings: &[Finding]) -> Vec<FindingJson> {
    let entries = findings.iter().map(|finding| FindingJson {
        rule: finding.rule.name(),
        severity: finding.severity().name(),
        message: finding.message.clone(),
        name: finding.name.to_string(),
        file: finding.location.file.display().to_string(),
        line: finding.location.at.line,
        column: finding.location.at.column,
        advice: finding.advice().to_owned(),
    });
    entries.collect()
}
