//! Whether a user can log in, and if not, why.

use std::fmt;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

use super::provider::ProviderKind;
use crate::hcm::NodePath;
use crate::model::domains::{Domain, Facet};
use crate::model::items::{Item, ItemKind, Subject, names, privilege, prop, userrole};
use crate::model::password;
use crate::model::security_model::Model;

/// The passkey of a user that only code inside the server can log in as.
pub const IN_PROCESS_PASSKEY: &str = "jvm://";
const SECONDS_PER_DAY: f64 = 86_400.0;

/// The web applications of brXM that a user can log in to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum App {
    Cms,
    Console,
}

impl App {
    pub const BOTH: [Self; 2] = [Self::Cms, Self::Console];

    pub fn name(self) -> &'static str {
        match self {
            Self::Cms => "CMS",
            Self::Console => "Console",
        }
    }

    fn userrole(self) -> &'static str {
        match self {
            Self::Cms => userrole::CMS_USER,
            Self::Console => userrole::CONSOLE_USER,
        }
    }
}

/// Why a user cannot log in.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum LoginBarrier {
    Inactive,
    SystemUser,
    /// For this application, or for either.
    NoUserrole(Option<App>),
    ReservedName,
    /// brXM looks for the user at this path instead.
    Misplaced(NodePath),
    UnknownProvider(String),
    NoPassword,
    UnusablePassword,
    /// brXM fails on a facet of one of the user's domains.
    BrokenDomain,
    PasswordExpired,
}

impl fmt::Display for LoginBarrier {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Inactive => write!(out, "the account is inactive"),
            Self::SystemUser => write!(out, "the account is a system user"),
            Self::NoUserrole(Some(app)) => {
                write!(out, "the account does not have {}", app.userrole())
            }
            Self::NoUserrole(None) => {
                write!(
                    out,
                    "the account has neither {} nor {}",
                    userrole::CMS_USER,
                    userrole::CONSOLE_USER
                )
            }
            Self::ReservedName => write!(out, "brXM reserves this user name"),
            Self::Misplaced(path) => {
                write!(
                    out,
                    "because of its dirlevels setting, brXM looks for the account at {path}"
                )
            }
            Self::UnknownProvider(name) => {
                write!(out, "the security provider {name} does not exist")
            }
            Self::NoPassword => write!(
                out,
                "the account has no password here (the server may have one)"
            ),
            Self::UnusablePassword => write!(out, "no password matches what is stored"),
            Self::BrokenDomain => write!(
                out,
                "one of the account's domains has a jcr:path of type String, on which brXM fails"
            ),
            Self::PasswordExpired => write!(out, "the password has expired"),
        }
    }
}

impl Item {
    /// What is wrong with a user's stored password. It counts only with the standard provider.
    pub fn password_barrier(&self) -> Option<LoginBarrier> {
        // A passkey is a second password.
        let passkey = self.node.text(prop::PASSKEY).unwrap_or_default();
        if !matches!(passkey, "" | IN_PROCESS_PASSKEY) {
            return None;
        }
        match self.node.text(prop::PASSWORD).unwrap_or_default() {
            "" if self.node.is_partial() => None,
            "" => Some(LoginBarrier::NoPassword),
            stored if password::is_usable(stored) => None,
            _ => Some(LoginBarrier::UnusablePassword),
        }
    }
}

impl Model {
    /// What keeps a user out of the running CMS or Console.
    pub fn login_barrier(
        &self,
        user: &Item,
        subject: &Subject<'_>,
        app: App,
        now: Timestamp,
    ) -> Option<LoginBarrier> {
        flag_barrier(user).or_else(|| self.barrier_besides_flags(user, subject, app, now))
    }

    /// What keeps a user from signing in to xmadmin.
    pub fn sign_in_barrier(&self, user: &Item, subject: &Subject<'_>) -> Option<LoginBarrier> {
        if let Some(barrier) = flag_barrier(user) {
            return Some(barrier);
        }
        if App::BOTH
            .iter()
            .any(|app| self.has_userrole(subject, app.userrole()))
        {
            return None;
        }
        Some(LoginBarrier::NoUserrole(None))
    }

