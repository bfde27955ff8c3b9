//! What `user list` and `group list` add to the keys that every item has.

use serde::Serialize;

use super::items::ItemJson;

#[derive(Serialize)]
pub struct ListedUserJson {
    #[serde(flatten)]
    pub item: ItemJson,
    /// With the groups that list `*`. Null if the Groups screen is locked.
    pub groups: Option<Vec<String>>,
    /// Those that the user lists. Null if the Userroles screen is locked.
    pub userroles: Option<Vec<String>>,
    pub provider: String,
    /// Whether the next release changes the user.
    pub pending: bool,
    /// RFC 3339, in UTC.
    pub last_login: Option<String>,
}

#[derive(Serialize)]
pub struct ListedItemJson {
    #[serde(flatten)]
    pub item: ItemJson,
    /// Only for a group, and only if the Users screen is open.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub members: Option<Vec<String>>,
}
