//! Says when an edit takes effect, or that a release will skip it and what to do about that.

use rustc_hash::FxHashSet;

use super::effect::{EditEffect, EditStage, Room};
use super::facts::AccountChange;
use crate::diff::DeployWarning;
use crate::edit::{FileEdit, Intent, PropertyEdit};
use crate::output::{Sheet, Tone};
use crate::session::{Alternative, Proposal, Session};

const WHO_MAY: &str = "an administrator who has all four administrative userroles";
const SWITCH_OFF: &str = "To stop it today, also switch it off in the CMS, under Setup > System.";

/// Where a saved edit is now, and what has to happen before the server has it.
pub fn what_follows_saving(session: &Session, proposal: &Proposal) -> String {
    let place = if session.pushes_edits() {
        "The change is recorded in git and pushed."
    } else if session.commits_edits() {
        "The change is recorded in git."
    } else {
        "The change is in the project's files, and someone must still commit it."
    };
    let mut text = place.to_owned();
    if !proposal.plan.files.iter().all(FileEdit::is_settings) {
        text = format!("It is not live until the next release. {text}");
    }
    if let Some(reason) = session.reason_for(&proposal.request) {
        text += &format!(" Reason: {reason}");
    }
    text
}

impl EditEffect<'_> {
    pub(super) fn timing(&self, room: Room) -> Sheet {
        let mut sheet = Sheet::default();
        if self.changes_only_settings() {
            return sheet;
        }
        let plan = &self.proposal.plan;
        let mut skipped: Vec<_> = plan.diff.deploy_warnings.iter().collect();
        skipped.retain(|warning| !warning.effect.wipes());
        let closes_an_account = self.closes_an_account_on_the_server();
        if skipped.is_empty() {
            let mut sentences = vec![self.when_all_takes_effect()];
            if closes_an_account && self.proposal.outline.timing.is_none() {
                sentences.push(format!("Until then the account still works. {SWITCH_OFF}"));
            }
            if plan.could_migrate {
                sentences.push(self.advice_on_what_the_server_may_have());
            }
            sheet.text(sentences.join(" "));
            return sheet;
        }
        sheet.text(Tone::Warn.of(if self.is_all_skipped(&skipped) {
            "A release alone will skip this change."
        } else {
            "A release alone will skip part of this change."
        }));
        for message in self.summed_up(&skipped, room) {
            sheet.indented(2, 4, message);
        }
        sheet.text(self.advice_on_skipped(room));
        if closes_an_account {
            sheet.text(format!(
                "The account still works until the release. {SWITCH_OFF}"
            ));
        }
        sheet
    }

    fn advice_on_what_the_server_may_have(&self) -> String {
        if self.sets_a_password() {
            let advice = self.migration_advice("replaces it");
            format!("But if the server has a password for this user, it keeps that one. {advice}")
        } else {
            let advice = self.migration_advice("changes those too");
            format!("The server may also have lists that are not in the YAML. {advice}")
        }
    }

    fn sets_a_password(&self) -> bool {
        matches!(
            self.proposal.request.intents[..],
            [Intent::SetPassword { .. }]
        )
    }

    fn when_all_takes_effect(&self) -> String {
        let plan = &self.proposal.plan;
        let config = plan.after.config();
        if let Some(timing) = &self.proposal.outline.timing {
            timing.clone()
        } else if plan
            .files
            .iter()
            .all(|file| !config.module(file.module).ships)
        {
            "This takes effect only in development, because the module does not ship to production."
                .to_owned()
        } else {
            "This takes effect at the next release.".to_owned()
        }
    }

    fn is_all_skipped(&self, skipped: &[&DeployWarning]) -> bool {
        let diff = &self.proposal.plan.diff;
        let paths: FxHashSet<_> = skipped.iter().map(|warning| &warning.path).collect();
        let mut changes = diff.production().security_changes();
        diff.migration_steps.added.is_empty()
            && changes.all(|change| paths.contains(&change.node.path))
    }

    /// An account that was never released has nothing to switch off.
    fn closes_an_account_on_the_server(&self) -> bool {
        let diff = &self.proposal.plan.diff;
        let changes = self.account_changes();
        let is_deleted_there = changes.contains_key(&AccountChange::Deleted)
            && !(diff.deploy_warnings.is_empty() && diff.migration_steps.added.is_empty());
        let ships = diff.production().security_changes().next().is_some() || diff.server.is_some();
        ships
            && self.renamed.unaffected.is_empty()
            && (is_deleted_there || changes.contains_key(&AccountChange::Deactivated))
    }

    fn advice_on_skipped(&self, room: Room) -> String {
        let proposal = self.proposal;
        let offers_both =
            proposal.offers(Alternative::Migrate) && proposal.offers(Alternative::DeclareConfig);
        if offers_both && self.is_in_console() && !room.gives_reasons {
            return "Press M to add a migration, or c to let the YAML overwrite the server."
                .to_owned();
        }
        let by_hand = if self.sets_a_password() {
            "Set the password in the CMS, under Setup > System > Users"
        } else {
            "Make the same change on the server"
        };
        let mut advice = if proposal.offers(Alternative::Migrate) {
            self.migration_advice("applies it")
        } else if proposal.is_refused(Alternative::Migrate) {
            format!("{by_hand}, or ask {WHO_MAY} to add a migration.")
        } else {
            format!("{by_hand}.")
        };
        if proposal.offers(Alternative::DeclareConfig) && self.stage == EditStage::Planned {
            let how = self.key_or_flag("press c", "use --declare-config");
            advice +=
                &format!(" Or {how} to let the YAML overwrite the server's value from now on.");
        }
        advice
    }

    /// `purpose` follows "a migration that".
    fn migration_advice(&self, purpose: &str) -> String {
        let mut intents = self.proposal.request.intents.iter();
        // Taking a name out once more changes no YAML, and still gets its migration.
        let can_be_repeated = intents.len() > 0
            && intents.all(|intent| {
                matches!(
                    intent,
                    Intent::Amend {
                        change: PropertyEdit::Remove(_),
                        ..
                    }
                )
            });
        let migration = format!("add a migration that {purpose}");
        match self.stage {
            _ if !self.proposal.offers(Alternative::Migrate) => {
                format!("Ask {WHO_MAY} to {migration}.")
            }
            EditStage::Planned if self.is_in_console() => format!("Press M to {migration}."),
            EditStage::Planned => format!("Use --migrate to {migration}."),
            _ if can_be_repeated => {
                format!("Run this command again with --migrate to {migration}.")
            }
            EditStage::Saved if self.presenter.gated.sees_everything() => {
                format!("Run `xmadmin migrate` before you commit, to {migration}.")
            }
            EditStage::Saved | EditStage::Committed => format!(
                "To {migration}, ask a developer to run `xmadmin migrate REV` in a checkout, where \
                 REV is the revision that the server runs."
            ),
        }
    }

    fn key_or_flag<'t>(&self, key: &'t str, flag: &'t str) -> &'t str {
        if self.is_in_console() { key } else { flag }
    }

    /// Says how to get an alternative, or who can. `purpose` follows "to".
    pub(super) fn advice(
        &self,
        alternative: Alternative,
        key: &str,
        flag: &str,
        purpose: &str,
    ) -> String {
        if !self.proposal.offers(alternative) {
            format!("Ask {WHO_MAY} to {purpose}.")
        } else if self.stage == EditStage::Planned {
            let how = self.key_or_flag("Press", "Use");
            format!("{how} {} to {purpose}.", self.key_or_flag(key, flag))
        } else {
            format!("To {purpose}, undo this edit in git and make it again with {flag}.")
        }
    }
}
