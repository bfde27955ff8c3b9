//! The verbs that switch between the three views, and list what differs between two of them.

use super::verb::{Action, Offer, Refusal};
use crate::model::ItemKind;
use crate::output::{self, Tone};
use crate::session::View;
use crate::tui::state::State;

fn require_server_data(state: &State) -> Result<(), Refusal> {
    if state.gated().knows_server() {
        return Ok(());
    }
    Err(Refusal::NotHere(if state.session.is_remote() {
        "This host has no server data, so there is only the YAML to show."
    } else {
        "There is no server data, so there is only the YAML to show. Start xmadmin with --env or --server."
    }))
}

fn explanation(view: View) -> &'static str {
    match view {
        View::Yaml => {
            "You see the YAML alone, without what was changed on the server. Press V again to return to the server after the next release."
        }
        View::ServerNow => {
            "You see the server now, without the changes that wait for a release. Press V again for the YAML alone, and once more to return."
        }
        View::AfterRelease => {
            "You see the server as it will be after the next release. Press V again for the server now."
        }
    }
}

pub(super) fn switch_view(state: &State) -> Offer<'_> {
    require_server_data(state)?;
    let next_view = match state.gated().view() {
        View::AfterRelease => "server now",
        View::ServerNow => "YAML alone",
        View::Yaml => "after release",
    };
    let action = Action::change_state(|state| {
        let view = state.session.show_next_view();
        state.follow_session();
        state.inform(explanation(view));
    });
    Ok(action.with_hint(next_view))
}

pub(super) fn list_pending(state: &State) -> Offer<'_> {
    require_server_data(state)?;
    if !ItemKind::ALL.iter().any(|kind| state.gated().sees(*kind)) {
        state.gated().require(&ItemKind::ALL)?;
    }
    Ok(Action::new(|| {
        state.presenter().pending().map(|answer| {
            let mut sheet = answer.sheet;
            if let Some(server) = state.session.server_status() {
                let assumption = output::deployment_assumption(&server) + ".";
                sheet.gap().text(Tone::Faint.of(assumption));
            }
            sheet
        })
    }))
}
