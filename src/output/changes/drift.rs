//! `diff --against`: the modules that ship against an export from a server.

use super::effects::SideLabels;
use crate::diff::{Drift, DriftReport, ModelDiff};
use crate::hcm::NodePath;
use crate::model::{ItemKind, prop};
use crate::output::json::{AnswerJson, DriftEntryJson, DriftJson, strings};
use crate::output::{Answer, Line, Presenter, Sheet, Tone};
use crate::text::capitalised;

/// The server is the old side of the comparison.
const SIDES: SideLabels = SideLabels {
    added: "only in the project",
    removed: "only on the server",
};

impl Presenter<'_> {
    pub fn drift(self, report: &DriftReport) -> Answer {
        let diff = &report.diff;
        let mut json = DriftJson {
            access: self.access_changes_json(&diff.access),
            domains: self.domain_changes_json(diff),
            deploy: Vec::new(),
            drift: Vec::new(),
        };
        if let Some(refusal) = self.refusal(&ItemKind::ALL) {
            return Answer::new(refusal, AnswerJson::Drift(json));
        }
        let roots = self.comma_list(strings(&report.roots));
        let mut sheet = Sheet::titled(format!("Drift below {roots}"));
        for (path, drift) in &report.drifts {
            self.add_drift(&mut sheet, diff, path, drift);
            json.drift.push(drift_json(path, drift));
        }
        if report.drifts.is_empty() {
            sheet.text("The export and the modules that ship agree.");
        } else {
            sheet.heading("Access");
            self.add_access_changes(&mut sheet, diff.access.iter().collect(), SIDES);
            self.add_domain_changes(&mut sheet, diff, SIDES);
        }
        Answer {
            sheet,
            json: AnswerJson::Drift(json),
            is_negative: !report.drifts.is_empty(),
        }
    }

    fn add_drift(self, sheet: &mut Sheet, diff: &ModelDiff, path: &NodePath, drift: &Drift) {
        let only_on = |node: String, side| {
            Line::from(capitalised(&node)).and(Tone::Warn, format!(" is {side}"))
        };
        match drift {
            Drift::OnlyInProject => {
                sheet.text(only_on(diff.after.describe(path), SIDES.added));
            }
            Drift::OnlyOnServer => {
                sheet.text(only_on(diff.before.describe(path), SIDES.removed));
            }
            Drift::Property {
                name,
                project,
                server,
            } => {
                let node = capitalised(&diff.after.describe(path));
                sheet.text(format!("{node}, {}", prop::short(name)));
                for (side, values) in [(SIDES.added, project), (SIDES.removed, server)] {
                    if !values.is_empty() {
                        sheet.row([Tone::Warn.of(side), self.comma_list(values).into()]);
                    }
                }
            }
        }
    }
}

fn drift_json(path: &NodePath, drift: &Drift) -> DriftEntryJson {
    let path = path.to_string();
    match drift {
        Drift::OnlyInProject => DriftEntryJson::Node {
            path,
            property: (),
            only_in: "project",
        },
        Drift::OnlyOnServer => DriftEntryJson::Node {
            path,
            property: (),
            only_in: "server",
        },
        Drift::Property {
            name,
            project,
            server,
        } => DriftEntryJson::Property {
            path,
            property: name.to_string(),
            project: strings(project),
            server: strings(server),
        },
    }
}
