//! The verbs about the viewer's own account.

use super::forms;
use super::verb::{Action, Offer, Refusal, require_local, require_writable};
use crate::model::ItemKind;
use crate::output::Sheet;
use crate::session::ViewerCandidate;
use crate::tui::dialogs::{Choice, ChoiceKind, Outcome, Picker};
use crate::tui::state::State;

/// With more users than this, the picker of viewers lists them by name, so that it opens at once.
const MOST_USERS_TO_RANK: usize = 2000;

/// Those who may do most come first, and those who cannot sign in last.
pub fn viewer_picker(state: &State) -> Picker {
    let mut users: Vec<_> = state.session.viewer_candidates().iter().collect();
    if users.len() <= MOST_USERS_TO_RANK {
        users.sort_by_cached_key(|user| match state.session.viewer_candidate(user) {
            ViewerCandidate::Viewer(standing) => (false, Some(standing)),
            ViewerCandidate::Barred(_) => (true, None),
        });
    }
    let users = users.into_iter();
    let choices = users.map(|user| Choice::new(&user.name, ChoiceKind::Viewer));
    let title = format!("Open {} as", state.session.name());
    Picker::of_one(title, choices.collect(), |_, user| {
        Outcome::SignIn(user.text.clone())
    })
}

pub(super) fn switch_viewer(state: &State) -> Offer<'_> {
    require_local(state)?;
    Ok(Action::new(|| viewer_picker(state)))
}

pub(super) fn change_own_password(state: &State) -> Offer<'_> {
    let viewer = state.session.viewer();
    if !viewer.is_some_and(|viewer| viewer.by_password) {
        return Err(Refusal::NotHere(
            "You can change your own password only after signing in with a password.",
        ));
    }
    require_writable(state)?;
    Ok(Action::new(forms::own_password_form))
}

pub fn own_account_sheet(state: &State) -> Option<Sheet> {
    let viewer = state.session.viewer()?;
    let user = state.gated().find_item(ItemKind::User, &viewer.name)?;
    Some(state.presenter().item_sheet(ItemKind::User, user))
}

pub(super) fn own_userroles(state: &State) -> Offer<'_> {
    Ok(Action::new(|| own_account_sheet(state)))
}
