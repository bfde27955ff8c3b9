//! When a user last logged in, as far as a server tells.

use jiff::Timestamp;
use rustc_hash::FxHashMap;

use super::barrier::parse_date;
use crate::hcm::Name;
use crate::model::items::{Item, prop};

/// What a server's event log says about logins. It keeps only its newest items.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct LoginLog {
    pub newest_by_user: FxHashMap<Name, Timestamp>,
    /// The time of its oldest item, or `None` if the log was not read or is empty.
    pub begins_at: Option<Timestamp>,
}

/// The order is that of a column: what is not known comes first, and the newest login last.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum LastLogin {
    NotKnown,
    /// The log begins at this time and has no login of the user. There may have been one before.
    NoneSince(Timestamp),
    At(Timestamp),
}

impl LoginLog {
    pub fn last_login_of(&self, user: &Item) -> LastLogin {
        let logged = self.newest_by_user.get(&user.name).copied();
        match (logged.max(recorded_login(user)), self.begins_at) {
            (Some(time), _) => LastLogin::At(time),
            (None, Some(beginning)) => LastLogin::NoneSince(beginning),
            (None, None) => LastLogin::NotKnown,
        }
    }
}

/// brXM keeps this property up to date for external users only.
fn recorded_login(user: &Item) -> Option<Timestamp> {
    if !user.is_external() && user.provider() == "internal" {
        return None;
    }
    parse_date(user.node.text(prop::LAST_LOGIN)?)
}

impl LastLogin {
    pub fn time(self) -> Option<Timestamp> {
        match self {
            Self::At(time) => Some(time),
            Self::NoneSince(_) | Self::NotKnown => None,
        }
    }

    /// In UTC, for JSON and CSV.
    pub fn rfc3339(self) -> Option<String> {
        let time = self.time()?;
        // brXM keeps milliseconds, and writes all three digits.
        let digits = if time.subsec_nanosecond() == 0 { 0 } else { 3 };
        Some(format!("{time:.digits$}"))
    }

    /// Whether there was no login after this time, as far as the log reaches.
    pub fn is_idle_since(self, time: Timestamp) -> bool {
        match self {
            Self::At(login) => login < time,
            Self::NoneSince(_) => true,
            Self::NotKnown => false,
        }
    }

    /// The words for a cell of a table.
    pub fn cell(self) -> String {
        match self {
            Self::At(time) => time.strftime("%Y-%m-%d").to_string(),
            Self::NoneSince(time) => time.strftime("none since %Y-%m-%d").to_string(),
            Self::NotKnown => "not known".to_owned(),
        }
    }

    /// The words for a sentence, without a capital or a full stop.
    pub fn sentence(self) -> String {
        match self {
            Self::At(time) => time
                .strftime("last logged in on %Y-%m-%d at %H:%M UTC")
                .to_string(),
            Self::NoneSince(time) => time
                .strftime("no login since %Y-%m-%d, where the server's log begins")
                .to_string(),
            Self::NotKnown => "the last login is not known".to_owned(),
        }
    }
}
