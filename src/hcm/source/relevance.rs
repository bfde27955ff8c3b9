//! Tells from its bytes whether a source can bear on security, so that most files of a project need no parsing.

use std::sync::LazyLock;

use memchr::memmem::{self, Finder};

use crate::yaml;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum SecurityRelevance {
    /// Nothing in the source can reach a security node.
    None,
    /// Only parsing can tell.
    Possible,
    Certain,
}

/// Some texts to search for that start alike, and so share one search.
struct Marker {
    start: Finder<'static>,
    endings: &'static [&'static str],
}

impl Marker {
    fn new(start: &'static str, endings: &'static [&'static str]) -> Self {
        Self {
            start: Finder::new(start),
            endings,
        }
    }

    fn is_in(&self, text: &[u8]) -> bool {
        for offset in self.start.find_iter(text) {
            let rest = &text[offset + self.start.needle().len()..];
            if self
                .endings
                .iter()
                .any(|ending| rest.starts_with(ending.as_bytes()))
            {
                return true;
            }
        }
        false
    }
}

static CERTAIN: LazyLock<[Marker; 3]> = LazyLock::new(|| {
    [
        Marker::new(
            "hippo:",
            &["users", "groups", "userroles", "roles", "security"],
        ),
        Marker::new(":domains", &[""]),
        Marker::new(
            "hipposys:",
            &[
                "user",
                "group",
                "role",
                "domain",
                "authrole",
                "facetrule",
                "members",
                "external",
                "federateddomain",
            ],
        ),
    ]
});

static POSSIBLE: LazyLock<[Marker; 4]> = LazyLock::new(|| {
    [
        // It may register a prefix that a facet rule uses.
        Marker::new("namespace", &[":", " :", "':", "\":"]),
        // It may amend a domain in a federated folder of any name.
        Marker::new("hipposys:", &[""]),
        // It may remove a feature of the CMS, or an ancestor of a security node.
        Marker::new(".meta:", &["delete", "category"]),
        Marker::new("passwordValidationService", &[""]),
    ]
});

impl SecurityRelevance {
    pub fn of(text: &[u8]) -> Self {
        if Self::is_certain(text) {
            return Self::Certain;
        }
        // Escapes could spell any marker, and a source without a node may be empty, which stops brXM.
        if POSSIBLE.iter().any(|marker| marker.is_in(text))
            || yaml::may_have_escapes(text)
            || !has_node_key(text)
        {
            return Self::Possible;
        }
        Self::None
    }

    pub fn is_certain(text: &[u8]) -> bool {
        CERTAIN.iter().any(|marker| marker.is_in(text))
    }
}

/// Whether the name of a node, a property or a node type is one of brXM's security model.
pub fn is_security_name(name: &str) -> bool {
    SecurityRelevance::is_certain(name.as_bytes())
}

/// Whether some line has a slash ahead of any comment.
fn has_node_key(text: &[u8]) -> bool {
    text.split(|byte| *byte == b'\n')
        .any(|line| line.iter().find(|byte| b"#/".contains(byte)) == Some(&b'/'))
}

/// Where this is false the bytes may stand for anything, like those of a file that a git filter has encrypted.
pub fn looks_like_source(text: &[u8]) -> bool {
    memmem::find(text, b"definitions").is_some()
}
