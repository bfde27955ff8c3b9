//! What one password validator requires, and whether a password meets that.

use std::fmt;

use regex::RegexBuilder;

use super::java_pattern::JavaPattern;
use crate::model::items::{Item, prop};
use crate::model::password::Password;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Requirement {
    Length(usize),
    NoneOfTheLast(usize),
    NoName,
    Capital,
    SmallLetter,
    Digit,
    SpecialCharacter,
    Pattern(String),
    /// That of a validator with this class, which is not one of brXM's.
    Unknown(String),
}

impl fmt::Display for Requirement {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Length(length) => write!(out, "at least {length} characters"),
            Self::NoneOfTheLast(count) => {
                write!(out, "not the current password or the {count} before it")
            }
            Self::NoName => write!(out, "none of the user's names"),
            Self::Capital => write!(out, "a capital"),
            Self::SmallLetter => write!(out, "a small letter"),
            Self::Digit => write!(out, "a digit"),
            Self::SpecialCharacter => write!(out, "one of ! $ # %"),
            Self::Pattern(pattern) => write!(out, "a match of {pattern}"),
            Self::Unknown(class) => write!(out, "what {class} demands"),
        }
    }
}

impl Requirement {
    /// `None` where only the CMS can tell.
    pub fn is_met(&self, password: &Password, user: &Item) -> Option<bool> {
        let text = password.text();
        Some(match self {
            Self::Length(length) => text.encode_utf16().count() >= *length,
            Self::NoneOfTheLast(count) => {
                let mut earlier = user
                    .names(prop::PASSWORD)
                    .chain(user.names(prop::PREVIOUS_PASSWORDS).take(*count));
                !earlier.any(|stored| password.matches(stored))
            }
            Self::NoName => !contains_a_name(text, user),
            Self::Capital => text.contains(|c: char| c.is_ascii_uppercase()),
            Self::SmallLetter => text.contains(|c: char| c.is_ascii_lowercase()),
            Self::Digit => text.contains(|c: char| c.is_ascii_digit()),
            Self::SpecialCharacter => text.contains(['!', '$', '#', '%']),
            Self::Pattern(pattern) => JavaPattern::new(pattern)?.is_found_in(text),
            Self::Unknown(_) => return None,
        })
    }

    /// What to tell someone whose password does not meet it.
    pub fn objection(&self) -> String {
        match self {
            Self::NoneOfTheLast(count) => {
                format!("it must differ from the current one and the {count} before that")
            }
            Self::NoName => {
                "it must not contain the user's name, first name or last name".to_owned()
            }
            other => format!("it needs {other}"),
        }
    }
}

fn contains_a_name(password: &str, user: &Item) -> bool {
    let own_names = user
        .names(prop::FIRST_NAME)
        .chain(user.names(prop::LAST_NAME));
    for name in own_names.chain([user.name.as_str()]) {
        if name.encode_utf16().count() <= 2 {
            continue;
        }
        // The CMS takes each name for a regular expression.
        let pattern = RegexBuilder::new(name).case_insensitive(true).build();
        if password.to_lowercase().contains(&name.to_lowercase())
            || pattern.is_ok_and(|pattern| pattern.is_match(password))
        {
            return true;
        }
    }
    false
}
