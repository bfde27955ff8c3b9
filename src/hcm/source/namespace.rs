//! The prefixes that a source registers under `namespace:`, each perhaps with a file of node types.

use crate::hcm::{Name, Origin, SourceId, key};
use crate::yaml::{MapEntry, YamlNode};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Namespace {
    pub prefix: Name,
    /// The path as it is written: from the source's folder, or with a leading slash from the module's `hcm-config`.
    pub cnd: Option<String>,
    /// Where the `cnd` is written, or else the prefix.
    pub origin: Origin,
}

impl Namespace {
    pub(super) fn all_in(source: SourceId, root: &YamlNode<'_>) -> Vec<Self> {
        let entries = root
            .get(key::DEFINITIONS)
            .and_then(|definitions| definitions.get(key::NAMESPACE)?.entries())
            .unwrap_or_default();
        entries
            .iter()
            .map(|entry| Self::read(source, entry))
            .collect()
    }

    fn read(source: SourceId, entry: &MapEntry<'_>) -> Self {
        let cnd = entry.value.get("cnd");
        Self {
            prefix: entry.name().into(),
            cnd: cnd.and_then(YamlNode::text).map(str::to_owned),
            origin: Origin {
                source,
                at: cnd.unwrap_or(&entry.key).at,
            },
        }
    }
}
