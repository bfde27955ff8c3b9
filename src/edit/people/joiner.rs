//! A new user who gets the access of a colleague.

use shell_words::quote;

use super::access_changes::AccessChanges;
use super::known_people::{People, display_name};
use super::preview_parts::{add_grant_rows, grants_to_copy};
use crate::edit::grants::Grant;
use crate::edit::{Intent, JobPreview, NewUser, NodeRef, Result, cannot_plan};
use crate::hcm::Name;
use crate::model::{ItemKind, prop};

pub fn intents(
    people: &People<'_>,
    user: &NewUser,
    colleague: &str,
    preview: &mut JobPreview,
) -> Result<Vec<Intent>> {
    let name = &user.name;
    let colleague = people.require(ItemKind::User, colleague)?;
    if people.find(&NodeRef::item(ItemKind::User, name)).is_some() {
        return cannot_plan(format!(
            "the user {name} exists already. Choose another name, or move that user to the same access as {} \
             (`xmadmin user move {} --like {}`)",
            colleague.name,
            quote(name),
            quote(&colleague.name)
        ));
    }
    let mut grants = grants_to_copy(people, colleague, preview);
    grants.retain(|grant| !matches!(grant, Grant::Group(group) if user.groups.contains(group)));
    let grant_count = grants.len();
    let mut changes = AccessChanges::new(people);
    let given = changes.give(name, grants);

    let how_much = if given.len() < grant_count {
        "part of the access of"
    } else {
        "the same access as"
    };
    preview.opening = Some(format!(
        "{} will get an account, with {how_much} {}.",
        full_name_of(user),
        display_name(colleague)
    ));
    let asked_groups = user.groups.iter().cloned().map(Grant::Group);
    let all_given = Vec::from_iter(given.into_iter().chain(asked_groups));
    add_grant_rows(
        people,
        preview,
        ["Groups", "Userroles", "Authroles"],
        &all_given,
    );
    if colleague.is_external() {
        preview.warnings.push(format!(
            "{} comes from a directory, such as LDAP, and this creates a local account. If {name} is in that \
             directory too, let them log in once and then move them instead.",
            colleague.name
        ));
    }
    let mut intents = user.intents();
    intents.extend(changes.finish(preview));
    Ok(intents)
}

fn full_name_of(user: &NewUser) -> String {
    let mut parts = Vec::new();
    for wanted in [prop::FIRST_NAME, prop::LAST_NAME] {
        let given = user
            .values
            .iter()
            .filter(|(property, _)| *property == wanted);
        parts.extend(given.flat_map(|(_, value)| &value.items).map(Name::as_str));
    }
    match parts.join(" ").trim() {
        "" => user.name.to_string(),
        full_name => full_name.to_owned(),
    }
}
