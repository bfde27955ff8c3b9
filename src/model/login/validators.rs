//! What the CMS demands of a new password: the validators that brXM ships, as the project amends, deletes and adds to them.

use std::fmt;

use super::java_pattern::JavaPattern;
use super::password::Password;
use super::{Item, prop};
use crate::hcm::{Config, Node, NodePath, Operation, Provenance};

const SERVICE: &str =
    "/hippo:configuration/hippo:frontend/cms/cms-services/passwordValidationService";
const CLASS: &str = "validator.class";

type Shipped = &'static [(&'static str, &'static str)];

/// Not in the built-in platform, where the types of these values would have to be guessed for the merge.
const SHIPPED_SERVICE: Shipped = &[("password.strength", "3")];
const SHIPPED: [(&str, Shipped); 7] = [
    (
        "minimalLengthValidator",
        &[
            (CLASS, "MinimalLengthPasswordValidator"),
            ("minimallength", "8"),
        ],
    ),
    (
        "isNoPreviousValidator",
        &[(CLASS, "IsNoPreviousPasswordValidator")],
    ),
    (
        "containsNoNameValidator",
        &[(CLASS, "ContainsNoNamePasswordValidator")],
    ),
    (
        "containsCapitalValidator",
        &[(CLASS, "ContainsCapitalPasswordValidator")],
    ),
    (
        "containsLowercaseValidator",
        &[(CLASS, "ContainsLowercasePasswordValidator")],
    ),
    (
        "containsDigitValidator",
        &[(CLASS, "ContainsDigitPasswordValidator")],
    ),
    (
        "containsSpecialCharacterValidator",
        &[(CLASS, "ContainsSpecialCharacterPasswordValidator")],
    ),
];

/// A node as the loaded modules have it, over what brXM ships there.
struct Settings<'c> {
    node: Option<&'c Node>,
    shipped: Shipped,
}

