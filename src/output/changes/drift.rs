//! `diff --against` alone: the YAML that ships against a server.

use super::effects::{SideLabels, without_rights_of_everyone};
use super::servers::{compared_server_json, server_in_words};
use crate::diff::{Drift, DriftReport, ModelDiff};
use crate::hcm::{NodePath, Property};
use crate::model::{ItemKind, NodeKind, prop};
use crate::output::json::{AnswerJson, DriftEntryJson, DriftJson, strings};
use crate::output::{Answer, Line, Presenter, Sheet, Tone};
use crate::session::ServerDrift;
use crate::text::{capitalised, count_of};

/// The server is the old side of the comparison.
const SIDES: SideLabels = SideLabels {
    added: "only in the YAML",
    removed: "only on the server",
};

impl Presenter<'_> {
    pub fn drift(self, ServerDrift { server, report }: &ServerDrift) -> Answer {
        let diff = &report.diff;
        let mut json = DriftJson {
            access: self.access_changes_json(&diff.access),
            domains: self.domain_changes_json(diff),
            deploy: Vec::new(),
            drift: Vec::new(),
            server: compared_server_json(server),
        };
        if let Some(refusal) = self.refusal(&ItemKind::ALL) {
            return Answer::new(refusal, AnswerJson::Drift(json));
        }
        let mut sheet = Sheet::titled("The YAML compared with a server");
        sheet.text(Tone::Strong.of(match report.drifts.len() {
            0 => "The server and the YAML agree.".to_owned(),
            count => format!(
                "The server differs from the YAML in {}.",
                count_of(count, "place")
            ),
        }));
        sheet.gap().fact("Server", server_in_words(server));
        if server.url.is_none() {
            sheet.fact("Compared", self.comma_list(strings(&report.roots)));
        }
        if !report.drifts.is_empty() {
            sheet.heading("Differences");
            for (path, drift) in &report.drifts {
                self.add_drift(&mut sheet, diff, path, drift);
                json.drift.push(drift_json(path, drift));
            }
            sheet.heading("Userroles and permissions");
            let access = without_rights_of_everyone(diff, &diff.access);
            self.add_access_changes(&mut sheet, access.iter().collect(), SIDES);
            self.add_domain_changes(&mut sheet, diff, SIDES);
        }
        if has_something_to_adopt(report) {
            sheet.gap().text(format!(
                "To write what was defined only on the server into the YAML, an administrator can run \
                 `xmadmin adopt --server {}`.",
                shell_words::quote(&server.name)
            ));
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
                sheet.item(only_on(diff.after.describe(path), SIDES.added));
            }
            Drift::OnlyOnServer => {
                sheet.item(only_on(diff.before.describe(path), SIDES.removed));
            }
            Drift::Property {
                name,
                project,
                server,
            } => {
                let node = capitalised(&diff.after.describe(path));
                let property = prop::short(name);
                if let Some([in_yaml, on_server]) = single_values(diff, path, name) {
                    sheet.indented(2, 4, format!(
                        "{node}: {property} is {in_yaml} in the YAML, and {on_server} on the server"
                    ));
                    return;
                }
                sheet.item(format!("{node} has different {property}"));
                for (side, values) in [(SIDES.added, project), (SIDES.removed, server)] {
                    if !values.is_empty() {
                        sheet.row_at(4, vec![Tone::Warn.of(side), self.comma_list(values).into()]);
                    }
                }
            }
        }
    }
}

/// In the YAML and on the server. `None` for a list.
fn single_values(diff: &ModelDiff, path: &NodePath, property: &str) -> Option<[String; 2]> {
    let sides =
        [&diff.after, &diff.before].map(|model| model.config.node(path)?.property(property));
    if sides.into_iter().flatten().any(Property::is_list) {
        return None;
    }
    Some(sides.map(|side| match side.and_then(Property::text) {
        Some(text) => format!("\"{text}\""),
        None => "not set".to_owned(),
    }))
}

fn has_something_to_adopt(report: &DriftReport) -> bool {
    report.drifts.iter().any(|(path, drift)| {
        let kind = report.diff.before.kind_at(path).map(|(kind, _)| kind);
        let item = report.diff.before.item_containing(path);
        *drift == Drift::OnlyOnServer
            && matches!(kind, Some(NodeKind::Item(_) | NodeKind::Authrole))
            && item.is_some_and(|(kind, item)| kind != ItemKind::User && !item.is_external())
    })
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
