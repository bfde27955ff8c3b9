//! Users who leave: their accounts are deactivated, and lose every grant.

use itertools::Itertools;

use super::access_changes::AccessChanges;
use super::known_people::{People, display_name};
use super::left_undone::first_few;
use super::preview_parts::{LABELS_OF_REMOVALS, add_grant_rows};
use crate::edit::{Intent, JobPreview, NewValue, NodeRef, PropertyEdit, Result};
use crate::hcm::Name;
use crate::model::names::EVERYONE;
use crate::model::{Item, ItemKind, prop};
use crate::text::count_of;

/// The users of one offboarding, by what happens to their accounts.
#[derive(Default)]
struct Accounts<'a> {
    deactivated: Vec<&'a Item>,
    /// Only their directory can switch these off.
    external: Vec<&'a Item>,
    /// These are deactivated already, and still have grants.
    inactive: Vec<&'a Item>,
    offboarded_before: Vec<&'a Item>,
}

pub fn intents(
    people: &People<'_>,
    names: &[Name],
    preview: &mut JobPreview,
) -> Result<Vec<Intent>> {
    let mut accounts = Accounts::default();
    let mut changes = AccessChanges::new(people);
    let mut intents = Vec::new();
    let mut taken = Vec::new();
    for name in names.iter().unique() {
        let user = people.require(ItemKind::User, name)?;
        let grants = people.every_grant_of(name);
        let is_active = people.is_active_anywhere(name);
        if is_active && user.is_external() {
            accounts.external.push(user);
        } else if is_active {
            accounts.deactivated.push(user);
            let off = PropertyEdit::Set(NewValue::flag(false));
            intents.push(Intent::amend(
                NodeRef::item(ItemKind::User, name),
                prop::ACTIVE,
                off,
            ));
        } else if grants.is_empty() {
            accounts.offboarded_before.push(user);
        } else {
            accounts.inactive.push(user);
        }
        taken.extend(changes.take_away(name, grants));
    }

    accounts.describe(people, preview);
    add_grant_rows(people, preview, LABELS_OF_REMOVALS, &taken);
    intents.extend(changes.finish(preview));
    if !accounts.external.is_empty() {
        preview
            .warnings
            .extend(warning_of_groups_for_everyone(people));
    }
    if !people.has_server_data_on(ItemKind::Group) && !intents.is_empty() {
        preview.notes.push(
            "xmadmin has no data from the server here, so access that was given in the CMS may stay. Check that \
             before the account is ever activated again."
                .to_owned(),
        );
    }
    Ok(intents)
}

impl Accounts<'_> {
    fn describe(&self, people: &People<'_>, preview: &mut JobPreview) {
        let mut sentences = Vec::new();
        if let Some(who) = subject(&self.deactivated) {
            sentences.push(format!("{who} will no longer be able to log in."));
        }
        if let Some(who) = subject(&self.inactive) {
            sentences.push(format!(
                "{who} will lose the access that the deactivated account still has."
            ));
        }
        if let Some(who) = subject(&self.external) {
            sentences.push(format!("{who} will lose the access that xmadmin can take away, but may still be able to log in."));
            preview.warnings.push(format!(
                "Not deactivated: {}. An external account comes from a directory, such as LDAP. Switch it off there, \
                 which also stops it today.",
                user_names(&self.external)
            ));
        }
        preview.opening = (!sentences.is_empty()).then(|| sentences.join(" "));
        if !self.offboarded_before.is_empty() {
            let users = user_names(&self.offboarded_before);
            preview.notes.push(format!("Offboarded already: {users}."));
        }
        if let [_] = self.deactivated[..] {
            preview.add_row(
                "Account",
                ["deactivated, and kept because documents name it"],
            );
        } else {
            preview.add_row(
                "Deactivated",
                self.deactivated.iter().map(|user| &user.name),
            );
        }
        preview.timing = self.timing(people);
        let viewer = people.context.viewer;
        if self.deactivated.iter().any(|user| user.name == viewer) {
            preview.warnings.push(format!(
                "{viewer} is your own account. Once this is saved, you may be unable to change anything, or to undo it."
            ));
        }
    }

    /// `None` where the preview's usual sentence will do, because no account is known to work today.
    fn timing(&self, people: &People<'_>) -> Option<String> {
        let mut working = [
            &self.deactivated[..],
            &self.inactive,
            &self.offboarded_before,
        ]
        .concat();
        let has_several = working.len() + self.external.len() > 1;
        working.retain(|user| !user.is_external() && people.is_active_today(user));
        let in_the_cms = "in the CMS, under Setup > System > Users";
        let ships = |user: &&Item| people.after_release.users.named(&user.name).is_some();
        let until_then = match working[..] {
            [] if !self.deactivated.iter().any(ships) => return None,
            [] if people.has_server_data_on(ItemKind::User) => {
                "The server's data shows no active account today, so there is nothing to switch off.".to_owned()
            }
            [] => format!("If the server has an active account, it works until then. To stop it today, also switch it off {in_the_cms}."),
            [user] if has_several => format!(
                "Until then the account {} still works. To stop it today, also switch it off {in_the_cms}.",
                user.name
            ),
            [_] => format!("Until then the account still works. To stop it today, also switch it off {in_the_cms}."),
            _ => format!(
                "Until then the accounts still work. To stop them today, also switch them off {in_the_cms}."
            ),
        };
        Some(format!(
            "This takes effect at the next release. {until_then}"
        ))
    }
}

/// The subject of a sentence about these users.
fn subject(users: &[&Item]) -> Option<String> {
    match users {
        [] => None,
        [one] => Some(display_name(one)),
        [one, other] => Some(format!("{} and {}", display_name(one), display_name(other))),
        many => Some(count_of(many.len(), "user")),
    }
}

fn user_names(users: &[&Item]) -> String {
    first_few(&users.iter().map(|user| user.name.to_string()).collect_vec())
}

/// An account that stays active keeps what every user has. brXM's own `everybody` gives no userrole.
fn warning_of_groups_for_everyone(people: &People<'_>) -> Option<String> {
    let mut groups = people.after_release.groups_of(EVERYONE);
    groups.retain(|group| group.names(prop::USERROLES).next().is_some());
    let names = groups.iter().map(|group| &group.name).join(", ");
    (!groups.is_empty()).then(|| {
        format!("Not taken away: the userroles that every user has through {names}, whose members include *.")
    })
}
