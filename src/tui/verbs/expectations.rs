//! The verb that keeps today's answer for a userrole or a folder as an expectation.

use super::verb::{Action, Offer, Refusal};
use crate::check::{Expectation, TestedRight};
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
            propose(&checker.expect_only_current_holders(TestedRight::Userrole(name.clone())))
        }));
    }
    Err(Refusal::NotHere(
        "To add a test, move to a userrole, or to a folder on the Content screen.",
    ))
}

fn propose(expectation: &Expectation) -> Outcome {
    Outcome::propose_job(Job::Expect(expectation.clone()))
}

/// Expects what the chosen user or group can do, or else that nobody new can do one action.
fn expect_at_folder(state: &State, folder: &NodePath) -> Outcome {
    let checker = state.session.expectation_checker(state.data.tree());
    if let Some(principal) = &state.data.principal {
        return match checker.expect_current_actions(principal, folder) {
            Some(expectation) => propose(&expectation),
            None => Outcome::Fail(format!(
                "No test can be added, because what {} can do here depends on the document",
                principal.name
            )),
        };
    }
    let mut entries = Vec::new();
    for action in checker.main_actions(folder).iter() {
        let right = TestedRight::Action(action, folder.clone());
        entries.push((format!("can {}", action.verb()), right));
    }
    menu("Add a test that nobody else", entries, |state, right| {
        let checker = state.session.expectation_checker(state.data.tree());
        propose(&checker.expect_only_current_holders(right.clone()))
    })
    .into()
}
