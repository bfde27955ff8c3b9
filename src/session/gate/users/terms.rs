//! Reads the words and terms by which users are found.

use itertools::Itertools;

use crate::model::names::nearest;

pub(super) const KEYWORDS: [&str; 5] = ["in", "has", "is", "no", "idle"];
const ALL_TERMS: &str = "in:GROUP, has:USERROLE, is:STATUS, no:group and idle:90d";

/// What people type where they mean a keyword.
const OTHER_WORDS_FOR_KEYWORDS: [(&str, &str); 8] = [
    ("group", "in"),
    ("groups", "in"),
    ("member", "in"),
    ("role", "has"),
    ("userrole", "has"),
    ("userroles", "has"),
    ("status", "is"),
    ("login", "idle"),
];

/// The value of an `is:` term.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Active,
    Inactive,
    Admin,
    System,
    External,
    Pending,
    ServerOnly,
}

pub(super) const STATUSES: [(&str, Status); 7] = [
    ("active", Status::Active),
    ("inactive", Status::Inactive),
    ("admin", Status::Admin),
    ("system", Status::System),
    ("external", Status::External),
    ("pending", Status::Pending),
    ("server-only", Status::ServerOnly),
];

/// What a term asks of a user.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Condition<'t> {
    Contains(&'t str),
    InGroup(&'t str),
    HasUserrole(&'t str),
    Is(Status),
    InNoGroup,
    IdleForDays(u16),
}

/// What stands between two spaces, without its quotes and its leading minus.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Term {
    pub text: String,
    pub is_negated: bool,
    /// A term that starts with a quote is a free word, even if it has a colon.
    is_quoted: bool,
    /// Where it starts in what was typed, after the minus.
    pub start: usize,
    pub end: usize,
}

/// Only double quotes join words, since names have apostrophes. An open quote runs to the end.
pub(super) fn split_terms(typed: &str) -> Vec<Term> {
    let mut terms = Vec::new();
    let mut current: Option<Term> = None;
    let mut is_in_quotes = false;
    for (offset, character) in typed.char_indices() {
        if character.is_whitespace() && !is_in_quotes {
            terms.extend(current.take());
            continue;
        }
        let is_first = current.is_none();
        let term = current.get_or_insert_with(|| Term {
            start: offset,
            ..Term::default()
        });
        term.end = offset + character.len_utf8();
        if character == '-' && is_first {
            term.is_negated = true;
            term.start = term.end;
        } else if character == '"' {
            term.is_quoted |= offset == term.start;
            is_in_quotes = !is_in_quotes;
        } else {
            term.text.push(character);
        }
    }
    terms.extend(current);
    terms
}

impl Term {
    /// The parts before and after the colon. `None` for a free word.
    pub(super) fn keyword_and_value(&self) -> Option<(String, &str)> {
        let (keyword, value) = self.text.split_once(':').filter(|_| !self.is_quoted)?;
        Some((keyword.to_lowercase(), value))
    }

    /// The error says what was probably meant.
    pub(super) fn condition(&self) -> Result<Condition<'_>, String> {
        if self.text.is_empty() && self.is_negated {
            return Err("put - directly before a term or word, as in -is:system".to_owned());
        }
        let Some((keyword, value)) = self.keyword_and_value() else {
            return Ok(Condition::Contains(&self.text));
        };
        let lowercase_value = value.to_lowercase();
        match keyword.as_str() {
            "in" if value.is_empty() => Err("in: needs a group, as in in:editor".to_owned()),
            "in" => Ok(Condition::InGroup(value)),
            "has" if value.is_empty() => {
                Err("has: needs a userrole, as in has:xm.cms.user".to_owned())
            }
            "has" => Ok(Condition::HasUserrole(value)),
            "is" => status_named(&lowercase_value).map(Condition::Is),
            "no" if matches!(&*lowercase_value, "group" | "groups") => Ok(Condition::InNoGroup),
            "no" => Err(format!(
                "there is no term {}; did you mean no:group?",
                self.text
            )),
            "idle" => days_in(&lowercase_value).map(Condition::IdleForDays),
            _ => Err(unknown_keyword_message(&keyword, value)),
        }
    }
}

fn status_named(value: &str) -> Result<Status, String> {
    if let Some((_, status)) = STATUSES.iter().find(|(name, _)| *name == value) {
        return Ok(*status);
    }
    let mut names = STATUSES.iter().map(|(name, _)| *name);
    Err(match meant_name(value, names.clone()) {
        Some(meant) => format!("there is no term is:{value}; did you mean is:{meant}?"),
        None => format!(
            "there is no term is:{value}; after is: comes one of {}",
            names.join(", ")
        ),
    })
}

/// The name that is a typing error away, or else the only one that starts with the text.
pub(super) fn meant_name<'n>(
    typed: &str,
    names: impl Iterator<Item = &'n str> + Clone,
) -> Option<&'n str> {
    let longer = names.clone().filter(|name| name.starts_with(typed));
    nearest(typed, names).or_else(|| longer.exactly_one().ok())
}

fn days_in(period: &str) -> Result<u16, String> {
    let digits = period.trim_end_matches(char::is_alphabetic);
    let days_in_unit = match &period[digits.len()..] {
        "" | "d" | "days" => Some(1),
        "w" | "weeks" => Some(7),
        _ => None,
    };
    let number = digits.parse::<u16>().ok();
    let days = number.and_then(|number| number.checked_mul(days_in_unit?));
    days.ok_or_else(|| {
        format!("idle:{period} is not a number of days or weeks; write it as idle:90d or idle:12w")
    })
}

fn unknown_keyword_message(keyword: &str, value: &str) -> String {
    let mut other_words = OTHER_WORDS_FOR_KEYWORDS.iter();
    let synonym = other_words.find(|(other, _)| *other == keyword);
    let meant = match synonym {
        Some((_, meant)) => Some(*meant),
        None => nearest(keyword, KEYWORDS.into_iter()),
    };
    match meant {
        Some(meant) => {
            format!("there is no term {keyword}:{value}; did you mean {meant}:{value}?")
        }
        None => format!("there is no term {keyword}:{value}; the terms are {ALL_TERMS}"),
    }
}
