//! The JSON of `why`, `who` and `compare`.

use serde::Serialize;

use super::history::LinkAddedJson;

#[derive(Serialize)]
pub struct WhyJson {
    pub granted: bool,
    /// The shortest chain from each direct grant. Each starts with the user and ends with the userrole.
    pub chains: Vec<Vec<ChainLinkJson>>,
    /// Left out if the userrole is granted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub would_give: Option<WouldGiveJson>,
}

#[derive(Serialize)]
pub struct ChainLinkJson {
    pub kind: &'static str,
    pub name: String,
    pub source: Option<String>,
    /// Left out without `--history` and on the first link. It is null for a link that the
    /// project's own sources do not make.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub added: Option<Option<LinkAddedJson>>,
}

/// The groups and userroles, any one of which would give the userrole.
#[derive(Serialize)]
pub struct WouldGiveJson {
    pub groups: Vec<String>,
    pub userroles: Vec<String>,
}

#[derive(Serialize)]
pub struct WhoJson {
    pub users: Vec<String>,
    pub groups: Vec<String>,
    /// The members of those groups who are not defined here, but may exist on the server.
    pub undefined_members: Vec<String>,
}

/// Two users or two groups. A comparison is left out if its screen is locked.
#[derive(Serialize)]
pub struct CompareJson {
    pub left: String,
    pub right: String,
    /// For users only.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub groups: Option<SetComparisonJson>,
    /// For groups only.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub members: Option<SetComparisonJson>,
    /// The effective ones.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub userroles: Option<SetComparisonJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub permissions: Option<SetComparisonJson>,
}

#[derive(Serialize)]
pub struct SetComparisonJson {
    pub left_only: Vec<String>,
    pub right_only: Vec<String>,
    pub both: Vec<String>,
}
