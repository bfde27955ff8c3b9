//! The verbs that move the cursor, mark rows, change the screen or leave the console.

use super::verb::{Action, Offer, Refusal, require_editor, require_local};
use super::{content, items};
use crate::output::{Medium, Presenter};
use crate::tui::dialogs::Outcome;
use crate::tui::key::Motion;
use crate::tui::rows::detail_of;
use crate::tui::screens::Screen;
use crate::tui::state::{State, TerminalTask};

fn move_in_outline(state: &mut State, motion: Motion) {
    let page_height = state.page_height;
    state.outline_mut().move_cursor(motion, page_height);
}

pub(super) fn move_cursor(motion: Motion) -> Offer<'static> {
    Ok(Action::change_state(move |state| {
        move_in_outline(state, motion);
    }))
}

pub(super) fn scroll_detail(motion: Motion) -> Offer<'static> {
    Ok(Action::change_state(move |state| {
        // Drawing knows where the detail ends, and takes back what goes beyond that.
        let height = state.detail.as_ref().map_or(0, |detail| detail.height);
        state.detail_top = motion.apply(state.detail_top, usize::MAX, height.div_ceil(2));
    }))
}

pub(super) fn show(screen: Screen) -> Offer<'static> {
    Ok(Action::change_state(move |state| state.screen = screen))
}

pub(super) fn unfold(state: &State) -> Offer<'_> {
    if state.outline().is_current_row_open() {
        return move_cursor(Motion::Down);
    }
    Ok(Action::change_state(State::unfold_current_row))
}

pub(super) fn fold(state: &State) -> Offer<'_> {
    Ok(if state.outline().is_current_row_open() {
        Action::change_state(|state| state.outline_mut().fold_current_row())
    } else {
        Action::change_state(|state| state.outline_mut().go_to_parent())
    })
}

pub(super) fn follow(state: &State) -> Offer<'_> {
    if let Some(row) = state.current_content_row() {
        return content::go_to_authrole(state, row);
    }
    let row = state.current_row().ok_or(Refusal::NoEffect)?;
    if let Some(destination) = row.destination() {
        return Ok(Action::new(|| Outcome::GoTo(destination)).with_hint("go to"));
    }
    let action = if state.outline().is_current_row_open() {
        fold(state)?
    } else {
        unfold(state)?
    };
    // The arrow before a row already says that it opens, and the footer needs room for the edits.
    if row.is_leaf() || items::edit(state).is_ok() {
        return Ok(action.without_hint());
    }
    Ok(action)
}

pub(super) fn back(state: &State) -> Offer<'_> {
    if !state.can_go_back() {
        return Err(Refusal::NoEffect);
    }
    Ok(Action::change_state(State::go_back))
}

pub(super) fn filter(state: &State) -> Offer<'_> {
    if state.screen_lock().is_some() {
        return Err(Refusal::NoEffect);
    }
    Ok(Action::change_state(|state| {
        state.outline_mut().is_typing_filter = true
    }))
}

pub(super) fn clear(state: &State) -> Offer<'_> {
    if !state.outline().marks.is_empty() {
        Ok(Action::change_state(|state| {
            state.outline_mut().marks.clear()
        }))
    } else if state.outline().is_filtered() {
        Ok(Action::change_state(|state| {
            state.outline_mut().clear_filter()
        }))
    } else if state.screen == Screen::Content && state.data.principal.is_some() {
        Ok(Action::change_state(|state| state.show_content_for(None)))
    } else {
        Err(Refusal::NoEffect)
    }
}

fn require_row_to_mark(state: &State) -> Result<(), Refusal> {
    if !state.current_row().is_some_and(|row| row.can_be_marked()) {
        return Err(Refusal::NotHere(
            "This row cannot be marked. Move to a user, group or other item.",
        ));
    }
    require_editor(state)
}

pub(super) fn mark(state: &State) -> Offer<'_> {
    require_row_to_mark(state)?;
    Ok(Action::change_state(|state| {
        state.outline_mut().toggle_mark();
        move_in_outline(state, Motion::Down);
    }))
}

pub(super) fn mark_siblings(state: &State) -> Offer<'_> {
    require_row_to_mark(state)?;
    let action = Action::change_state(|state| state.outline_mut().mark_siblings());
    if state.outline().has_several_matches() {
        return Ok(action);
    }
    Ok(action.without_hint())
}

pub(super) fn view_detail(state: &State) -> Offer<'_> {
    let row = state.current_row().ok_or(Refusal::NoEffect)?;
    Ok(Action::new(move || {
        let presenter = Presenter::new(state.gated(), Medium::CommandLine);
        detail_of(row, &state.data, &state.session, presenter)
    }))
}

pub(super) fn palette(_: &State) -> Offer<'_> {
    Ok(Action::new(|| Outcome::OpenPalette))
}

pub(super) fn help(_: &State) -> Offer<'_> {
    Ok(Action::new(|| Outcome::OpenHelp))
}

pub(super) fn reload(_: &State) -> Offer<'_> {
    Ok(Action::new(|| Outcome::Reload))
}

fn ask_terminal(task: TerminalTask) -> Offer<'static> {
    Ok(Action::change_state(|state| {
        state.terminal_tasks.push(task)
    }))
}

pub(super) fn suspend(state: &State) -> Offer<'_> {
    require_local(state)?;
    ask_terminal(TerminalTask::Suspend)
}

pub(super) fn quit(_: &State) -> Offer<'_> {
    ask_terminal(TerminalTask::Quit)
}
