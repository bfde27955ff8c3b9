//! The sections with every person's last login, and with the accounts that are no longer used.

use jiff::{SignedDuration, Timestamp};
use maud::{Markup, html};

use super::markup::{list, remark, table, text};
use crate::model::names::EVERYONE;
use crate::model::{Item, ItemKind, LastLogin, prop};
use crate::output::Presenter;
use crate::session::PendingPresence;
use crate::text::count_of;

const IDLE_DAYS: i64 = 90;
const NO_LOGINS_KNOWN: &str = "No logins are known here. To see them, read the server with \
    xmadmin pull, and make this review with --env.";

/// A user who is no system user.
pub struct Person<'m> {
    user: &'m Item,
    /// Without those that every user is in.
    groups: Vec<&'m str>,
    last_login: LastLogin,
}

/// In order of name, with the accounts that the next release deletes or creates.
pub fn people_of(presenter: Presenter<'_>) -> Vec<Person<'_>> {
    let gated = presenter.gated;
    let mut users: Vec<_> = presenter.model.users.iter().collect();
    users.extend(gated.pending_items_not_in_view(ItemKind::User));
    users.retain(|user| !user.is_system());
    users.sort_by_key(|user| &user.name);
    let mut people = Vec::new();
    for user in users {
        let mut groups = presenter.model.groups_of(&user.name);
        groups.retain(|group| !group.lists(prop::MEMBERS, EVERYONE));
        people.push(Person {
            user,
            groups: groups.iter().map(|group| group.name.as_str()).collect(),
            last_login: gated.last_login(&user.name),
        });
    }
    people
}

fn knows_logins(people: &[Person<'_>]) -> bool {
    people
        .iter()
        .any(|person| person.last_login != LastLogin::NotKnown)
}

pub fn people(presenter: Presenter<'_>, people: &[Person<'_>]) -> Markup {
    let shows_logins = knows_logins(people);
    html! {
        p {
            "Every account that is not a system user. "
            @if !shows_logins { (NO_LOGINS_KNOWN) }
        }
        (people_table(presenter, people.iter().collect(), shows_logins, "There are none."))
    }
}

/// `read_at` is when the server was read, since nothing is known of later logins.
pub fn idle_accounts(
    presenter: Presenter<'_>,
    people: &[Person<'_>],
    read_at: Timestamp,
) -> Markup {
    if !knows_logins(people) {
        return html! { p { "It is not known which accounts are idle. " (NO_LOGINS_KNOWN) } };
    }
    let idle_period = SignedDuration::from_hours(24 * IDLE_DAYS);
    let limit = read_at.checked_sub(idle_period).unwrap_or(Timestamp::MIN);
    let mut with_access: Vec<_> = people.iter().collect();
    with_access.retain(|person| has_access(presenter, person));
    let is_unknown = |person: &&&Person<'_>| person.last_login == LastLogin::NotKnown;
    let unknown = with_access.iter().filter(is_unknown).count();

    let mut idle = with_access;
    idle.retain(|person| person.last_login.is_idle_since(limit));
    idle.sort_by_key(|person| person.last_login);
    let log_begins = idle.iter().find_map(|person| match person.last_login {
        LastLogin::NoneSince(time) => Some(time),
        LastLogin::At(_) | LastLogin::NotKnown => None,
    });
    html! {
        p {
            "Active accounts that still have access, and show no login in the " (IDLE_DAYS)
            " days before the server was read."
        }
        @if let Some(time) = log_begins {
            p.warning[time > limit] {
                "The server's log begins on " (time.strftime("%Y-%m-%d"))
                @if time > limit { ", which is less than " (IDLE_DAYS) " days back" }
                ". An account with no login since then may have been used before that day."
            }
        }
        (people_table(presenter, idle, true, "There are none."))
        @if unknown > 0 {
            p { "The last login of " (count_of(unknown, "other account")) " with access is not known." }
        }
    }
}

/// An account that the next release deactivates or strips still has its access today.
fn has_access(presenter: Presenter<'_>, person: &Person<'_>) -> bool {
    let gated = presenter.gated;
    let name = &*person.user.name;
    let is_to_be_created =
        gated.pending_presence(ItemKind::User, name) == Some(PendingPresence::Added);
    let is_active = person.user.is_active() || gated.is_active_now(name) == Some(true);
    if is_to_be_created || !is_active {
        return false;
    }
    let model = presenter.model;
    let subject = model.subject(ItemKind::User, name);
    let mut permissions = model.domains.permissions_listing(ItemKind::User, name);
    !person.groups.is_empty()
        || !person.user.values(prop::USERROLES).is_empty()
        || model.effective_userroles(&subject).next().is_some()
        || permissions.next().is_some()
        || gated.is_pending(ItemKind::User, name)
}

fn people_table(
    presenter: Presenter<'_>,
    people: Vec<&Person<'_>>,
    shows_logins: bool,
    when_empty: &str,
) -> Markup {
    let mut headings = vec!["User", "Name", "Status", "Groups"];
    if shows_logins {
        headings.push("Last login");
    }
    let rows = people
        .into_iter()
        .map(|person| person_row(presenter, person, shows_logins));
    table(&headings, rows, when_empty)
}

fn person_row(presenter: Presenter<'_>, person: &Person<'_>, shows_login: bool) -> Markup {
    let user = person.user;
    let mut status = presenter.status_words(ItemKind::User, user);
    if user.is_active() {
        status.insert(0, "active");
    }
    let pending = presenter.gated.pending_summary(ItemKind::User, &user.name);
    html! {
        th scope="row" { span.name { (text(&user.name)) } }
        td { (text(user.full_name())) }
        td {
            (status.join(", "))
            @if let Some(pending) = pending { div.warning { (remark(format!("Pending: {pending}"))) } }
        }
        td { (list(person.groups.iter().map(text), "none")) }
        @if shows_login { td.date { (last_login_in_words(person.last_login)) } }
    }
}

fn last_login_in_words(login: LastLogin) -> String {
    match login {
        LastLogin::NoneSince(time) => time.strftime("no login since %Y-%m-%d").to_string(),
        LastLogin::At(_) | LastLogin::NotKnown => login.cell(),
    }
}