impl Settings<'_> {
    fn text(&self, name: &str) -> Option<&str> {
        let definitions = self.node.into_iter().flat_map(|node| &node.definitions);
        let is_deleted = definitions
            .filter_map(|it| it.property(name))
            .any(|it| it.operation == Operation::Delete);
        let shipped = self
            .shipped
            .iter()
            .find(|(key, _)| *key == name)
            .map(|(_, value)| *value);
        self.node
            .and_then(|node| node.text(name))
            .or(shipped)
            .filter(|_| !is_deleted)
    }

    fn number(&self, name: &str, default: usize) -> usize {
        self.text(name)
            .and_then(|text| text.parse::<f64>().ok())
            .map_or(default, |number| number as usize)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum Demand {
    Length(usize),
    NoneOfTheLast(usize),
    NoName,
    Capital,
    SmallLetter,
    Digit,
    SpecialCharacter,
    Pattern(String),
    /// By the class that makes it.
    Unknown(String),
}

impl fmt::Display for Demand {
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

impl Demand {
    /// `None` where only the CMS can tell.
    fn is_met(&self, password: &Password, user: &Item) -> Option<bool> {
        let text = password.text();
        Some(match self {
            Self::Length(length) => text.encode_utf16().count() >= *length,
            Self::NoneOfTheLast(count) => {
                let mut earlier = user
                    .names(prop::PASSWORD)
                    .chain(user.names(prop::PREVIOUS_PASSWORDS).take(*count));
                !earlier.any(|stored| password.matches(stored))
            }
            Self::NoName => !holds_a_name(text, user),
            Self::Capital => text.contains(|c: char| c.is_ascii_uppercase()),
            Self::SmallLetter => text.contains(|c: char| c.is_ascii_lowercase()),
            Self::Digit => text.contains(|c: char| c.is_ascii_digit()),
            Self::SpecialCharacter => text.contains(['!', '$', '#', '%']),
            Self::Pattern(pattern) => JavaPattern::new(pattern)?.is_found_in(text),
            Self::Unknown(_) => return None,
        })
    }

    fn objection(&self) -> String {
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

/// The CMS takes each name for a pattern.
fn holds_a_name(text: &str, user: &Item) -> bool {
    let names = user
        .names(prop::FIRST_NAME)
        .chain(user.names(prop::LAST_NAME))
        .chain([&*user.name]);
    names
        .filter(|name| name.encode_utf16().count() > 2)
        .any(|name| {
            let pattern = regex::RegexBuilder::new(name)
                .case_insensitive(true)
                .build();
            text.to_lowercase().contains(&name.to_lowercase())
                || pattern.is_ok_and(|pattern| pattern.is_match(text))
        })
}

#[derive(Debug, Default)]
pub struct Judgement {
    pub objections: Vec<String>,
    /// The demands that only the CMS can test.
    pub unchecked: Vec<String>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Validators {
    mandatory: Vec<Demand>,
    optional: Vec<Demand>,
    /// How many of the optional ones must be met.
    strength: usize,
}

impl Validators {
    pub fn path() -> NodePath {
        NodePath::new(SERVICE)
    }

    pub fn of(config: &Config) -> Self {
        let path = Self::path();
        let service = config.node(&path).map(|node| &**node);
        let is_loaded = service
            .and_then(|service| service.definitions.first())
            .is_some_and(|first| {
                config.module(first.origin.module()).provenance == Provenance::Platform
            });
        let is_assumed = |path: &NodePath| !is_loaded && !config.root.is_told_to_delete(path);
        let shipped: Vec<_> = SHIPPED
            .iter()
            .filter(|(name, _)| is_assumed(&path.child(name)))
            .collect();
        let own = Settings {
            node: service,
            shipped: if is_assumed(&path) {
                SHIPPED_SERVICE
            } else {
                &[]
            },
        };
        let mut validators = Self {
            strength: own.number("password.strength", 0),
            ..Self::default()
        };
        for (name, shipped) in &shipped {
            validators.add(&Settings {
                node: service.and_then(|it| it.child(name)).map(|it| &**it),
                shipped,
            });
        }
        let children = service.into_iter().flat_map(|service| &service.children);
        for child in children.filter(|child| !shipped.iter().any(|(name, _)| *name == child.name)) {
            validators.add(&Settings {
                node: Some(child),
                shipped: &[],
            });
        }
        validators
    }

    fn add(&mut self, settings: &Settings<'_>) {
        let class = settings
            .text(CLASS)
            .or(settings.node.map(|node| &*node.name))
            .unwrap_or_default();
        let says_optional = settings
            .text("optional")
            .is_some_and(|it| it.eq_ignore_ascii_case("true"));
        let (demand, is_optional) = match class
            .rsplit('.')
            .next()
            .and_then(|it| it.strip_suffix("PasswordValidator"))
        {
            Some("MinimalLength") => (Demand::Length(settings.number("minimallength", 4)), false),
            Some("IsNoPrevious") => (
                Demand::NoneOfTheLast(settings.number("numberofpreviouspasswords", 5)),
                false,
            ),
            Some("ContainsNoName") => (Demand::NoName, false),
            Some("ContainsCapital") => (Demand::Capital, true),
            Some("ContainsLowercase") => (Demand::SmallLetter, true),
            Some("ContainsDigit") => (Demand::Digit, true),
            Some("ContainsSpecialCharacter") => (Demand::SpecialCharacter, true),
            Some("Regexp") => (
                Demand::Pattern(settings.text("pattern").unwrap_or_default().into()),
                says_optional,
            ),
            _ => (Demand::Unknown(class.to_owned()), says_optional),
        };
        if is_optional {
            &mut self.optional
        } else {
            &mut self.mandatory
        }
        .push(demand);
    }

    pub fn judge(&self, password: &Password, user: &Item) -> Judgement {
        let mut judgement = Judgement::default();
        let mut passes = |demand: &Demand| {
            let is_met = demand.is_met(password, user);
            judgement
                .unchecked
                .extend(is_met.is_none().then(|| demand.to_string()));
            is_met != Some(false)
        };
        let mut objections: Vec<_> = self
            .mandatory
            .iter()
            .filter(|it| !passes(it))
            .map(Demand::objection)
            .collect();
        let passed = self.optional.iter().filter(|demand| passes(demand)).count();
        // A class decides for itself whether it is optional, and some must be if the others are too few.
        let unknown = self
            .mandatory
            .iter()
            .filter(|demand| matches!(demand, Demand::Unknown(_)))
            .count();
        if passed + unknown.min(self.strength.saturating_sub(self.optional.len())) < self.strength {
            objections.push(format!("it needs {}", self.choice()));
        }
        if password.text().is_empty() && objections.is_empty() {
            objections.push("it is empty".to_owned());
        }
        Judgement {
            objections,
            ..judgement
        }
    }

    fn choice(&self) -> String {
        let optional: Vec<_> = self.optional.iter().map(Demand::to_string).collect();
        format!(
            "{} of these: {}",
            self.strength,
            if optional.is_empty() {
                "none".into()
            } else {
                optional.join(", ")
            }
        )
    }

    pub fn in_words(&self) -> Vec<String> {
        self.mandatory
            .iter()
            .map(Demand::to_string)
            .chain((self.strength > 0).then(|| self.choice()))
            .collect()
    }
}
