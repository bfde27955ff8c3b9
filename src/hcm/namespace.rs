//! The prefixes that a source registers, each perhaps with a file of node types.

use super::{Name, Origin, SourceId, key};
use crate::yaml::{Entry, Node};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Namespace {
    pub prefix: Name,
    /// As written: from the source's folder, or with a leading slash from the module's `hcm-config`.
    pub cnd: Option<String>,
    /// Of the `cnd` if there is one, else of the prefix.
    pub origin: Origin,
}

impl Namespace {
    pub(super) fn all_in(source: SourceId, root: &Node<'_>) -> Vec<Self> {
        let read = |entry: &Entry<'_>| {
            let cnd = entry.value.get("cnd");
            Self {
                prefix: entry.name().into(),
                cnd: cnd.and_then(Node::text).map(str::to_owned),
                origin: Origin {
                    source,
                    at: cnd.unwrap_or(&entry.key).at,
                },
            }
        };
        let entries = root
            .get(key::DEFINITIONS)
            .and_then(|definitions| definitions.get("namespace")?.entries());
        entries.unwrap_or_default().iter().map(read).collect()
    }
}
