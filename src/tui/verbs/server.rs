//! The verbs that compare with a server, and that adopt what only the server has.

use std::path::Path;

use super::verb::{Action, Offer, Refusal, require_editor, require_local};
use crate::edit::Job;
use crate::model::ItemKind;
use crate::session::View;
use crate::tui::dialogs::{Field, Form, Outcome};
use crate::tui::rows::Row;
use crate::tui::state::State;

const OTHER_SERVER: &str = "Server";

/// Compares what the view shows with a server: the YAML, or else the server as it is now.
pub(super) fn compare(state: &State) -> Offer<'_> {
    require_local(state)?;
    state.gated().require(&ItemKind::ALL)?;
    Ok(Action::new(|| {
        let shows_yaml = state.session.view() == View::Yaml;
        if shows_yaml || state.session.require_server_data().is_err() {
            yaml_form(state)
        } else {
            servers_form(state)
        }
    }))
}

fn server_field(suggestion: &str) -> Field {
    Field::text(OTHER_SERVER, suggestion)
        .required()
        .with_hint("An environment's name, or the path of a snapshot or of Console exports")
}

fn yaml_form(state: &State) -> Form {
    let chosen = state.session.chosen_environment();
    let fields = vec![server_field(chosen.map_or("", |chosen| &chosen.name))];
    let title = "Compare the YAML with a server";
    Form::new(title, "compare", fields, |state, form| {
        let server = form.trimmed_text(OTHER_SERVER);
        let drift = state.session.drift(Path::new(&server));
        let sheet = drift.map(|drift| state.presenter().drift(&drift).sheet);
        sheet.into()
    })
}

fn servers_form(state: &State) -> Form {
    let mut environments = state.session.environments().into_iter();
    let other = environments.find(|other| !other.is_chosen && other.pulled_at.is_some());
    let fields = vec![server_field(other.as_ref().map_or("", |other| &other.name))];
    let title = "Compare the server now with another server";
    Form::new(title, "compare", fields, |state, form| {
        let other = form.trimmed_text(OTHER_SERVER);
        let servers = state.session.compare_servers(Path::new(&other));
        let sheet = servers.map(|servers| state.presenter().server_diff_sheet(&servers));
        sheet.into()
    })
}

fn require_server_data(state: &State) -> Result<(), Refusal> {
    let has_data = state.session.require_server_data();
    has_data.or(Err(Refusal::NotHere(
        "There is no server data, so there is nothing to adopt.",
    )))
}

pub(super) fn adopt(state: &State) -> Offer<'_> {
    require_editor(state)?;
    require_server_data(state)?;
    let node = state.current_row().and_then(Row::node);
    let Some(node) = node.filter(|node| state.session.is_adoptable(node)) else {
        return Err(Refusal::NotHere(
            "Move to an item that was made on the server, to write it into the YAML.",
        ));
    };
    let kind = node.kind().owner().unwrap_or(ItemKind::Domain);
    state.session.may_change(kind)?;
    Ok(Action::new(|| Outcome::propose_job(Job::Adopt(Some(node)))))
}

pub(super) fn adopt_everything(state: &State) -> Offer<'_> {
    require_editor(state)?;
    require_server_data(state)?;
    Ok(Action::new(|| Outcome::propose_job(Job::Adopt(None))))
}
