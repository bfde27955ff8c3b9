//! The reasons to refuse a whole edit, whoever asks for it.
//!
//! These look at the end result only, since one pass may leave a problem that the next one fixes.

use crate::check::new_errors;
use crate::diff::SnapshotDiff;
use crate::edit::{Job, PlanContext, Request, Result, cannot_plan};
use crate::model::{ItemKind, NodeKind};

/// A cycle is new if more implications lie on cycles than before. Renaming within an old one makes none.
pub fn refuse_new_cycle(diff: &SnapshotDiff) -> Result<()> {
    for view in diff.views() {
        for kind in [ItemKind::Userrole, ItemKind::Role] {
            if !view
                .changes
                .iter()
                .any(|change| change.kind == NodeKind::Item(kind))
            {
                continue;
            }
            let old = view.before.implications_on_cycles(kind);
            let new = view.after.implications_on_cycles(kind);
            if new.len() > old.len()
                && let Some((from, to)) = new.iter().find(|link| !old.contains(link))
            {
                return cannot_plan(format!(
                    "that would make a cycle: {kind} {from} would imply {to}, and {to} leads back to {from}"
                ));
            }
        }
    }
    Ok(())
}

/// Deleting a team can uncover an authrole's userrole that the team's own had replaced.
pub fn refuse_gain_by_deleting_a_team(request: &Request, diff: &SnapshotDiff) -> Result<()> {
    let Some(Job::DeleteTeam { word, .. }) = &request.job else {
        return Ok(());
    };
    for change in diff.views().flat_map(|view| &view.access) {
        if !change.delta.gained.is_empty() {
            return cannot_plan(format!(
                "deleting team {word} would give {} {} more access. First remove the team's userroles from the \
                 authroles of other domains",
                change.principal.kind, change.principal.name
            ));
        }
    }
    Ok(())
}

pub fn refuse_new_errors(diff: &SnapshotDiff, context: &PlanContext<'_>) -> Result<()> {
    for (view, scope) in diff.views().zip(["", " in production"]) {
        let Some(error) = new_errors(view).into_iter().next() else {
            continue;
        };
        let mut message = format!("this would leave an error{scope}");
        // A finding may name an item of any kind.
        if context.sees_everything() {
            message += &format!(": {}", error.message);
        }
        return cannot_plan(format!(
            "{message} [{}]. {}",
            error.rule.name(),
            error.rule.advice()
        ));
    }
    Ok(())
}
