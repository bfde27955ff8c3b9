//! A module's descriptor, `hcm-module.yaml`.

use std::fmt;

use serde::Deserialize;
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, Deserializer, MapAccess, Visitor};

use crate::yaml::OneOrMany;

#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
pub struct Descriptor {
    #[serde(deserialize_with = "name_or_mapping")]
    pub group: OrderedName,
    #[serde(deserialize_with = "name_or_mapping")]
    pub project: OrderedName,
    #[serde(deserialize_with = "name_or_mapping")]
    pub module: OrderedName,
    pub site: Option<String>,
}

impl Descriptor {
    pub const PLATFORM_GROUP: &str = "hippo-cms";
}

/// The name of a group, project or module, with the names that it loads after.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OrderedName {
    name: String,
    #[serde(default)]
    after: OneOrMany,
}

impl OrderedName {
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn after(&self) -> &[String] {
        &self.after
    }
}

/// An untagged enum would do the same, but its error would name neither the wrong key nor its line.
fn name_or_mapping<'de, D: Deserializer<'de>>(deserializer: D) -> Result<OrderedName, D::Error> {
    deserializer.deserialize_any(NameOrMapping)
}

struct NameOrMapping;

impl<'de> Visitor<'de> for NameOrMapping {
    type Value = OrderedName;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a name, or a mapping with `name` and perhaps `after`")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<OrderedName, E> {
        Ok(OrderedName {
            name: name.to_owned(),
            after: OneOrMany::default(),
        })
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<OrderedName, A::Error> {
        OrderedName::deserialize(MapAccessDeserializer::new(map))
    }
}
