//! Tells from its bytes whether a source needs parsing, and whether a fault in it spoils the answers.

use std::sync::LazyLock;

use memchr::memmem::Finder;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relevance {
    /// Nothing in it can reach a security node.
    None,
    /// Only parsing can tell.
    Possible,
    Certain,
}

/// Starts of names, each with the ways of going on that make a source's bearing certain.
const CERTAIN: [(&str, &[&str]); 3] = [
    (
        "hippo:",
        &["users", "groups", "userroles", "roles", "security"],
    ),
    (":domains", &[""]),
    (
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
];

/// An amendment below a federated folder of any name, the removal of an ancestor or a feature gate,
/// password settings, a prefix that is registered, and the escapes with which any of these could be spelt.
const POSSIBLE: [(&str, &[&str]); 5] = [
    ("namespace", &[":", " :", "':", "\":"]),
    ("hipposys:", &[""]),
    (".meta:", &["delete", "category"]),
    ("passwordValidationService", &[""]),
    (
        "\\",
        &["x", "u", "U", "\n", "\r", "\u{85}", "\u{2028}", "\u{2029}"],
    ),
];

type Markers = Vec<(Finder<'static>, &'static [&'static str])>;

static MARKERS: LazyLock<[Markers; 2]> = LazyLock::new(|| {
    [&CERTAIN[..], &POSSIBLE].map(|markers| {
        markers
            .iter()
            .map(|(start, rests)| (Finder::new(start), *rests))
            .collect()
    })
});

impl Relevance {
    pub fn of(text: &[u8]) -> Self {
        let has_any = |markers: &Markers| {
            markers.iter().any(|(start, rests)| {
                let mut afterwards = start
                    .find_iter(text)
                    .map(|at| &text[at + start.needle().len()..]);
                afterwards.any(|after| rests.iter().any(|rest| after.starts_with(rest.as_bytes())))
            })
        };
        if has_any(&MARKERS[0]) {
            return Self::Certain;
        }
        let relevance = if has_any(&MARKERS[1]) {
            Self::Possible
        } else {
            Self::None
        };
        // Without a single node it may be empty, which is fatal.
        let has_node = |line: &[u8]| {
            line.iter()
                .take_while(|byte| **byte != b'#')
                .any(|byte| *byte == b'/')
        };
        if text.split(|byte| *byte == b'\n').any(has_node) {
            relevance
        } else {
            Self::Possible
        }
    }
}

/// Where this is false the bytes may stand for anything, as those do that a git filter has encrypted.
pub fn looks_like_source(text: &[u8]) -> bool {
    memchr::memmem::find(text, b"definitions").is_some()
}
