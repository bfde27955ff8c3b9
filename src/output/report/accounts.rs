//! The sections on users: the rights that bypass groups, and the accounts that deserve a look.

use std::collections::BTreeSet;

use jiff::Timestamp;
use maud::{Markup, html};

use super::markup::{list, remark, table, text};
use super::names::{listed_names, name_with_status};
use crate::model::names::EVERYONE;
use crate::model::password::{self, StoredForm};
use crate::model::{App, Item, ItemKind, LoginBarrier, Permission, Subject, prop};
use crate::output::Presenter;
use crate::text::capitalised;

/// What a review of the groups would miss.
pub fn direct_rights(presenter: Presenter<'_>) -> Markup {
    let model = presenter.model;
    let mut names = BTreeSet::new();
    for user in model.users.iter() {
        if !user.values(prop::USERROLES).is_empty() {
            names.insert(&*user.name);
        }
    }
    for binding in model.domains.permissions().flat_map(Permission::bindings) {
        if binding.kind == ItemKind::User && !binding.name.is_empty() {
            names.insert(binding.name);
        }
    }
    let rows = names
        .into_iter()
        .map(|name| direct_rights_row(presenter, name));
    let headings = ["User", "Own userroles", "Own permissions"];
    html! {
        p { "These users were given rights personally, so a review of the groups would miss them." }
        (table(&headings, rows, "There are none. Every user gets their rights through groups."))
    }
}

fn direct_rights_row(presenter: Presenter<'_>, name: &str) -> Markup {
    let permissions = presenter
        .model
        .domains
        .permissions_listing(ItemKind::User, name);
    html! {
        th scope="row" { (name_with_status(presenter, ItemKind::User, name)) }
        td {
            @if let Some(user) = presenter.model.users.named(name) {
                (listed_names(presenter, user, prop::USERROLES, ItemKind::Userrole, ""))
            }
        }
        td { (list(permissions.map(|permission| text(permission.in_words())), "")) }
    }
}

/// In the order in which the accounts are listed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum LoginVerdict {
    ShouldNot,
    Cannot,
    NotKnown,
}

impl LoginVerdict {
    fn in_words(self) -> &'static str {
        match self {
            Self::ShouldNot => "yes, but should not",
            Self::Cannot => "no",
            Self::NotKnown => "not known",
        }
    }
}

struct NotableAccount<'m> {
    user: &'m Item,
    subject: Subject<'m>,
    verdict: LoginVerdict,
    reason: String,
}

/// The accounts that can log in but should not, and those that cannot.
pub fn accounts(presenter: Presenter<'_>, now: Timestamp) -> Markup {
    let users = presenter.model.users.iter();
    let mut notable: Vec<_> = users
        .filter_map(|user| notable_account(presenter, user, now))
        .collect();
    // System users are not meant to log in, so those that cannot come last.
    notable.sort_by_key(|account| {
        (
            account.verdict != LoginVerdict::ShouldNot,
            account.user.is_system(),
            account.verdict,
        )
    });
    let headings = ["Account", "Can log in", "Why", "Groups"];
    html! {
        p { "The accounts that can log in but should not, and those that cannot log in." }
        (table(&headings, notable.iter().map(account_row), "There are none."))
    }
}

fn notable_account<'m>(
    presenter: Presenter<'m>,
    user: &'m Item,
    now: Timestamp,
) -> Option<NotableAccount<'m>> {
    let subject = presenter.model.subject(ItemKind::User, &user.name);
    let barrier_of = |app| presenter.model.login_barrier(user, &subject, app, now);
    // An account is judged by the application whose userrole it has.
    let barrier = match (barrier_of(App::Cms), barrier_of(App::Console)) {
        (None, _) | (_, None) => None,
        (Some(LoginBarrier::NoUserrole(_)), Some(LoginBarrier::NoUserrole(_))) => {
            Some(LoginBarrier::NoUserrole(None))
        }
        (Some(LoginBarrier::NoUserrole(_)), barrier) | (barrier, _) => barrier,
    };
    let (verdict, reason) = match barrier {
        None => (
            LoginVerdict::ShouldNot,
            objection(presenter, user)?.to_owned(),
        ),
        Some(barrier @ LoginBarrier::NoPassword) => (LoginVerdict::NotKnown, barrier.to_string()),
        Some(barrier) if presenter.can_log_in_today(&user.name) => (
            LoginVerdict::Cannot,
            format!("{barrier} after the next release; today they can still log in"),
        ),
        Some(barrier) => (LoginVerdict::Cannot, barrier.to_string()),
    };
    Some(NotableAccount {
        user,
        subject,
        verdict,
        reason,
    })
}

/// Why an account that can log in should not, as it stands.
fn objection(presenter: Presenter<'_>, user: &Item) -> Option<&'static str> {
    let stored = user
        .node
        .text(prop::PASSWORD)
        .filter(|stored| !stored.is_empty());
    if !presenter.ships(&user.node) {
        Some(
            "The account comes from a module that does not ship, so it should not be on a production server",
        )
    } else if stored.is_some_and(|stored| password::classify(stored) == StoredForm::PlainText) {
        Some("The password is stored as plain text")
    } else if user.name == "admin" && stored.is_some_and(password::is_shipped_default) {
        Some("The account starts with brXM's well-known default password")
    } else {
        None
    }
}

fn account_row(account: &NotableAccount<'_>) -> Markup {
    let NotableAccount {
        user,
        subject,
        verdict,
        reason,
    } = account;
    let groups = subject.groups.iter();
    let own_groups = groups.filter(|group| !group.lists(prop::MEMBERS, EVERYONE));
    html! {
        th scope="row" { span.name { (text(&user.name)) } (remark(user.full_name())) }
        td.verdict.warning[*verdict == LoginVerdict::ShouldNot] { (verdict.in_words()) }
        td { (text(capitalised(reason))) }
        td { (list(own_groups.map(|group| text(&group.name)), "")) }
    }
}
