//! Tells from its bytes whether a source needs parsing, and whether a fault in it spoils the answers.

use std::sync::LazyLock;

use aho_corasick::{AhoCorasick, MatchKind};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relevance {
    /// Nothing in it can reach a security node.
    None,
    /// Only parsing can tell.
    Possible,
    Certain,
}

const CERTAIN: &[&str] = &[
    "hippo:users",
    "hippo:groups",
    "hippo:userroles",
    "hippo:roles",
    "hippo:security",
    ":domains",
    "hipposys:user",
    "hipposys:group",
    "hipposys:role",
    "hipposys:domain",
    "hipposys:authrole",
    "hipposys:facetrule",
    "hipposys:members",
    "hipposys:external",
    "hipposys:federateddomainfolder",
];

/// An amendment below a federated folder of any name, the removal of an ancestor or a feature gate,
/// password settings, and the escapes with which any of these could be spelt.
const POSSIBLE: &[&str] =
    &["hipposys:", ".meta:delete", ".meta:category", "passwordValidationService", "\\x", "\\u", "\\U", "\\\n", "\\\r"];

static MARKERS: LazyLock<AhoCorasick> = LazyLock::new(|| {
    let mut builder = AhoCorasick::builder();
    builder.match_kind(MatchKind::LeftmostFirst).build(CERTAIN.iter().chain(POSSIBLE)).expect("the markers are few")
});

pub fn of_text(text: &[u8]) -> Relevance {
    let mut relevance = Relevance::None;
    for found in MARKERS.find_iter(text) {
        if found.pattern().as_usize() < CERTAIN.len() {
            return Relevance::Certain;
        }
        relevance = Relevance::Possible;
    }
    // Without a single node it may be empty, which is fatal.
    let has_node = |line: &[u8]| line.iter().take_while(|byte| **byte != b'#').any(|byte| *byte == b'/');
    if text.split(|byte| *byte == b'\n').any(has_node) { relevance } else { Relevance::Possible }
}
