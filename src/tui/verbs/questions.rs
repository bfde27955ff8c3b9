//! The verbs that answer a question or copy something, and change nothing.

use super::forms;
use super::verb::{Action, Offer, Refusal};
use crate::diff::HistoryFocus;
use crate::hcm::Name;
use crate::model::{ItemKind, Principal};
use crate::output::{self, Answer, Medium, Presenter, Sheet, Tone};
use crate::session::{self, HistoryQuery, RevisionDiff, View};
use crate::text::{escape_for_terminal, sentence};
use crate::tui::dialogs::{Field, Form, Outcome, Pager, Picker, item_choices};
use crate::tui::rows::{self, Row};
use crate::tui::state::State;

fn show(answer: session::Result<Answer>) -> Outcome {
    answer.map(|answer| answer.sheet).into()
}

/// One that cuts no list short.
fn unabridged_presenter(state: &State) -> Presenter<'_> {
    Presenter::new(state.gated(), Medium::CommandLine)
}

fn item_under_cursor(state: &State) -> Option<(ItemKind, &Name)> {
    state.current_row()?.nearest_item()
}

fn name_under_cursor(state: &State, wanted: ItemKind) -> Option<&Name> {
    let (kind, name) = item_under_cursor(state)?;
    (kind == wanted).then_some(name)
}

/// Goes on with the item under the cursor if it is of this kind, or else with one that is picked.
fn with_item(
    state: &State,
    kind: ItemKind,
    picker_title: &str,
    then: impl Fn(&State, &Name) -> Outcome + 'static,
) -> Outcome {
    if let Some(name) = name_under_cursor(state, kind)
        && state.gated().find_item(kind, name).is_some()
    {
        return then(state, name);
    }
    let choices = item_choices(state.gated(), kind);
    Picker::of_one(picker_title, choices, move |state, choice| {
        then(state, &choice.text)
    })
    .into()
}

/// The nearest user or group on the way from the cursor up to the top of the screen.
fn enclosing_principal(state: &State) -> Option<Principal> {
    for row in state.outline().rows_to_cursor().iter().rev() {
        if let Some((kind @ (ItemKind::User | ItemKind::Group), name)) = row.nearest_item()
            && state.gated().find_item(kind, name).is_some()
        {
            return Some(Principal::new(kind, name));
        }
    }
    None
}

pub(super) fn why(state: &State) -> Offer<'_> {
    let is_on_principal = matches!(
        item_under_cursor(state),
        Some((ItemKind::User | ItemKind::Group, _))
    );
    let is_in_list = state.current_row().and_then(Row::list).is_some();
    if !is_on_principal && !is_in_list {
        state.gated().require(&[ItemKind::User])?;
    }
    state.gated().require(&[ItemKind::Userrole])?;
    Ok(Action::new(|| match enclosing_principal(state) {
        Some(principal) => why_for(state, principal),
        None => with_item(
            state,
            ItemKind::User,
            "Explain a userrole of which user?",
            |state, user| why_for(state, Principal::new(ItemKind::User, user)),
        ),
    }))
}

fn why_for(state: &State, Principal { kind, name }: Principal) -> Outcome {
    let title = format!("Explain which userrole of {name}?");
    with_item(state, ItemKind::Userrole, &title, move |state, userrole| {
        let mut answer = state.presenter().why(kind, &name, userrole);
        if let Ok(answer) = &mut answer {
            answer.sheet.title = format!("{name} and {userrole}");
        }
        show(answer)
    })
}

pub(super) fn who(state: &State) -> Offer<'_> {
    state
        .gated()
        .require(&[ItemKind::User, ItemKind::Group, ItemKind::Userrole])?;
    Ok(Action::new(|| {
        with_item(
            state,
            ItemKind::Userrole,
            "Who has which userrole?",
            |state, userrole| show(unabridged_presenter(state).who(userrole)),
        )
    }))
}

pub(super) fn features(state: &State) -> Offer<'_> {
    state.gated().require(&[ItemKind::User])?;
    Ok(Action::new(|| {
        with_item(
            state,
            ItemKind::User,
            "Show the CMS features of which user?",
            |state, user| show(state.presenter().features_of_user(user)),
        )
    }))
}

pub(super) fn compare(state: &State) -> Offer<'_> {
    if !state.gated().sees(ItemKind::Group) {
        state.gated().require(&[ItemKind::User])?;
    }
    let Some((kind @ (ItemKind::User | ItemKind::Group), name)) = item_under_cursor(state) else {
        return Err(Refusal::NotHere("Move to a user or group to compare it."));
    };
    Ok(Action::new(move || {
        let name = name.clone();
        let mut others = item_choices(state.gated(), kind);
        others.retain(|other| other.text != name);
        let title = format!("Compare {name} with");
        Picker::of_one(title, others, move |state, other| {
            show(state.presenter().compare(kind, [&name, &other.text]))
        })
    }))
}

