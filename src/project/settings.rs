//! `.xmadmin.yaml`.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;

use super::maven::Edition;
use super::{Error, Result};
use crate::check::{Known, Rule, Silence, StatedExpectation, Written};
use crate::edit::{EXPECT, Text};
use crate::hcm::Location;
use crate::server::Bootstrap;
use crate::yaml::{self, OneOrMany};

pub use crate::edit::SETTINGS;

/// A rule for all names, or rules for some.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Silenced(Silence);

impl<'de> Deserialize<'de> for Silenced {
    fn deserialize<D: serde::Deserializer<'de>>(
        deserializer: D,
    ) -> std::result::Result<Self, D::Error> {
        struct Visitor;
        impl<'de> serde::de::Visitor<'de> for Visitor {
            type Value = Silenced;

            fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.write_str("a rule, or a rule with a list of names")
            }

            fn visit_str<E: serde::de::Error>(
                self,
                name: &str,
            ) -> std::result::Result<Silenced, E> {
                let rule = Rule::deserialize(serde::de::value::StrDeserializer::new(name))?;
                Ok(Silenced([(rule, BTreeSet::from(["*".to_owned()]))].into()))
            }

            fn visit_map<A: serde::de::MapAccess<'de>>(
                self,
                map: A,
            ) -> std::result::Result<Silenced, A::Error> {
                let rules = BTreeMap::<Rule, OneOrMany>::deserialize(
                    serde::de::value::MapAccessDeserializer::new(map),
                )?;
                Ok(Silenced(
                    rules
                        .into_iter()
                        .map(|(rule, names)| (rule, names.iter().cloned().collect()))
                        .collect(),
                ))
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
    /// By module: the sites that load it, or `core`.
    pub sites: BTreeMap<String, OneOrMany>,
    /// The revision that the server runs.
    pub deployed: Option<String>,
    pub bootstrap: Option<Bootstrap>,
    /// Whether edits get a migration unasked.
    pub migrate: bool,
    pub known: Known,
    silence: Vec<Silenced>,
    expect: Option<Vec<Written>>,
    #[serde(skip)]
    pub expectations: Vec<StatedExpectation>,
    /// `None` if there is no such file.
    #[serde(skip)]
    pub file: Option<Text>,
}

fn in_settings(reason: yaml::Error) -> Error {
    Error::Yaml {
        path: SETTINGS.into(),
        reason,
    }
}

impl Settings {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let settings = yaml::from_bytes(bytes)
            .map_err(in_settings)?
            .unwrap_or_default();
        let file = yaml::decode(bytes.to_vec())
            .ok()
            .map(|(text, encoding)| Text { text, encoding });
        let settings = Self { file, ..settings };
        Ok(Self {
            expectations: settings.stated()?,
            ..settings
        })
    }

    fn tree(&self) -> Option<yaml::Node<'_>> {
        yaml::parse(&self.file.as_ref()?.text).ok().flatten()
    }

    fn stated(&self) -> Result<Vec<StatedExpectation>> {
        let root = self.expect.as_ref().and_then(|_| self.tree());
        let items = root
            .as_ref()
            .and_then(|root| root.get(EXPECT)?.items())
            .unwrap_or_default();
        let state = |(written, item): (&Written, &yaml::Node<'_>)| {
            let expectation = written
                .try_into()
                .map_err(|fault: &str| in_settings(yaml::Error::new(item.at, fault)))?;
            Ok(StatedExpectation {
                expectation,
                location: Location {
                    file: SETTINGS.into(),
                    at: item.at,
                },
            })
        };
        self.expect.iter().flatten().zip(items).map(state).collect()
    }

    /// An error about one of the values of a key.
    pub(super) fn fault(&self, key: &str, value: &str, message: String) -> Error {
        let root = self.tree();
        let place = root.as_ref().and_then(|root| root.get(key)).map(|node| {
            let mut found = node.entry(value).map(|entry| entry.key.at);
            node.walk(&mut |inner| {
                found = found.or((inner.text() == Some(value)).then_some(inner.at))
            });
            found.unwrap_or(node.at)
        });
        in_settings(yaml::Error::new(
            place.unwrap_or(yaml::Position::START),
            message,
        ))
    }

    pub fn silence(&self) -> Silence {
        let mut all = Silence::new();
        for (rule, names) in self.silence.iter().flat_map(|silenced| &silenced.0) {
            all.entry(*rule).or_default().extend(names.iter().cloned());
        }
        all
    }
}
