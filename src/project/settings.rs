//! The project's settings file, `.xmadmin.yaml`. It is a stored format, to which keys are only ever added.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use itertools::Itertools;
use serde::de::value::{MapAccessDeserializer, StrDeserializer};
use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::error::ProjectError;
use super::maven::Edition;
use crate::check::{KnownNames, Rule, SilencedNames, StatedExpectation, WrittenExpectation};
use crate::edit::{EXPECT_KEY, FileContents};
use crate::hcm::Location;
use crate::server::Bootstrap;
use crate::yaml::{self, OneOrMany, Position};

pub use crate::edit::SETTINGS_FILE;

#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    pub edition: Option<Edition>,
    /// Wars, jars and folders with further modules.
    pub with: OneOrMany,
    /// Modules to leave out.
    pub without: OneOrMany,
    /// The module for a node that no module of the project defines yet.
    pub default_module: Option<String>,
    pub not_shipped: OneOrMany,
    pub shipped: OneOrMany,
    /// For a module, the sites that load it, or `core`.
    pub sites: BTreeMap<String, OneOrMany>,
    /// The revision that the server runs.
    pub deployed: Option<String>,
    pub bootstrap: Option<Bootstrap>,
    /// The servers that `pull` can read, by name.
    environments: BTreeMap<String, WrittenEnvironment>,
    /// Whether every edit gets a migration unasked.
    pub migrate: bool,
    /// Whether an edit without a reason is refused.
    pub require_reason: bool,
    /// The names that exist only on the server.
    pub known: KnownNames,
    silence: Vec<SilenceItem>,
    expect: Option<Vec<WrittenExpectation>>,
    /// The items of `expect`, checked and each with its place in the file.
    #[serde(skip)]
    pub expectations: Vec<StatedExpectation>,
    /// The text of the file, if there is one.
    #[serde(skip)]
    pub file: Option<FileContents>,
}

#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "an environment, such as {url: https://cms.example.org/cms}"
)]
struct WrittenEnvironment {
    url: String,
    bootstrap: Option<Bootstrap>,
}

/// A server that the settings name.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Environment {
    pub name: String,
    /// The address of the CMS, as it is written.
    pub url: String,
    /// `None` leaves it to the project's own `bootstrap`.
    pub bootstrap: Option<Bootstrap>,
}

/// The name becomes part of a folder's name, and is typed as an argument.
fn is_environment_name(name: &str) -> bool {
    let is_allowed = |character: char| character.is_alphanumeric() || "._-".contains(character);
    name.starts_with(char::is_alphanumeric) && name.chars().all(is_allowed)
}

fn in_settings(reason: yaml::TextError) -> ProjectError {
    ProjectError::Yaml {
        path: SETTINGS_FILE.into(),
        reason,
    }
}

impl Settings {
    pub fn parse(bytes: &[u8]) -> Result<Self, ProjectError> {
        let parsed: Option<Self> = yaml::deserialize(bytes).map_err(in_settings)?;
        let mut settings = parsed.unwrap_or_default();
        if let Ok((text, encoding)) = yaml::decode(bytes.to_vec()) {
            settings.file = Some(FileContents { text, encoding });
        }
        settings.expectations = settings.locate_expectations()?;
        let mut names = settings.environments.keys();
        if let Some(name) = names.find(|name| !is_environment_name(name)) {
            let message = "an environment's name starts with a letter or a digit, and may also have `.`, `_` and `-`";
            return Err(settings.error_at_value("environments", name, message.to_owned()));
        }
        Ok(settings)
    }

    /// All environments, sorted by name.
    pub fn environments(&self) -> impl Iterator<Item = Environment> {
        self.environments.iter().map(|(name, written)| Environment {
            name: name.clone(),
            url: written.url.clone(),
            bootstrap: written.bootstrap,
        })
    }

