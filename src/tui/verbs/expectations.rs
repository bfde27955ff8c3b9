//! The verb that keeps today's answer for a userrole or a folder as an expectation.

use super::verb::{Action, Offer, Refusal};
use crate::check::{Expectation, ExpectationChecker};
use crate::edit::Job;
use crate::hcm::NodePath;
use crate::model::ItemKind;
use crate::tui::dialogs::{Outcome, menu};
use crate::tui::rows::Row;
use crate::tui::state::State;

pub(super) fn expect(state: &State) -> Offer<'_> {
    state.session.may_add_expectation()?;
    if let Some(row) = state.current_content_row() {
        return Ok(Action::new(|| expect_at_folder(state, &row.path)));
    }
    if let Some((ItemKind::Userrole, name)) = state.current_row().and_then(Row::nearest_item)
        && state.gated().find_item(ItemKind::Userrole, name).is_some()
    {
        return Ok(Action::new(|| {
            let checker = state.session.expectation_checker(None);
            propose(&checker.expect_only_current_holders(name, None))
        }));
    }
    Err(Refusal::NotHere(
        "To add a test, move to a userrole, or to a folder on the Content screen.",
    ))
}

fn propose(expectation: &Expectation) -> Outcome {
    Outcome::propose_job(Job::Expect(expectation.clone()))
}

/// Expects the level of the chosen user or group, or else that nobody new gets one of the levels.
fn expect_at_folder(state: &State, folder: &NodePath) -> Outcome {
    let checker = state.session.expectation_checker(state.data.tree());
    if let Some(principal) = &state.data.principal {
        return match checker.expect_current_level(principal, folder) {
            Some(expectation) => propose(&expectation),
            None => Outcome::Fail(format!(
                "No test can be added, because what {} can do here depends on the document",
                principal.name
            )),
        };
    }
    let mut entries = Vec::new();
    for privilege in ExpectationChecker::LEVEL_PRIVILEGES {
        let expectation = checker.expect_only_current_holders(privilege, Some(folder));
        entries.push((format!("has {privilege}"), expectation));
    }
    menu("Add a test that nobody else", entries, |_, picked| {
        propose(picked)
    })
    .into()
}
