//! `.xmadmin.yaml`, and the edition that `pom.xml` implies.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;

use super::{Error, Result};
use crate::review::{Known, Rule, Silence};
use crate::yaml::{self, OneOrMany};

pub const SETTINGS: &str = ".xmadmin.yaml";
pub const POM: &str = "pom.xml";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Edition {
    Community,
    Enterprise,
}

impl Edition {
    pub fn name(self) -> &'static str {
        ["community", "enterprise"][self as usize]
    }

    /// `None` if the pom has no parent to tell by.
    pub(super) fn of_pom(bytes: Vec<u8>) -> Option<Self> {
        let text = yaml::decode(bytes)
            .map_or_else(|(_, bytes)| String::from_utf8_lossy(&bytes).into_owned(), |(text, _)| text);
        let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
        let pom = roxmltree::Document::parse_with_options(text.trim_start(), options).ok()?;
        let parent = pom.root_element().children().find(|node| node.has_tag_name("parent"))?;
        let artifact = parent.children().find(|node| node.has_tag_name("artifactId"))?.text()?;
        Some(if artifact.contains("enterprise") { Self::Enterprise } else { Self::Community })
    }
}

/// A rule for all names, or rules for some.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Silenced(Silence);

impl<'de> Deserialize<'de> for Silenced {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        struct Visitor;
        impl<'de> serde::de::Visitor<'de> for Visitor {
            type Value = Silenced;

            fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.write_str("a rule, or a rule with a list of names")
            }

            fn visit_str<E: serde::de::Error>(self, name: &str) -> std::result::Result<Silenced, E> {
                let rule = Rule::deserialize(serde::de::value::StrDeserializer::new(name))?;
                Ok(Silenced([(rule, BTreeSet::from(["*".to_owned()]))].into()))
            }

            fn visit_map<A: serde::de::MapAccess<'de>>(self, map: A) -> std::result::Result<Silenced, A::Error> {
                let rules =
                    BTreeMap::<Rule, OneOrMany>::deserialize(serde::de::value::MapAccessDeserializer::new(map))?;
                Ok(Silenced(rules.into_iter().map(|(rule, names)| (rule, names.iter().cloned().collect())).collect()))
            }
        }
        deserializer.deserialize_any(Visitor)
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    pub edition: Option<Edition>,
    pub with: OneOrMany,
    pub without: OneOrMany,
    pub default_module: Option<String>,
    pub not_shipped: OneOrMany,
    pub shipped: OneOrMany,
    pub known: Known,
    silence: Vec<Silenced>,
    /// For telling where a faulty value stands.
    #[serde(skip)]
    text: String,
}

fn in_settings(reason: yaml::Error) -> Error {
    Error::Yaml { path: SETTINGS.into(), reason }
}

impl Settings {
    pub(super) fn parse(bytes: &[u8]) -> Result<Self> {
        let settings = yaml::from_bytes(bytes).map_err(in_settings)?.unwrap_or_default();
        Ok(Self { text: yaml::decode(bytes.to_vec()).map(|(text, _)| text).unwrap_or_default(), ..settings })
    }

    /// An error about one of the values of a key.
    pub(super) fn fault(&self, key: &str, value: &str, message: String) -> Error {
        let root = yaml::parse(&self.text).ok().flatten();
        let place = root
            .as_ref()
            .and_then(|root| root.get(key))
            .map(|node| node.items().into_iter().flatten().find(|item| item.text() == Some(value)).unwrap_or(node).at);
        in_settings(yaml::Error::new(place.unwrap_or(yaml::Position::START), message))
    }

    pub fn silence(&self) -> Silence {
        let mut all = Silence::new();
        for (rule, names) in self.silence.iter().flat_map(|silenced| &silenced.0) {
            all.entry(*rule).or_default().extend(names.iter().cloned());
        }
        all
    }
}