pub(super) fn access(state: &State) -> Offer<'_> {
    state.gated().require(&ItemKind::ALL)?;
    Ok(Action::new(|| {
        forms::access_form(enclosing_principal(state))
    }))
}

pub(super) fn diff(state: &State) -> Offer<'_> {
    const REVISION: &str = "Revision";
    state.gated().require(&ItemKind::ALL)?;
    Ok(Action::new(|| {
        let server = state.session.server_status();
        let field = match server.filter(|server| server.view != View::Yaml) {
            Some(server) => Field::text(REVISION, server.deployed.as_deref().unwrap_or_default())
                .with_hint("Leave it as it is to compare your files with what the server runs"),
            None => Field::text(REVISION, "HEAD")
                .with_hint("Compared with your files. Type A..B to compare two revisions"),
        };
        Form::new("What changed?", "compare", vec![field], |state, form| {
            let revision = Some(form.trimmed_text(REVISION)).filter(|text| !text.is_empty());
            let diff = state.session.compare_revisions(revision.as_slice());
            diff.map(|diff| diff_sheet(state, &diff)).into()
        })
    }))
}

/// It starts by saying what the gains and losses are about, where the header alone would mislead.
fn diff_sheet(state: &State, diff: &RevisionDiff) -> Sheet {
    let gated = state.session.gated_for_edits();
    let changes = Presenter::new(&gated, Medium::Tui).diff_sheet(diff);
    let remark = match state.gated().view() {
        View::Yaml if !gated.knows_server() => return changes,
        View::Yaml => {
            "These are the gains and losses in the YAML. Press V to see them on the server."
        }
        View::ServerNow => {
            "The server does not have changes until they are released. This is what they will do there."
        }
        View::AfterRelease => {
            "These are the gains and losses on the server, once the changes are released."
        }
    };
    let mut sheet = Sheet::titled(&changes.title);
    sheet.text(Tone::Faint.of(remark)).gap().append(changes);
    sheet
}

pub(super) fn history_of_item(state: &State) -> Offer<'_> {
    state.gated().require(&ItemKind::ALL)?;
    let focus = item_under_cursor(state).map(|(kind, name)| HistoryFocus {
        kind,
        name: name.clone(),
        with_holders: true,
    });
    Ok(Action::new(|| history_pager(state, focus)))
}

pub(super) fn whole_history(state: &State) -> Offer<'_> {
    state.gated().require(&ItemKind::ALL)?;
    Ok(Action::new(|| history_pager(state, None)))
}

/// Opens at once, and fills as the commits are worked out.
fn history_pager(state: &State, focus: Option<HistoryFocus>) -> session::Result<Pager> {
    let query = HistoryQuery { focus, since: None };
    let entries = state.session.history(query.clone())?;
    let gated = state.gated().clone();
    let mut start = Sheet::titled(output::history_title(&query));
    if gated.view() != View::Yaml {
        let remark =
            "This is the history of the YAML. What was changed on the server is not in it.";
        start.text(Tone::Faint.of(remark));
    }
    Ok(Pager::filled_by(start, move |add_part| {
        let presenter = Presenter::new(&gated, Medium::Tui);
        let mut entry_count = 0;
        for entry in entries {
            entry_count += 1;
            let part = match entry {
                Ok(entry) => presenter.history_entry(&entry),
                Err(error) => error_sheet(&error),
            };
            let is_still_open = add_part(part);
            if !is_still_open {
                return;
            }
        }
        add_part(output::history_footer(&query, entry_count));
    }))
}

fn error_sheet(error: &session::Error) -> Sheet {
    let mut sheet = Sheet::default();
    sheet.text(Tone::Bad.of(sentence(&error.to_string())));
    sheet
}

fn copy(text: &str) -> Outcome {
    Outcome::Copy(escape_for_terminal(text).into_owned())
}

pub(super) fn copy_name(state: &State) -> Offer<'_> {
    let row = state.current_row().ok_or(Refusal::NoEffect)?;
    Ok(Action::new(|| copy(&rows::name_of(row, state.gated()))))
}

pub(super) fn copy_place(state: &State) -> Offer<'_> {
    let row = state.current_row().ok_or(Refusal::NoEffect)?;
    // A file can be named for anything.
    state.gated().require(&ItemKind::ALL)?;
    Ok(Action::new(|| match rows::place_of(row, &state.data) {
        Some(place) => copy(&place),
        None => Outcome::Fail("this row has no place in a file".to_owned()),
    }))
}

pub(super) fn copy_mermaid(state: &State) -> Offer<'_> {
    state.gated().require(&[ItemKind::Userrole])?;
    Ok(Action::new(|| {
        let userrole = name_under_cursor(state, ItemKind::Userrole).map(|name| name.as_str());
        let graph = unabridged_presenter(state).userrole_flowchart(userrole);
        graph.map(Outcome::Copy)
    }))
}
