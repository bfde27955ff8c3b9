//! The verbs of the Content screen, and the one that leads there from a user or group.

use super::verb::{Action, Offer, Refusal};
use crate::edit::{Job, NodeRef};
use crate::hcm::Name;
use crate::model::{ItemKind, Permission, Principal};
use crate::tui::dialogs::{Choice, ChoiceKind, Field, Form, Outcome, Picker, item_choices, menu};
use crate::tui::rows::ContentRow;
use crate::tui::screens::Screen;
use crate::tui::state::State;

const GROUP: &str = "Group";
const ROLE: &str = "Role";

/// The user or group that the row under the cursor is, names or belongs to.
fn principal_under_cursor(state: &State) -> Option<Principal> {
    let (kind, name) = state.current_row()?.nearest_item()?;
    state.gated().find_item(kind, name)?;
    matches!(kind, ItemKind::User | ItemKind::Group).then(|| Principal::new(kind, name))
}

fn show_content_for(principal: Option<Principal>) -> Outcome {
    Outcome::change_state(|state| state.show_content_for(principal))
}

pub(super) fn show_folders(state: &State) -> Offer<'_> {
    state.gated().require(&[ItemKind::Domain])?;
    if !state.gated().sees(ItemKind::User) {
        state.gated().require(&[ItemKind::Group])?;
    }
    if let Some(principal) = principal_under_cursor(state) {
        return Ok(Action::new(|| show_content_for(Some(principal))));
    }
    let action = Action::new(|| principal_picker(state));
    if state.screen == Screen::Content {
        Ok(action)
    } else {
        Ok(action.without_hint())
    }
}

fn principal_picker(state: &State) -> Picker {
    let mut choices = item_choices(state.gated(), ItemKind::Group);
    choices.extend(item_choices(state.gated(), ItemKind::User));
    if state.screen == Screen::Content && state.data.principal.is_some() {
        choices.push(Choice::new("Stop viewing as someone", ChoiceKind::Plain));
    }
    let mut picker = Picker::of_one(
        "View the folders as which user or group?",
        choices,
        |_, choice| {
            let ChoiceKind::Item(kind) = choice.kind else {
                return show_content_for(None);
            };
            show_content_for(Some(Principal::new(kind, &choice.text)))
        },
    );
    picker.shows_kinds = true;
    picker
}

/// The authroles of the chosen user or group at a row, or else those of anyone.
fn permissions_at<'s>(state: &'s State, row: &ContentRow) -> Vec<Permission<'s>> {
    let Some(tree) = state.data.tree() else {
        return Vec::new();
    };
    tree.permissions_at(&row.path, state.data.principal.as_ref())
}

/// Asks which of several grants is meant. With only one there is no need to ask.
fn choose_grant<T: 'static>(
    state: &State,
    title: &str,
    entries: Vec<(String, T)>,
    on_pick: impl Fn(&T) -> Outcome + 'static,
) -> Outcome {
    match &entries[..] {
        [] => {
            let principal = state.data.principal.as_ref();
            let whom = principal.map_or("anyone", |principal| &principal.name);
            Outcome::Fail(format!("no permission gives {whom} access to this folder"))
        }
        [(_, only)] => on_pick(only),
        _ => menu(title, entries, move |_, picked| on_pick(picked)).into(),
    }
}

pub(super) fn go_to_authrole<'s>(state: &'s State, row: &'s ContentRow) -> Offer<'s> {
    let action = Action::new(|| {
        let mut entries = Vec::new();
        for permission in permissions_at(state, row) {
            entries.push((permission.in_words(), NodeRef::authrole_of(permission)));
        }
        choose_grant(state, "Go to which permission?", entries, |authrole| {
            Outcome::GoTo(authrole.clone())
        })
    });
    Ok(action.with_hint("permission"))
}

fn require_folder_to_change(state: &State, row: &ContentRow) -> Result<(), Refusal> {
    state.session.may_change(ItemKind::Domain)?;
    if row.is_root() {
        return Err(Refusal::NotHere(
            "Move to a folder to change who has access to it.",
        ));
    }
    Ok(())
}

fn chosen_group(state: &State) -> Option<Name> {
    let principal = state.data.principal.as_ref()?;
    (principal.kind == ItemKind::Group).then(|| principal.name.clone())
}

/// Gives a group a role on the folder.
pub(super) fn grant<'s>(state: &'s State, row: &'s ContentRow) -> Offer<'s> {
    require_folder_to_change(state, row)?;
    Ok(Action::new(|| grant_form(state, row)).with_hint("give access"))
}

fn grant_form(state: &State, row: &ContentRow) -> Form {
    let fields = vec![
        Field::one_name(GROUP, ItemKind::Group)
            .with_names(chosen_group(state))
            .required(),
        Field::one_name(ROLE, ItemKind::Role)
            .required()
            .with_hint("readonly can view, author can edit, editor can publish. Uploading needs author and readwrite"),
    ];
    let folder = row.path.clone();
    let title = format!("Give a group access to {folder}");
    Form::new(title, "preview", fields, move |_, form| {
        Outcome::propose_job(Job::GrantFolder {
            folder: folder.clone(),
            group: form.text(GROUP).into(),
            role: form.text(ROLE).into(),
            domain: None,
        })
    })
}

/// Takes the folder out of one of the domains that cover it.
pub(super) fn revoke_folder<'s>(state: &'s State, row: &'s ContentRow) -> Offer<'s> {
    require_folder_to_change(state, row)?;
    let action = Action::new(|| {
        let title = format!("Remove {} from which domain?", row.path.name());
        let entries = domains_with_their_roles(&permissions_at(state, row));
        let folder = row.path.clone();
        let group = chosen_group(state);
        choose_grant(state, &title, entries, move |domain| {
            Outcome::propose_job(Job::RevokeFolder {
                folder: folder.clone(),
                domain: Some(domain.clone()),
                group: group.clone(),
            })
        })
    });
    Ok(action.with_hint("remove access"))
}

/// A menu entry for each domain, labelled like `news, which gives editor, author`.
fn domains_with_their_roles(permissions: &[Permission<'_>]) -> Vec<(String, Name)> {
    let mut entries: Vec<(String, Name)> = Vec::new();
    for permission in permissions {
        let domain = &permission.domain.item.name;
        let role = permission.role();
        match entries.iter_mut().find(|(_, listed)| listed == domain) {
            Some((label, _)) => *label += &format!(", {role}"),
            None => entries.push((format!("{domain}, which gives {role}"), domain.clone())),
        }
    }
    entries
}
