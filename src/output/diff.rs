//! The project against a revision, or against an export from a server.

use serde_json::{Value, json};

use super::changed::{Changed, changed};
use super::deployment::{access_heading, migration_lines};
use super::effects::Alike;
use super::{Answer, Line, Medium, Presenter, Sheet, Tone};
use crate::diff::{DeployWarning, Drift, DriftReport};
use crate::model::prop;
use crate::session::RevisionDiff;
use crate::text::{capitalised, markdown};

fn no_change(diff: &RevisionDiff) -> &'static str {
    match diff.untracked.is_empty() && diff.caveats.is_empty() {
        true => "The security configuration is the same.",
        false => "Nothing differs in what could be compared.",
    }
}

impl Presenter<'_> {
    /// What may differ though it was not compared.
    fn caveats(self, diff: &RevisionDiff) -> Vec<String> {
        let untracked = (!diff.untracked.is_empty()).then(|| {
            let files = self.enumerate(diff.untracked.iter().map(|path| path.to_string_lossy()));
            format!("Taken to be the same on both sides, since git ignores them or they lie outside it: {files}")
        });
        untracked
            .into_iter()
            .chain(diff.caveats.iter().cloned())
            .collect()
    }

    pub fn diff(self, diff: &RevisionDiff) -> Sheet {
        let mut sheet = Sheet::titled(format!("From {} to {}", diff.from, diff.to));
        self.caveats(diff)
            .into_iter()
            .for_each(|caveat| _ = sheet.text(Tone::Warn.of(caveat)));
        if !diff.review.has_changes() {
            sheet.text(no_change(diff));
            return sheet;
        }
        let changed = changed(&diff.review);
        if !changed.is_empty() {
            self.rows(sheet.heading("Changed"), changed, |row| {
                [Tone::Faint.of(row.verb), row.in_words().into()]
            });
        }
        self.migration(&mut sheet, &diff.review);
        self.effects(&mut sheet, &diff.review, None);
        self.deployment(&mut sheet, &diff.review);
        sheet
    }

    pub fn diff_json(self, diff: &RevisionDiff) -> Value {
        let mut json = self.review_json(&diff.review);
        json["changed"] = changed(&diff.review).iter().map(Changed::json).collect();
        json["caveats"] = self.caveats(diff).into();
        json
    }

    pub fn drift(self, report: &DriftReport) -> Answer {
        const SIDES: [&str; 2] = ["only in the project", "only on the server"];
        let (difference, mut entries) = (&report.difference, Vec::new());
        let mut sheet = Sheet::titled(format!(
            "Drift below {}",
            self.enumerate(report.roots.iter().map(|root| &**root))
        ));
        if report.drifts.is_empty() {
            sheet.text("The export and the modules that ship agree.");
        }
        for (path, drift) in &report.drifts {
            let what = if *drift == Drift::OnlyOnServer {
                &difference.before
            } else {
                &difference.after
            }
            .describe(path);
            let Drift::Property {
                name,
                project,
                server,
            } = drift
            else {
                let side = SIDES[usize::from(*drift == Drift::OnlyOnServer)];
                sheet.text(Line::from(capitalised(&what)).and(Tone::Warn, format!(" is {side}")));
                entries.push(
                    json!({"path": &**path, "property": null, "only_in": side.rsplit(' ').next()}),
                );
                continue;
            };
            sheet.text(format!("{}, {}", capitalised(&what), prop::short(name)));
            for (side, values) in SIDES
                .into_iter()
                .zip([project, server])
                .filter(|(_, values)| !values.is_empty())
            {
                sheet.row([Tone::Warn.of(side), self.enumerate(values).into()]);
            }
            let [project, server] =
                [project, server].map(|values| values.iter().map(|it| &**it).collect::<Vec<_>>());
            entries.push(
                json!({"path": &**path, "property": &**name, "project": project, "server": server}),
            );
        }
        if !report.drifts.is_empty() {
            self.access_changes(sheet.heading("Access"), &difference.access, SIDES);
            self.reach_changes(&mut sheet, difference, SIDES);
        }
        let (access, domains) = (
            self.access_json(&difference.access),
            self.reach_json(difference),
        );
        let json = json!({"access": access, "domains": domains, "deploy": [], "drift": entries});
        Answer {
            sheet,
            json,
            is_negative: !report.drifts.is_empty(),
        }
    }
}

/// For a comment on a pull request, so its lists are bounded.
pub fn diff_markdown(presenter: Presenter<'_>, diff: &RevisionDiff) -> String {
    let (presenter, review) = (
        Presenter::new(presenter.gated, Medium::Console),
        &diff.review,
    );
    let mut out = format!(
        "## Security changes from {} to {}\n",
        markdown(&diff.from),
        markdown(&diff.to)
    );
    out.extend(
        presenter
            .caveats(diff)
            .iter()
            .map(|caveat| format!("\n> {}\n", markdown(caveat))),
    );
    if !review.has_changes() {
        return format!("{out}\n{}\n", no_change(diff));
    }
    out += &markdown_list(presenter, "Folders", &presenter.folder_lines(review.told()));
    let cell = |names: &[String]| {
        if names.is_empty() {
            String::new()
        } else {
            markdown(&presenter.enumerate(names))
        }
    };
    let tables = [
        (
            access_heading(review),
            review.told().access.iter().collect(),
        ),
        ("In production only", review.access_in_production_only()),
    ];
    for (heading, changes) in tables
        .into_iter()
        .filter(|(_, changes): &(_, Vec<_>)| !changes.is_empty())
    {
        out += &format!("\n### {heading}\n\n| Kind | Who | Gains | Loses |\n|---|---|---|---|\n");
        let (sets, left_out) = presenter.alike(changes);
        for Alike { kind, names, delta } in sets {
            let [gained, lost] =
                [&delta.gained, &delta.lost].map(|rights| presenter.rights(rights));
            out += &format!(
                "| {kind} | {} | {} | {} |\n",
                markdown(&presenter.enumerate(names)),
                cell(&gained),
                cell(&lost)
            );
        }
        out.extend((left_out > 0).then(|| format!("\nAnd {left_out} more.\n")));
    }
    let reach = review.told().reach.iter().flat_map(|change| {
        let rules = change
            .added
            .iter()
            .map(|rule| ("now", rule))
            .chain(change.removed.iter().map(|rule| ("no longer", rule)));
        rules.map(|(verb, rule)| format!("{}: {verb} {rule}", change.domain))
    });
    let lists: [(_, Vec<_>); 4] = [
        ("Reach of domains", reach.collect()),
        (
            "Migration",
            migration_lines(presenter, review)
                .into_iter()
                .map(|(_, line)| line)
                .collect(),
        ),
        (
            "Deployment",
            review.deploy.iter().map(DeployWarning::message).collect(),
        ),
        (
            "Changed",
            changed(review)
                .iter()
                .map(|row| format!("{} {}", row.verb, row.in_words()))
                .collect(),
        ),
    ];
    out.extend(
        lists
            .iter()
            .map(|(heading, items)| markdown_list(presenter, heading, items)),
    );
    out
}

fn markdown_list(presenter: Presenter<'_>, heading: &str, items: &[String]) -> String {
    if items.is_empty() {
        return String::new();
    }
    let mut out = format!("\n### {heading}\n\n");
    out.extend(
        items
            .iter()
            .take(presenter.limit())
            .map(|item| format!("- {}\n", markdown(item))),
    );
    out.extend(
        (items.len() > presenter.limit())
            .then(|| format!("- and {} more\n", items.len() - presenter.limit())),
    );
    out
}
