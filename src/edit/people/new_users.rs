//! What to say about any new user, however they are created.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use shell_words::quote;
use unicode_segmentation::UnicodeSegmentation;

use super::left_undone::first_few;
use crate::edit::{Intent, JobPreview, NodeRef};
use crate::hcm::Name;
use crate::model::{ItemKind, Model, prop};

/// `known` has the users before the edit, with those of the server if there is data on it.
pub fn describe_new_users(intents: &[Intent], known: &Model, preview: &mut JobPreview) {
    let (mut created, mut with_password) = (Vec::new(), BTreeSet::new());
    for intent in intents {
        match intent {
            Intent::Create {
                node: NodeRef::Item(ItemKind::User, name),
                ..
            }
            | Intent::Clone {
                node: NodeRef::Item(ItemKind::User, _),
                name,
            } => created.push(name),
            Intent::SetPassword { user, .. } => _ = with_password.insert(user),
            _ => {}
        }
    }
    let mut new_users = Vec::new();
    for name in created {
        if known.users.named(name).is_none() {
            new_users.push(name);
            continue;
        }
        preview.warnings.push(format!(
            "{name} is not a new account. This changes the account of that name on the server, and stores its \
             details in git. If you mean another person, discard this change and choose another name."
        ));
    }
    preview
        .warnings
        .extend(warning_of_second_accounts(&new_users, known));
    preview
        .notes
        .extend(notes_on_git_and_passwords(&new_users, &with_password));
}

/// brXM takes each spelling for another user, so the person would have two accounts.
fn warning_of_second_accounts(new_users: &[&Name], known: &Model) -> Option<String> {
    if new_users.is_empty() {
        return None;
    }
    let (mut by_spelling, mut by_email) = (FxHashMap::default(), FxHashMap::default());
    for name in known.users.names() {
        by_spelling.insert(rough_spelling(name), name);
        let email = known
            .users
            .named(name)
            .and_then(|user| user.node.text(prop::EMAIL));
        by_email.extend(email.map(|email| (email.to_lowercase(), name)));
    }
    let mut doubts = Vec::new();
    for name in new_users {
        if let Some(other) = by_spelling.get(&rough_spelling(name)) {
            doubts.push(format!("{name} looks like the user {other}"));
        } else if let Some(other) = by_email.get(&name.to_lowercase()) {
            doubts.push(format!("{name} is the email address of the user {other}"));
        }
    }
    (!doubts.is_empty()).then(|| {
        format!(
            "This may give someone a second account: {}. If it is the same person, use the name of the account \
             that exists.",
            first_few(&doubts)
        )
    })
}

/// The same for names that differ only in capitals, in the kind of apostrophe, or in their accented letters, which
/// can be stored in two ways.
fn rough_spelling(name: &str) -> String {
    let name = name.to_lowercase();
    let mut spelling = String::new();
    let mut unsure_count = 0;
    for letter in name.graphemes(true) {
        if letter.is_ascii() && letter != "'" {
            spelling.push_str(letter);
        } else {
            spelling.push('?');
            unsure_count += 1;
        }
    }
    // Nothing would be left of a name in another script.
    if unsure_count * 2 > spelling.len() {
        name
    } else {
        spelling
    }
}

/// These are said once for all new users.
fn notes_on_git_and_passwords(new_users: &[&Name], with_password: &BTreeSet<&Name>) -> Vec<String> {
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
