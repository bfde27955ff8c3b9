//! What a change does on a server: what that ignores or loses, and the steps of its migrations.

use jiff::Timestamp;
use serde_json::{Value, json};

use super::{Medium, Presenter, Sheet, Tone};
use crate::diff::{DeployWarning, Hazard, SnapshotDiff};
use crate::edit::Intent;
use crate::server::Step;
use crate::session::{Proposal, ServerStatus};
use crate::text::{capitalised, count, sentence};

/// One sentence for each step that is new or gone, and for each updater of which nothing is known.
pub(super) fn migration_lines(
    presenter: Presenter<'_>,
    review: &SnapshotDiff,
) -> Vec<(Tone, String)> {
    let steps = &review.steps;
    let added = steps
        .added
        .iter()
        .map(|step| match steps.too_late.contains(step) {
            true => (
                Tone::Warn,
                format!(
                    "On a fresh repository only, as the server has run this file: {}",
                    presenter.step_in_words(review, step)
                ),
            ),
            false => (
                Tone::Plain,
                capitalised(&presenter.step_in_words(review, step)),
            ),
        });
    let dropped = steps.dropped.iter().map(|step| {
        (
            Tone::Plain,
            format!("No longer: {}", presenter.step_in_words(review, step)),
        )
    });
    let unjudged = steps.unjudged.iter().filter_map(|updater| {
        let (name, place, reason) = (
            &updater.name,
            &updater.location,
            updater.steps.as_ref().err()?,
        );
        Some((
            Tone::Warn,
            format!("Not judged: updater {name} at {place}, as {reason}"),
        ))
    });
    added
        .chain(dropped)
        .chain(unjudged)
        .map(|(tone, text)| (tone, sentence(&text)))
        .collect()
}

pub(super) fn access_heading(review: &SnapshotDiff) -> &'static str {
    if review.server.is_some() {
        "Access on the server, once deployed"
    } else {
        "Access"
    }
}

/// How old the oldest export is, such as "3 days".
pub fn export_age(status: &ServerStatus) -> Option<String> {
    let minutes = Timestamp::now()
        .duration_since(status.oldest_export()?)
        .as_mins()
        .max(0) as usize;
    Some(match minutes {
        0..120 => count(minutes, "minute"),
        120..2880 => count(minutes / 60, "hour"),
        _ => count(minutes / 1440, "day"),
    })
}

/// What the answers are about, when that is the server.
pub fn server_notice(status: &ServerStatus) -> String {
    let known = match export_age(status) {
        Some(age) => format!("as exported {age} ago"),
        None => "as a fresh install".to_owned(),
    };
    let release = match &status.deployed {
        Some(revision) => format!("once this checkout is deployed over {revision}"),
        None => "taken to run this checkout".to_owned(),
    };
    format!(
        "The server {known}, {release} (bootstrap {})",
        status.bootstrap.name()
    )
}

impl Presenter<'_> {
    /// The ways to have the server take what it would ignore, in the words of this medium.
    pub(super) fn offers(self, sheet: &mut Sheet, proposal: &Proposal) {
        let plan = &proposal.plan;
        let is_rename = |intent: &Intent| matches!(intent, Intent::Rename { .. });
        if proposal.request.intents.iter().any(is_rename)
            && plan
                .review
                .deploy
                .iter()
                .any(|it| it.hazard == Hazard::Deleted)
        {
            sheet.indented(4, 4, "A rename deploys as a delete and a create.");
        }
        if plan.could_migrate && plan.review.deploy.is_empty() {
            sheet
                .heading("Deployment")
                .item("The server may have more of this than is known here.");
        }
        let mut offer = |lead: &str, key: &str, flag: &str, effect: &str| {
            let how = if self.medium == Medium::Console {
                format!("press {key}")
            } else {
                format!("add {flag}")
            };
            sheet.indented(4, 4, capitalised(&format!("{lead}{how} {effect}.")));
        };
        if plan.could_migrate {
            offer(
                "",
                "M",
                "--migrate, or run `xmadmin migrate` before you commit,",
                "for a migration that makes this take",
            );
        }
        if plan
            .review
            .deploy
            .iter()
            .any(|warning| warning.yields_to_config)
        {
            let effect = "to declare the property config; the YAML then overwrites all that was set on the server";
            offer(
                if plan.could_migrate { "or " } else { "" },
                "c",
                "--declare-config",
                effect,
            );
        }
        if plan.members_to_carry > 0 && !proposal.request.carry_members {
            let effect = format!(
                "to write the server's {} into the renamed group",
                count(plan.members_to_carry, "member")
            );
            offer("", "K", "--carry-members", &effect);
        }
    }

    pub(super) fn migration(self, sheet: &mut Sheet, review: &SnapshotDiff) {
        if !review.steps.is_empty() {
            self.rows(
                sheet.heading("Migration"),
                migration_lines(self, review),
                |(tone, text)| [tone.of(text)],
            );
        }
    }

    pub(super) fn deployment(self, sheet: &mut Sheet, review: &SnapshotDiff) {
        if !review.deploy.is_empty() {
            sheet.heading("Deployment");
        }
        let messages: Vec<_> = self
            .deploy_warnings(review)
            .iter()
            .take(self.limit())
            .map(DeployWarning::message)
            .collect();
        for (index, message) in messages.iter().enumerate() {
            // Of a run of warnings with the same reason, the last gives it.
            let is_said_next = |(_, reason): &(&str, &str)| {
                messages
                    .get(index + 1)
                    .is_some_and(|it| it.ends_with(reason))
            };
            let text = message
                .rsplit_once(": ")
                .filter(is_said_next)
                .map_or(&**message, |(fact, _)| fact);
            sheet.indented(2, 4, Tone::Warn.of("! ").and(Tone::Plain, sentence(text)));
        }
        if let Some(more) = review
            .deploy
            .len()
            .checked_sub(self.limit())
            .filter(|more| *more > 0)
        {
            sheet.item(Tone::Faint.of(format!("and {more} more")));
        }
    }
}

pub(super) fn deploy_json(presenter: Presenter<'_>, review: &SnapshotDiff) -> Value {
    let entry = |warning: &DeployWarning| {
        json!({
            "path": &*warning.path,
            "property": warning.property.as_deref(),
            "effect": if warning.hazard.wipes() { "wipes" } else { "ignored" },
            "message": warning.message(),
            "values": warning.values().iter().filter(|_| warning.property.is_some()).map(|it| &**it).collect::<Vec<_>>(),
        })
    };
    presenter
        .deploy_warnings(review)
        .iter()
        .map(entry)
        .collect()
}

pub(super) fn migration_json(presenter: Presenter<'_>, review: &SnapshotDiff) -> Value {
    let words = |steps: &[Step]| {
        steps
            .iter()
            .map(|step| presenter.step_in_words(review, step))
            .collect::<Vec<_>>()
    };
    let unjudged: Vec<_> = review
        .steps
        .unjudged
        .iter()
        .map(|updater| &*updater.name)
        .collect();
    json!({"added": words(&review.steps.added), "dropped": words(&review.steps.dropped), "unjudged": unjudged})
}

pub(super) fn server_json(status: &ServerStatus) -> Value {
    let exports = status.exports.iter().map(|export| {
        json!({"path": &*export.path, "file": export.file.to_string_lossy(), "taken": export.taken.map(|it| it.to_string())})
    });
    json!({"deployed": status.deployed, "bootstrap": status.bootstrap.name(), "exports": exports.collect::<Vec<_>>()})
}
