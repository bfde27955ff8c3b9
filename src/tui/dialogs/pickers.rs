//! Ready-made pickers, and the choices that pickers of names offer.

use std::collections::BTreeSet;

use super::form::{Control, Field};
use super::outcome::{Outcome, Picker};
use super::picker::{Choice, ChoiceKind};
use crate::edit::Request;
use crate::model::{ItemKind, privilege, prop};
use crate::session::GatedModel;
use crate::text::count_of;
use crate::tui::state::State;

/// A picker of labelled values.
pub fn menu<T: 'static>(
    title: impl Into<String>,
    entries: Vec<(String, T)>,
    on_pick: impl Fn(&State, &T) -> Outcome + 'static,
) -> Picker {
    let (labels, values): (Vec<_>, Vec<_>) = entries.into_iter().unzip();
    let mut choices = Vec::new();
    for (position, label) in labels.iter().enumerate() {
        choices.push(Choice::new(label, ChoiceKind::MenuEntry(position)));
    }
    Picker::of_one(title, choices, move |state, choice| {
        let ChoiceKind::MenuEntry(position) = choice.kind else {
            return Outcome::Nothing;
        };
        on_pick(state, &values[position])
    })
}

/// Every item of a kind that the viewer may see.
pub fn item_choices(gated: &GatedModel, kind: ItemKind) -> Vec<Choice> {
    let items = gated.items(kind).iter();
    items.map(|item| Choice::item(kind, item)).collect()
}

/// The names that can be put in a list of this kind. Without a kind, the privileges.
pub fn choices_for_list(
    gated: &GatedModel,
    kind: Option<ItemKind>,
    with_system_users: bool,
) -> Vec<Choice> {
    let Some(kind) = kind else {
        return privilege_choices(gated);
    };
    let leaves_out_system = kind == ItemKind::User && !with_system_users;
    let items = gated.items(kind).iter();
    items
        .filter(|item| !(leaves_out_system && item.is_system()))
        .map(|item| Choice::item(kind, item))
        .collect()
}

fn privilege_choices(gated: &GatedModel) -> Vec<Choice> {
    let mut privileges: BTreeSet<&str> = privilege::standard().map(|name| name as &str).collect();
    for role in gated.items(ItemKind::Role).iter() {
        privileges.extend(role.names(prop::PRIVILEGES));
    }
    let privileges = privileges.into_iter();
    privileges
        .map(|name| Choice::new(name, ChoiceKind::Plain))
        .collect()
}

/// `None` for a field that is not filled from a list.
pub(super) fn field_picker(state: &State, field: &Field, typed: &str) -> Option<Picker> {
    let Control::Names(list) = &field.control else {
        return None;
    };
    let mut choices = choices_for_list(state.gated(), list.kind, list.offers_system_users);
    if let Some(only_offered) = &list.only_offered {
        choices.retain(|choice| only_offered.contains(&choice.text));
    }
    if list.takes_many {
        choices.retain(|choice| !list.names.contains(&choice.text));
    }
    let mut picker = Picker::new(field.label, choices, |_, picked| {
        Outcome::FillField(picked.iter().map(|choice| choice.text.clone()).collect())
    });
    picker.takes_many = list.takes_many;
    picker.takes_typed = true;
    picker.paste(typed);
    Some(picker)
}

/// Plans the request again, for the module that is picked.
pub(super) fn module_picker(state: &State, request: Request) -> Picker {
    let mut entries = Vec::new();
    for module in state.session.writable_modules() {
        let warning = if module.ships { "" } else { " (does not ship)" };
        let label = format!("{}{warning}", module.label);
        entries.push((label, Some(module.name.clone())));
    }
    entries.push(("Choose for me".to_owned(), None));
    menu("Save in which module?", entries, move |_, module| {
        Outcome::from(Request {
            module: module.clone(),
            ..request.clone()
        })
    })
}

pub(super) fn unlock_confirmation(system_items: usize) -> Picker {
    let title = format!(
        "This changes {}, which the CMS protects. Continue?",
        count_of(system_items, "system item")
    );
    let entries = vec![
        ("No, do not change protected items".to_owned(), false),
        ("Yes, save the change anyway".to_owned(), true),
    ];
    menu(title, entries, |_, is_confirmed| {
        if *is_confirmed {
            Outcome::Write
        } else {
            Outcome::Nothing
        }
    })
}