    /// As `login_barrier`, without looking at whether the user is inactive or a system user.
    pub fn barrier_besides_flags(
        &self,
        user: &Item,
        subject: &Subject<'_>,
        app: App,
        now: Timestamp,
    ) -> Option<LoginBarrier> {
        self.subject_barrier(subject, app)
            .or_else(|| self.identity_barrier(user))
            .or_else(|| self.provider_barrier(user, now))
    }

    /// What keeps out anyone with these groups and userroles, whatever their account.
    pub fn subject_barrier(&self, subject: &Subject<'_>, app: App) -> Option<LoginBarrier> {
        if !self.has_userrole(subject, app.userrole()) {
            return Some(LoginBarrier::NoUserrole(Some(app)));
        }
        self.facet_that_breaks_login(subject)
            .map(|_| LoginBarrier::BrokenDomain)
    }

    /// The facet on which login fails for the subject, after the domain that has it.
    pub fn facet_that_breaks_login<'m>(
        &'m self,
        subject: &Subject<'m>,
    ) -> Option<(&'m Domain, &'m Facet)> {
        if !self.domains.can_break_a_login {
            return None;
        }
        for (permission, _) in self.permissions_of(subject) {
            if let Some(facet) = permission.domain.facet_that_breaks_login()
                && self
                    .privileges_of(permission.role())
                    .contains(privilege::READ)
            {
                return Some((permission.domain, facet));
            }
        }
        None
    }

    /// What keeps a user out, whatever their password and their userroles.
    pub fn account_barrier(&self, user: &Item) -> Option<LoginBarrier> {
        flag_barrier(user)
            .or_else(|| self.identity_barrier(user))
            .or_else(|| self.missing_provider(user))
    }

    /// A name that brXM refuses, or a node where it does not look.
    pub fn identity_barrier(&self, user: &Item) -> Option<LoginBarrier> {
        if names::RESERVED_USERS.contains(&user.name.as_str()) {
            return Some(LoginBarrier::ReservedName);
        }
        let dirlevels = self.dirlevels(ItemKind::User, user.provider());
        if dirlevels == 0 && user.folder.ends_with("/hippo:users") {
            return None;
        }
        let expected = names::path_of(ItemKind::User, &user.name, dirlevels);
        (expected.parent().as_ref() != Some(&user.folder))
            .then_some(LoginBarrier::Misplaced(expected))
    }

    fn missing_provider(&self, user: &Item) -> Option<LoginBarrier> {
        let is_missing = self.provider_of(user).kind == ProviderKind::Missing;
        is_missing.then(|| LoginBarrier::UnknownProvider(user.provider().to_owned()))
    }

    /// What makes the user's provider refuse them, as far as that can be known.
    fn provider_barrier(&self, user: &Item, now: Timestamp) -> Option<LoginBarrier> {
        if self.provider_of(user).kind != ProviderKind::Standard {
            return self.missing_provider(user);
        }
        user.password_barrier().or_else(|| {
            self.password_expired(user, now)
                .then_some(LoginBarrier::PasswordExpired)
        })
    }

    pub fn password_expired(&self, user: &Item, now: Timestamp) -> bool {
        let Some(max_days) = self.password_max_age_in_days() else {
            return false;
        };
        let Some(modified) = user.node.text(prop::PASSWORD_MODIFIED) else {
            return false;
        };
        if user.is_system() {
            return false;
        }
        match parse_date(modified) {
            Some(modified) => {
                now.duration_since(modified).as_secs_f64() > max_days * SECONDS_PER_DAY
            }
            // A date that cannot be read must not keep a password alive.
            None => true,
        }
    }

    fn password_max_age_in_days(&self) -> Option<f64> {
        let text = self
            .security_settings()?
            .text("hipposys:passwordmaxagedays")?;
        text.parse().ok().filter(|days| *days > 0.0)
    }
}

fn flag_barrier(user: &Item) -> Option<LoginBarrier> {
    if !user.is_active() {
        Some(LoginBarrier::Inactive)
    } else if user.is_system() {
        Some(LoginBarrier::SystemUser)
    } else {
        None
    }
}

/// A date without an offset is taken to be in UTC.
pub(super) fn parse_date(text: &str) -> Option<Timestamp> {
    if let Ok(timestamp) = text.parse() {
        return Some(timestamp);
    }
    let without_offset: DateTime = text.parse().ok()?;
    Offset::UTC.to_timestamp(without_offset).ok()
}
