//! A user who exchanges their old access for new.

use itertools::Itertools;

use super::access_changes::AccessChanges;
use super::known_people::{People, display_name};
use super::preview_parts::{
    LABELS_OF_ADDITIONS, LABELS_OF_REMOVALS, add_grant_rows, grants_to_copy,
};
use crate::edit::grants::Grant;
use crate::edit::{Intent, JobPreview, NewAccess, PropertyEdit, Result, cannot_plan};
use crate::hcm::Name;
use crate::model::names::EVERYONE;
use crate::model::{Item, ItemKind, prop};

pub fn intents(
    people: &People<'_>,
    user: &str,
    new_access: &NewAccess,
    preview: &mut JobPreview,
) -> Result<Vec<Intent>> {
    let user = people.require(ItemKind::User, user)?;
    let intents = match new_access {
        NewAccess::Groups { from, to } => between_groups(people, user, from, to, preview)?,
        NewAccess::Like(colleague) => like_colleague(people, user, colleague, preview)?,
    };
    if !user.is_active() {
        preview.warnings.push(format!(
            "{} is deactivated, and a move does not change that.",
            user.name
        ));
    }
    Ok(intents)
}

/// The groups were asked for by name, so the guards refuse the whole move if one of them is protected.
fn between_groups(
    people: &People<'_>,
    user: &Item,
    from: &[Name],
    to: &[Name],
    preview: &mut JobPreview,
) -> Result<Vec<Intent>> {
    let name = &user.name;
    for group in from {
        require_member(people, name, people.require(ItemKind::Group, group)?)?;
    }
    for group in to {
        people.require(ItemKind::Group, group)?;
        if from.contains(group) {
            return cannot_plan(format!(
                "{name} cannot both leave and join the group {group}"
            ));
        }
    }
    let held = people.grants_of(name);
    let mut staying = held.clone();
    staying.retain(
        |grant| !matches!(grant, Grant::Group(group) if from.contains(group) || to.contains(group)),
    );
    let mut to_join = to.to_vec();
    to_join.retain(|group| !held.contains(&Grant::Group(group.clone())));

    preview.opening = Some(format!(
        "{} will move from {} to {}.",
        display_name(user),
        from.join(", "),
        to.join(", ")
    ));
    preview.add_row("Groups removed", from);
    preview.add_row("Groups added", &to_join);
    preview.add_row(
        "Keeps",
        staying.iter().map(|grant| grant.in_words(people.context)),
    );
    let mut intents = Intent::memberships(name, from, PropertyEdit::Remove);
    intents.extend(Intent::memberships(name, &to_join, PropertyEdit::Add));
    Ok(intents)
}

fn require_member(people: &People<'_>, user: &Name, group: &Item) -> Result<()> {
    let name = &group.name;
    if group.lists(prop::MEMBERS, EVERYONE) {
        return cannot_plan(format!(
            "{user} cannot leave the group {name}, because every user is a member of it (through *)"
        ));
    }
    let grants = people.every_grant_of(user);
    if grants.contains(&Grant::Group(name.clone())) {
        return Ok(());
    }
    let mut groups = grants.iter().filter_map(|grant| match grant {
        Grant::Group(group) => Some(group),
        Grant::Userrole(_) | Grant::Authrole { .. } => None,
    });
    let mut message = match groups.join(", ").as_str() {
        "" => format!("{user} is not in the group {name}, or in any other"),
        groups => format!("{user} is not in the group {name}, but in {groups}"),
    };
    if !people.has_server_data_on(ItemKind::Group) {
        message += ". A membership that was given in the CMS is known only if xmadmin is started with the server's \
                    data (--env or --server)";
    }
    cannot_plan(message)
}

fn like_colleague(
    people: &People<'_>,
    user: &Item,
    colleague: &str,
    preview: &mut JobPreview,
) -> Result<Vec<Intent>> {
    let name = &user.name;
    let colleague = people.require(ItemKind::User, colleague)?;
    if colleague.name == *name {
        return cannot_plan(format!(
            "{name} cannot be moved to their own access. Name a colleague in the new team"
        ));
    }
    let wanted = grants_to_copy(people, colleague, preview);
    let to_give = &wanted - &people.grants_of(name);
    // What both have in development stays.
    let to_keep = &wanted | &people.development_grants_of(&colleague.name);
    let to_take = &people.every_grant_of(name) - &to_keep;
    let change_count = to_give.len() + to_take.len();

    let mut changes = AccessChanges::new(people);
    let taken = changes.take_away(name, to_take);
    let given = changes.give(name, to_give);
    let (mover, colleague) = (display_name(user), display_name(colleague));
    if change_count == 0 {
        preview.notes.push(format!(
            "{mover} has the same access as {colleague} already."
        ));
    } else if taken.len() + given.len() < change_count {
        preview.opening = Some(format!(
            "{mover} will move to the access of {colleague}, but only in part."
        ));
    } else {
        preview.opening = Some(format!(
            "{mover} will have the same access as {colleague}, in place of their own."
        ));
    }
    add_grant_rows(people, preview, LABELS_OF_REMOVALS, &taken);
    add_grant_rows(people, preview, LABELS_OF_ADDITIONS, &given);
    if !people.has_server_data_on(ItemKind::Group) {
        preview.notes.push(format!(
            "For the same reason, it cannot take away what {name} was given in the CMS."
        ));
    }
    Ok(changes.finish(preview))
}
