//! Whether a user can log in, and if not, why.

use std::fmt;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

use super::{Item, Kind, Model, Subject, names, password, prop, userrole};
use crate::hcm::NodePath;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum App {
    Cms,
    Console,
}

impl App {
    pub const BOTH: [Self; 2] = [Self::Cms, Self::Console];

    pub fn name(self) -> &'static str {
        ["CMS", "Console"][self as usize]
    }

    fn userrole(self) -> &'static str {
        [userrole::CMS_USER, userrole::CONSOLE_USER][self as usize]
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Barrier {
    Inactive,
    SystemUser,
    /// For this application, or for either.
    NoUserrole(Option<App>),
    ReservedName,
    Misplaced(NodePath),
    UnknownProvider(String),
    NoPassword,
    UnusablePassword,
    LockedOut,
    PasswordExpired,
}

impl fmt::Display for Barrier {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Inactive => write!(out, "the account is inactive"),
            Self::SystemUser => write!(out, "it is a system user"),
            Self::NoUserrole(Some(app)) => write!(out, "it lacks {}", app.userrole()),
            Self::NoUserrole(None) => {
                write!(
                    out,
                    "it holds neither {} nor {}",
                    userrole::CMS_USER,
                    userrole::CONSOLE_USER
                )
            }
            Self::ReservedName => write!(out, "brXM reserves the name"),
            Self::Misplaced(path) => {
                write!(out, "with these dirlevels brXM looks for it at {path}")
            }
            Self::UnknownProvider(name) => {
                write!(out, "its security provider {name} is not defined here")
            }
            Self::NoPassword => write!(out, "it has no password here (the server may hold one)"),
            Self::UnusablePassword => write!(out, "no password matches what is stored for it"),
            Self::LockedOut => write!(
                out,
                "a domain that gives it read has a jcr:path of type String"
            ),
            Self::PasswordExpired => write!(out, "its password has expired"),
        }
    }
}

/// The passkey of a user whom only code inside the server can be.
const IN_PROCESS: &str = "jvm://";

impl Item {
    /// Of a user, as far as the YAML says. Another provider has passwords of its own.
    pub fn password_barrier(&self) -> Option<Barrier> {
        let stored = |name| self.node.text(name).filter(|text| !text.is_empty());
        match stored(prop::PASSWORD) {
            _ if self.provider() != "internal"
                || stored(prop::PASSKEY).is_some_and(|it| it != IN_PROCESS) =>
            {
                None
            }
            Some(password) => (!password::is_usable(password)).then_some(Barrier::UnusablePassword),
            None => (!self.node.is_partial()).then_some(Barrier::NoPassword),
        }
    }
}

impl Model {
    /// What keeps a user from being a viewer of this console.
    pub fn sign_in_barrier(&self, user: &Item, subject: &Subject<'_>) -> Option<Barrier> {
        let holds_one = || {
            App::BOTH
                .iter()
                .any(|app| self.holds(subject, app.userrole()))
        };
        account_barrier(user).or_else(|| (!holds_one()).then_some(Barrier::NoUserrole(None)))
    }

    /// What keeps a user out of the running CMS or Console.
    pub fn login_barrier(
        &self,
        user: &Item,
        subject: &Subject<'_>,
        app: App,
        now: Timestamp,
    ) -> Option<Barrier> {
        account_barrier(user).or_else(|| self.repository_barrier(user, subject, app, now))
    }

    /// All but the account's flags.
    pub fn repository_barrier(
        &self,
        user: &Item,
        subject: &Subject<'_>,
        app: App,
        now: Timestamp,
    ) -> Option<Barrier> {
        let provider = user.provider();
        let unknown_provider = self
            .security_settings()
            .is_some_and(|settings| settings.child(provider).is_none());
        self.holdings_barrier(subject, app)
            .or_else(|| self.identity_barrier(user))
            .or_else(|| unknown_provider.then(|| Barrier::UnknownProvider(provider.to_owned())))
            .or_else(|| user.password_barrier())
            .or_else(|| {
                self.password_expired(user, now)
                    .then_some(Barrier::PasswordExpired)
            })
    }

    /// What keeps out anyone who holds just this, whatever their account.
    pub fn holdings_barrier(&self, subject: &Subject<'_>, app: App) -> Option<Barrier> {
        (!self.holds(subject, app.userrole()))
            .then_some(Barrier::NoUserrole(Some(app)))
            .or_else(|| {
                self.facet_that_breaks_login(subject)
                    .map(|_| Barrier::LockedOut)
            })
    }

    /// A name that brXM refuses, or a node where it does not look.
    pub fn identity_barrier(&self, user: &Item) -> Option<Barrier> {
        if names::RESERVED_USERS.contains(&&*user.name) {
            return Some(Barrier::ReservedName);
        }
        let dirlevels = self.dirlevels(Kind::User, user.provider());
        if dirlevels == 0 && user.folder.ends_with("/hippo:users") {
            return None;
        }
        let expected = names::path_of(Kind::User, &user.name, dirlevels);
        (expected.parent().as_ref() != Some(&user.folder)).then_some(Barrier::Misplaced(expected))
    }

    pub fn password_expired(&self, user: &Item, now: Timestamp) -> bool {
        let days = self
            .security_settings()
            .and_then(|node| node.text("hipposys:passwordmaxagedays")?.parse().ok());
        match (
            days.filter(|days: &f64| *days > 0.0),
            user.node.text(prop::PASSWORD_MODIFIED),
        ) {
            // A date that cannot be read must not keep a password alive.
            (Some(days), Some(modified)) if !user.is_system() => parse_date(modified)
                .is_none_or(|then| now.duration_since(then).as_secs_f64() > days * 86_400.0),
            _ => false,
        }
    }
}

fn account_barrier(user: &Item) -> Option<Barrier> {
    (!user.is_active())
        .then_some(Barrier::Inactive)
        .or(user.is_system().then_some(Barrier::SystemUser))
}

fn parse_date(text: &str) -> Option<Timestamp> {
    text.parse().ok().or_else(|| {
        Offset::UTC
            .to_timestamp(text.parse::<DateTime>().ok()?)
            .ok()
    })
}
