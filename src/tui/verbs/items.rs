//! The verbs that create or change one item, and those that undo, redo and migrate.

use super::forms;
use super::verb::{
    Action, Offer, Refusal, edit_not_here, require_any, require_editor, require_writable,
};
use crate::edit::{Intent, MigrationChoice, NewValue, NodeRef, PropertyEdit, Request};
use crate::model::{Item, ItemKind, prop};
use crate::session::UndoDirection;
use crate::tui::dialogs::{Outcome, menu};
use crate::tui::rows::Row;
use crate::tui::state::State;

/// The node under the cursor, or else a refusal with this advice.
fn node_to_change(state: &State, advice: &'static str) -> Result<NodeRef, Refusal> {
    let node = state.current_row().and_then(Row::node);
    node.ok_or_else(|| edit_not_here(state, advice))
}

pub(super) fn rename(state: &State) -> Offer<'_> {
    let node = node_to_change(
        state,
        "Move to the user, group or other item that you want to rename.",
    )?;
    state.session.may_change_node(&node, None)?;
    Ok(Action::new(|| forms::rename_form(state.gated(), node)))
}

pub(super) fn clone(state: &State) -> Offer<'_> {
    let node = node_to_change(
        state,
        "Move to the user, group or other item that you want to clone.",
    )?;
    let kind = node.kind().owner().unwrap_or(ItemKind::Domain);
    state.session.may_change(kind)?;
    Ok(Action::new(|| forms::clone_form(state.gated(), node)))
}

pub(super) fn edit(state: &State) -> Offer<'_> {
    let node = node_to_change(
        state,
        "Move to the user, group or other item that you want to edit.",
    )?;
    state
        .session
        .may_change_node(&node, Some(prop::DESCRIPTION))?;
    Ok(Action::new(|| forms::edit_form(state, node)))
}

pub(super) fn new(state: &State, kind: ItemKind) -> Offer<'_> {
    state.session.may_change(kind)?;
    Ok(Action::new(move || {
        forms::new_item_form(state.gated(), kind)
    }))
}

pub(super) fn new_on_this_screen(state: &State) -> Offer<'_> {
    let kinds = state.screen.kinds();
    if let [only_kind] = kinds {
        return new(state, *only_kind);
    }
    let checks = kinds.iter().map(|kind| state.session.may_change(*kind));
    require_any(checks, Refusal::NoEffect)?;
    Ok(Action::new(|| {
        let entries = kinds.iter().map(|kind| (format!("New {kind}"), *kind));
        menu("Create what?", entries.collect(), |state, kind| {
            forms::new_item_form(state.gated(), *kind).into()
        })
    }))
}

fn user_in(row: &Row) -> Option<NodeRef> {
    let node = row.node()?;
    matches!(node, NodeRef::Item(ItemKind::User, _)).then_some(node)
}

/// The user, if there is one and the viewer may change this property of it.
fn user_to_change(
    state: &State,
    user: Option<NodeRef>,
    property: &str,
    advice: &'static str,
) -> Result<NodeRef, Refusal> {
    state.session.may_change(ItemKind::User)?;
    let user = user.ok_or(Refusal::NotHere(advice))?;
    state.session.may_change_node(&user, Some(property))?;
    Ok(user)
}

pub(super) fn set_password(state: &State) -> Offer<'_> {
    let user = state.current_row().and_then(user_in);
    let advice = "Move to a user to set a password.";
    let user = user_to_change(state, user, prop::PASSWORD, advice)?;
    Ok(Action::new(move || forms::password_form(user.name())))
}

/// Deactivates all selected users, or activates them if none is active.
pub(super) fn toggle_active(state: &State) -> Offer<'_> {
    let advice = "Move to the user that you want to activate or deactivate.";
    let first_user = user_to_change(
        state,
        state.selection().find_map(user_in),
        prop::ACTIVE,
        advice,
    )?;
    let action = Action::new(|| {
        let users: Vec<_> = state.selection().filter_map(user_in).collect();
        let mut items = users
            .iter()
            .filter_map(|user| state.gated().find_node(user));
        let activates = !items.any(Item::is_active);
        let toggle = |user| {
            Intent::amend(
                user,
                prop::ACTIVE,
                PropertyEdit::Set(NewValue::flag(activates)),
            )
        };
        propose_sorted(users.into_iter().map(toggle).collect())
    });
    if !state.outline().marks.is_empty() {
        return Ok(action.with_hint("(de)activate"));
    }
    if state
        .gated()
        .find_node(&first_user)
        .is_some_and(Item::is_active)
    {
        return Ok(action);
    }
    Ok(action.with_hint("activate"))
}

/// For intents that come from marked rows, which have no order. Deletions go last.
pub(super) fn propose_sorted(mut intents: Vec<Intent>) -> Outcome {
    intents.sort_by_cached_key(|intent| (matches!(intent, Intent::Delete(_)), intent.summary()));
    intents.dedup();
    Outcome::propose(intents)
}

pub(super) fn migrate(state: &State) -> Offer<'_> {
    require_editor(state)?;
    Ok(Action::new(|| Request {
        migrate: MigrationChoice::All,
        ..Request::default()
    }))
}

pub(super) fn undo(state: &State) -> Offer<'_> {
    undo_or_redo(state, UndoDirection::Undo, "There is nothing to undo.")
}

pub(super) fn redo(state: &State) -> Offer<'_> {
    undo_or_redo(state, UndoDirection::Redo, "There is nothing to redo.")
}

fn undo_or_redo(state: &State, direction: UndoDirection, if_none: &'static str) -> Offer<'static> {
    if !state.session.can_undo_or_redo(direction) {
        return Err(Refusal::NotHere(if_none));
    }
    require_writable(state)?;
    Ok(Action::new(move || Outcome::UndoOrRedo(direction)))
}
