//! The project's settings file, `.xmadmin.yaml`. It is a stored format, to which keys are only ever added.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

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
    /// Whether every edit gets a migration unasked.
    pub migrate: bool,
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
        Ok(settings)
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