    /// The error names the environments that there are, and says how to add this one.
    pub fn environment(&self, name: &str) -> Result<Environment, ProjectError> {
        if let Some(found) = self.environments().find(|known| known.name == name) {
            return Ok(found);
        }
        let new_name = if is_environment_name(name) {
            name
        } else {
            "production"
        };
        let entry = format!("{new_name}: {{url: https://cms.example.org/cms}}");
        let message = if self.environments.is_empty() {
            format!(
                "{SETTINGS_FILE} has no environment {name}. Add this line to it, with the address of your CMS: \
                 `environments: {{{entry}}}`"
            )
        } else {
            format!(
                "{SETTINGS_FILE} has no environment {name}, only {}. To add it, write this under `environments`, \
                 with the address of your CMS: `{entry}`",
                self.environments.keys().join(", ")
            )
        };
        Err(ProjectError::Other(message))
    }

    /// Serde does not say where a value stands, so the file is parsed again for that.
    fn syntax_tree(&self) -> Option<yaml::YamlNode<'_>> {
        yaml::parse(&self.file.as_ref()?.text).ok().flatten()
    }

    fn locate_expectations(&self) -> Result<Vec<StatedExpectation>, ProjectError> {
        let Some(all_written) = &self.expect else {
            return Ok(Vec::new());
        };
        let root = self.syntax_tree();
        let items = root.as_ref().and_then(|root| root.get(EXPECT_KEY)?.items());
        let mut expectations = Vec::new();
        for (written, item) in all_written.iter().zip(items.unwrap_or_default()) {
            let expectation = written
                .try_into()
                .map_err(|message: &str| in_settings(yaml::TextError::new(item.at, message)))?;
            let location = Location {
                file: SETTINGS_FILE.into(),
                at: item.at,
            };
            expectations.push(StatedExpectation {
                expectation,
                location,
            });
        }
        Ok(expectations)
    }

    /// An error that points at one of the values under a key.
    pub(super) fn error_at_value(&self, key: &str, value: &str, message: String) -> ProjectError {
        let position = self.position_of(key, value).unwrap_or(Position::START);
        in_settings(yaml::TextError::new(position, message))
    }

    fn position_of(&self, key: &str, value: &str) -> Option<Position> {
        let root = self.syntax_tree()?;
        let node = root.get(key)?;
        let mut found = node.entry(value).map(|entry| entry.key.at);
        node.walk(&mut |inner| {
            if found.is_none() && inner.text() == Some(value) {
                found = Some(inner.at);
            }
        });
        Some(found.unwrap_or(node.at))
    }

    /// All items of `silence` together.
    pub fn silenced_rules(&self) -> SilencedNames {
        let mut all = SilencedNames::new();
        for item in &self.silence {
            for (rule, names) in &item.0 {
                all.entry(*rule).or_default().extend(names.iter().cloned());
            }
        }
        all
    }
}

/// One item of `silence`: a rule for all names, or a mapping of rules to names.
#[derive(Debug, Clone, PartialEq, Eq)]
struct SilenceItem(SilencedNames);

impl<'de> Deserialize<'de> for SilenceItem {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(SilenceItemVisitor)
    }
}

/// An untagged enum would lose the message that names an unknown rule.
struct SilenceItemVisitor;

impl<'de> Visitor<'de> for SilenceItemVisitor {
    type Value = SilenceItem;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a rule, or a rule with a list of names")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<SilenceItem, E> {
        let rule = Rule::deserialize(StrDeserializer::new(name))?;
        let every_name = BTreeSet::from(["*".to_owned()]);
        Ok(SilenceItem([(rule, every_name)].into()))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<SilenceItem, A::Error> {
        let rules = BTreeMap::<Rule, OneOrMany>::deserialize(MapAccessDeserializer::new(map))?;
        let mut silence = SilencedNames::new();
        for (rule, names) in rules {
            silence.insert(rule, names.iter().cloned().collect());
        }
        Ok(SilenceItem(silence))
    }
}
