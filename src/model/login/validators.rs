//! What the CMS requires of a new password: the validators that brXM ships, as the project amends,
//! deletes and adds to them.

use itertools::Itertools;

use super::requirement::Requirement;
use crate::hcm::{Config, ConfigNode, NodePath, Operation, Provenance};
use crate::model::items::Item;
use crate::model::password::Password;

const SERVICE: &str =
    "/hippo:configuration/hippo:frontend/cms/cms-services/passwordValidationService";
const CLASS: &str = "validator.class";

/// Names with values.
type ShippedProperties = &'static [(&'static str, &'static str)];

// These are not in the built-in platform, because the merge would need the types of their values.
const SHIPPED_SERVICE: ShippedProperties = &[("password.strength", "3")];
const SHIPPED_VALIDATORS: [(&str, ShippedProperties); 7] = [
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

/// A node as the loaded modules have it, laid over what brXM ships there.
struct Settings<'c> {
    node: Option<&'c ConfigNode>,
    shipped: ShippedProperties,
}

impl Settings<'_> {
    fn text(&self, name: &str) -> Option<&str> {
        if let Some(node) = self.node {
            let mut stated = node
                .definitions
                .iter()
                .filter_map(|definition| definition.property(name));
            if stated.any(|property| property.operation == Operation::Delete) {
                return None;
            }
            if let Some(text) = node.text(name) {
                return Some(text);
            }
        }
        let (_, shipped) = self.shipped.iter().find(|(key, _)| *key == name)?;
        Some(shipped)
    }

    fn number(&self, name: &str, default: usize) -> usize {
        self.text(name)
            .and_then(|text| text.parse::<f64>().ok())
            .map_or(default, |number| number as usize)
    }

    fn requirement(&self) -> Requirement {
        let node_name = self.node.map(|node| node.name.as_str());
        let class = self.text(CLASS).or(node_name).unwrap_or_default();
        let simple_name = class.rsplit_once('.').map_or(class, |(_, name)| name);
        match simple_name.strip_suffix("PasswordValidator") {
            Some("MinimalLength") => Requirement::Length(self.number("minimallength", 4)),
            Some("IsNoPrevious") => {
                Requirement::NoneOfTheLast(self.number("numberofpreviouspasswords", 5))
            }
            Some("ContainsNoName") => Requirement::NoName,
            Some("ContainsCapital") => Requirement::Capital,
            Some("ContainsLowercase") => Requirement::SmallLetter,
            Some("ContainsDigit") => Requirement::Digit,
            Some("ContainsSpecialCharacter") => Requirement::SpecialCharacter,
            Some("Regexp") => Requirement::Pattern(self.text("pattern").unwrap_or_default().into()),
            _ => Requirement::Unknown(class.to_owned()),
        }
    }

    fn is_optional(&self, requirement: &Requirement) -> bool {
        match requirement {
            Requirement::Length(_) | Requirement::NoneOfTheLast(_) | Requirement::NoName => false,
            Requirement::Capital
            | Requirement::SmallLetter
            | Requirement::Digit
            | Requirement::SpecialCharacter => true,
            Requirement::Pattern(_) | Requirement::Unknown(_) => self
                .text("optional")
                .is_some_and(|text| text.eq_ignore_ascii_case("true")),
        }
    }
}

#[derive(Debug, Default)]
pub struct PasswordValidation {
    /// Why the CMS would refuse the password.
    pub objections: Vec<String>,
    /// The requirements that only the CMS can test.
    pub unchecked: Vec<String>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct PasswordValidators {
    mandatory: Vec<Requirement>,
    optional: Vec<Requirement>,
    /// How many of the optional ones must be met.
    strength: usize,
}

impl PasswordValidators {
    /// The node whose children are the validators.
    pub fn path() -> NodePath {
        NodePath::new(SERVICE)
    }

    pub fn of(config: &Config) -> Self {
        let path = Self::path();
        let service = config.node(&path).map(|node| &**node);
        let first_definition = service.and_then(|service| service.definitions.first());
        let has_real_platform = first_definition.is_some_and(|first| {
            config.module(first.origin.module()).provenance == Provenance::Platform
        });
        // What brXM ships is assumed, unless its own module is loaded or the project deletes it.
        let is_assumed =
            |path: &NodePath| !has_real_platform && !config.root.has_delete_directive_for(path);

        let service_settings = Settings {
            node: service,
            shipped: if is_assumed(&path) {
                SHIPPED_SERVICE
            } else {
                &[]
            },
        };
        let mut validators = Self {
            strength: service_settings.number("password.strength", 0),
            ..Self::default()
        };
        let mut assumed_names = Vec::new();
        for (name, shipped) in SHIPPED_VALIDATORS {
            if is_assumed(&path.child(name)) {
                let node = service.and_then(|service| service.child(name));
                validators.add(node.map(|node| &**node), shipped);
                assumed_names.push(name);
            }
        }
        for child in service.into_iter().flat_map(|service| &service.children) {
            if !assumed_names.contains(&child.name.as_str()) {
                validators.add(Some(child), &[]);
            }
        }
        validators
    }

    fn add(&mut self, node: Option<&ConfigNode>, shipped: ShippedProperties) {
        let settings = Settings { node, shipped };
        let requirement = settings.requirement();
        if settings.is_optional(&requirement) {
            self.optional.push(requirement);
        } else {
            self.mandatory.push(requirement);
        }
    }

    /// A requirement that only the CMS can test counts as met.
    pub fn validate(&self, password: &Password, user: &Item) -> PasswordValidation {
        let mut result = PasswordValidation::default();
        for requirement in &self.mandatory {
            match requirement.is_met(password, user) {
                Some(true) => {}
                Some(false) => result.objections.push(requirement.objection()),
                None => result.unchecked.push(requirement.to_string()),
            }
        }
        let mut optional_met = self.unknown_that_must_be_optional();
        for requirement in &self.optional {
            let is_met = requirement.is_met(password, user);
            if is_met.is_none() {
                result.unchecked.push(requirement.to_string());
            }
            if is_met != Some(false) {
                optional_met += 1;
            }
        }
        if optional_met < self.strength {
            result
                .objections
                .push(format!("it needs {}", self.optional_in_words()));
        }
        if password.text().is_empty() && result.objections.is_empty() {
            result.objections.push("it is empty".to_owned());
        }
        result
    }

    /// An unknown class decides for itself whether it is optional. If the optional validators are
    /// too few to reach the strength, some of the unknown ones must be.
    fn unknown_that_must_be_optional(&self) -> usize {
        let is_unknown =
            |requirement: &&Requirement| matches!(requirement, Requirement::Unknown(_));
        let unknown = self.mandatory.iter().filter(is_unknown).count();
        unknown.min(self.strength.saturating_sub(self.optional.len()))
    }

    fn optional_in_words(&self) -> String {
        let choices = if self.optional.is_empty() {
            "none".to_owned()
        } else {
            self.optional.iter().join(", ")
        };
        format!("{} of these: {choices}", self.strength)
    }

    pub fn in_words(&self) -> Vec<String> {
        let mut lines: Vec<_> = self.mandatory.iter().map(Requirement::to_string).collect();
        if self.strength > 0 {
            lines.push(self.optional_in_words());
        }
        lines
    }
}
