//! The verbs for someone who joins, moves to another team, or leaves.

use itertools::Itertools;

use super::forms;
use super::verb::{Action, Offer};
use crate::edit::{Job, NodeRef, PeopleJob};
use crate::hcm::Name;
use crate::model::{ItemKind, prop};
use crate::tui::dialogs::{Outcome, Picker, choices_for_list};
use crate::tui::rows::Row;
use crate::tui::state::State;

fn user_in(row: &Row) -> Option<Name> {
    match row.node()? {
        NodeRef::Item(ItemKind::User, name) => Some(name),
        _ => None,
    }
}

/// The user under the cursor, unless it is a system user.
fn current_person(state: &State) -> Option<Name> {
    let name = state.current_row().and_then(user_in)?;
    let user = state.gated().find_item(ItemKind::User, &name)?;
    (!user.is_system()).then_some(name)
}

/// Asks for the user, where the cursor is on none. The footer does not offer the verb there.
fn ask_for_user<'s>(
    state: &'s State,
    title: &'static str,
    then: fn(&State, Name) -> Outcome,
) -> Action<'s> {
    let pick = move || {
        let choices = choices_for_list(
            &state.session.gated_for_edits(),
            Some(ItemKind::User),
            false,
        );
        Picker::of_one(title, choices, move |state, choice| {
            then(state, choice.text.clone())
        })
    };
    Action::new(pick).without_hint()
}

/// While rows are marked, the footer keeps its room for the verbs that cover them all.
fn for_one_row<'s>(state: &State, action: Action<'s>) -> Action<'s> {
    if state.outline().marks.is_empty() {
        action
    } else {
        action.without_hint()
    }
}

pub(super) fn new_colleague(state: &State) -> Offer<'_> {
    state.session.may_change(ItemKind::User)?;
    Ok(match current_person(state) {
        Some(colleague) => for_one_row(state, Action::new(|| forms::joiner_form(Some(colleague)))),
        None => Action::new(|| forms::joiner_form(None)).without_hint(),
    })
}

pub(super) fn move_user(state: &State) -> Offer<'_> {
    state.session.may_change(ItemKind::User)?;
    Ok(match current_person(state) {
        Some(user) => for_one_row(state, Action::new(|| open_mover_form(state, user))),
        None => ask_for_user(state, "Who moves to another team?", open_mover_form),
    })
}

fn open_mover_form(state: &State, user: Name) -> Outcome {
    forms::mover_form(&state.session.gated_for_edits(), user).into()
}

/// Offboards the marked users, or else the one under the cursor. There is nothing to fill in.
pub(super) fn offboard(state: &State) -> Offer<'_> {
    state.session.may_change(ItemKind::User)?;
    let Some(first) = state.selection().find_map(user_in) else {
        return Ok(ask_for_user(state, "Who is leaving?", |_, user| {
            propose_offboarding(vec![user])
        }));
    };
    // An external user can be offboarded too, and only their userroles can be changed.
    let first = NodeRef::Item(ItemKind::User, first);
    state
        .session
        .may_change_node(&first, Some(prop::USERROLES))?;
    let action = Action::new(|| {
        let users = state.selection().filter_map(user_in);
        propose_offboarding(users.sorted().dedup().collect())
    });
    if state.outline().marks.is_empty() {
        return Ok(action);
    }
    Ok(action.with_hint("offboard all marked"))
}

fn propose_offboarding(users: Vec<Name>) -> Outcome {
    Outcome::propose_job(Job::People(PeopleJob::Offboard(users)))
}
