//! A new user who gets the access of a colleague, and what to say about any new user.

use std::collections::BTreeSet;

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

/// Says that the details of new users go into git, and how they get a password. It is said once for all of them.
pub fn notes_on_new_users(intents: &[Intent]) -> Vec<String> {
    let (mut new_users, mut with_password) = (Vec::new(), BTreeSet::new());
    for intent in intents {
        match intent {
            Intent::Create {
                node: NodeRef::Item(ItemKind::User, name),
                ..
            }
            | Intent::Clone {
                node: NodeRef::Item(ItemKind::User, _),
                name,
            } => new_users.push(name),
            Intent::SetPassword { user, .. } => _ = with_password.insert(user),
            _ => {}
        }
    }
    let in_git = "will be stored in git, where everyone who can read the project can see them";
    let in_the_cms = "in the CMS after the release, under Setup > System > Users";
    match new_users[..] {
        [] => Vec::new(),
        [user] if with_password.contains(user) => vec![
            format!("The user's details and a hash of the password {in_git}."),
            format!("Give {user} the password yourself, and ask them to change it in the CMS."),
        ],
        [user] => vec![
            format!("The user's details {in_git}."),
            format!(
                "{user} has no password yet. Set one {in_the_cms}, or before the release with `xmadmin user passwd {}` \
                 (p in the console). Single sign-on needs none.",
                quote(user)
            ),
        ],
        _ => vec![
            format!("The details of the new users {in_git}."),
            format!(
                "The new users have no password yet. Set one for each {in_the_cms}. Single sign-on needs none."
            ),
        ],
    }
}
