//! Finds users who cannot log in, system users who can, and weak passwords that ship.

use rustc_hash::FxHashSet;

use crate::check::checker::Checker;
use crate::check::rule::Rule;
use crate::model::names::EVERYONE;
use crate::model::password::{self, StoredForm};
use crate::model::{IN_PROCESS_PASSKEY, Item, LoginBarrier, Model, ProviderKind, prop, userrole};

/// The standard userroles that end like this only give access to the repository, which a visitor of
/// a site may need too, or an account that `pull` reads the server with.
const REPOSITORY_USERROLE_ENDINGS: [&str; 4] = [
    ".reader",
    ".writer",
    "repository.admin",
    "repository-browser.user",
];

pub fn check(checker: &mut Checker<'_>) {
    let model = checker.model;
    let mut may_log_in = model.holders_of_userrole(userrole::CMS_USER).users;
    may_log_in.union_with(&model.holders_of_userrole(userrole::CONSOLE_USER).users);
    let cms_userroles = cms_userroles(model);
    let default_hash = default_password_hash(model);
    for (position, user) in model.users.iter().enumerate() {
        let has_login_userrole = may_log_in.contains(position);
        if !user.is_system() {
            check_login(checker, user, has_login_userrole, &cms_userroles);
        } else if has_login_userrole {
            check_system_user(checker, user);
        }
        for property in [prop::PASSWORD, prop::PASSKEY] {
            check_secret(checker, user, property, default_hash);
        }
    }
}

/// The userroles that are of use only in the CMS, and those that imply one of them.
fn cms_userroles(model: &Model) -> FxHashSet<&str> {
    let mut names: Vec<_> = model.userroles.names().collect();
    names.retain(|name| {
        name.starts_with("xm.")
            && !REPOSITORY_USERROLE_ENDINGS
                .iter()
                .any(|end| name.ends_with(end))
    });
    for gate in model.feature_gates.iter() {
        names.extend(gate.names(prop::USERROLE));
    }
    let positions = names
        .iter()
        .filter_map(|name| model.userroles.position(name));
    let implying = model.userrole_implications.with_implying(positions);
    implying
        .ones()
        .map(|position| model.userroles[position].name.as_str())
        .collect()
}

/// The password that the platform gives to `admin`.
fn default_password_hash(model: &Model) -> Option<&str> {
    let first_definition = model.users.named("admin")?.node.definitions.first()?;
    first_definition.property(prop::PASSWORD)?.text()
}

/// Reports a user who cannot log in, if their userroles show that they are meant to.
fn check_login(
    checker: &mut Checker<'_>,
    user: &Item,
    has_login_userrole: bool,
    cms_userroles: &FxHashSet<&str>,
) {
    if user.node.is_partial() {
        return;
    }
    let model = checker.model;
    if let Some(origin) = checker.origin_in_project(&user.node)
        && let Some(barrier) = login_barrier(model, user, has_login_userrole)
        && let Some(userrole) = own_userroles(model, user).find(|name| cms_userroles.contains(name))
    {
        let name = &user.name;
        let message = format!("user {name} has {userrole} but cannot log in: {barrier}");
        checker
            .report(Rule::CannotLogIn, origin, name, message)
            .on(user.path());
    }
}

fn login_barrier(model: &Model, user: &Item, has_login_userrole: bool) -> Option<LoginBarrier> {
    if !user.is_active() {
        return Some(LoginBarrier::Inactive);
    }
    if !has_login_userrole {
        return Some(LoginBarrier::NoUserrole(None));
    }
    if let Some(barrier) = model.identity_barrier(user) {
        return Some(barrier);
    }
    if model.provider_of(user).kind != ProviderKind::Standard {
        return None;
    }
    // A star in place of a hash closes an account on purpose.
    let stored = user.node.text(prop::PASSWORD);
    if stored.is_some_and(|stored| stored.ends_with('*')) {
        return None;
    }
    user.password_barrier()
        .filter(|barrier| *barrier == LoginBarrier::UnusablePassword)
}

/// The userroles that a user and their groups list. Those of a group for everyone are left out,
/// because they say nothing about this account.
fn own_userroles<'m>(model: &'m Model, user: &'m Item) -> impl Iterator<Item = &'m str> {
    let mut holders = vec![user];
    for group in model.groups_of(&user.name) {
        if group.names(prop::MEMBERS).ne([EVERYONE]) {
            holders.push(group);
        }
    }
    holders
        .into_iter()
        .flat_map(|holder| holder.names(prop::USERROLES))
}

fn check_system_user(checker: &mut Checker<'_>, user: &Item) {
    if let Some(origin) = checker.first_definition_in_project(&user.node)
        && let Some(app) = checker
            .model
            .app_open_to_system_user(user, jiff::Timestamp::now())
    {
        let message = format!(
            "system user {} can log in to the {}: brXM overlooks the flag of a user who cannot \
             read their own node",
            user.name,
            app.name()
        );
        checker
            .report(Rule::SystemUserCanLogIn, origin, &user.name, message)
            .on(user.path());
    }
}

/// Checks the password or passkey with which a user goes to production.
fn check_secret(checker: &mut Checker<'_>, user: &Item, name: &str, default_hash: Option<&str>) {
    let definitions = user.node.definitions.iter().rev();
    let shipped = definitions
        .filter(|definition| checker.ships(definition.origin))
        .find_map(|definition| definition.property(name));
    let Some(property) = shipped else {
        return;
    };
    let stored = property.text().unwrap_or_default();
    if !checker.is_in_project(property.origin) || stored.is_empty() || stored == IN_PROCESS_PASSKEY
    {
        return;
    }
    let user_name = &user.name;
    if name == prop::PASSKEY || password::classify(stored) == StoredForm::PlainText {
        let what = prop::short(name);
        let message = format!("the {what} of user {user_name} goes to production as plain text");
        checker
            .report(Rule::PlainTextPassword, property.origin, user_name, message)
            .on(user.path());
        return;
    }
    // Hashing is slow by design, so the default password with another salt is tried only for `admin`.
    if Some(stored) == default_hash
        || (user_name == "admin" && password::is_shipped_default(stored))
    {
        let message =
            format!("user {user_name} goes to production with the password that brXM ships");
        checker
            .report(Rule::DefaultPassword, property.origin, user_name, message)
            .on(user.path());
    }
}
