//! What `can` and `who-can` print.

use serde::Serialize;

use super::values::OrderedMap;

#[derive(Serialize)]
pub struct CanJson {
    pub action: &'static str,
    pub path: String,
    /// The folder to move or copy to.
    pub to: Option<String>,
    /// Null if it depends on something that is not known.
    pub allowed: Option<bool>,
    /// Sentences. For a no, the first names the first thing that is missing.
    pub reasons: Vec<String>,
    /// Each document type with its own answer, if that differs. `*` stands for all other types.
    pub types: OrderedMap<Option<bool>>,
    /// The groups to join, the one that gives least besides coming first.
    pub remedies: Vec<RemedyJson>,
    /// Those that take something else, or more, than joining a group.
    pub other_remedies: Vec<RemedyJson>,
    /// Sentences on what the answer assumes.
    pub caveats: Vec<String>,
}

#[derive(Serialize)]
pub struct RemedyJson {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub join: Option<String>,
    pub also_gains: Vec<String>,
    /// To be run in this order.
    pub commands: Vec<String>,
    /// Whether the viewer may run them. Null without a viewer.
    pub permitted: Option<bool>,
    /// The users who have the userroles that the commands need, unless the viewer may run them.
    pub ask: Vec<String>,
}

#[derive(Serialize)]
pub struct AllActionsJson {
    pub path: String,
    /// Null for an action that depends on something that is not known.
    pub actions: OrderedMap<Option<bool>>,
    pub caveats: Vec<String>,
}

#[derive(Serialize)]
pub struct WhoCanJson {
    pub action: &'static str,
    pub path: String,
    pub to: Option<String>,
    #[serde(flatten)]
    pub allowed: UsersAndGroupsJson,
    pub conditional: UsersAndGroupsJson,
    /// They have the role, and cannot log in or lack the Content menu.
    pub kept_out: UsersAndGroupsJson,
    pub caveats: Vec<String>,
}

#[derive(Serialize, Default)]
pub struct UsersAndGroupsJson {
    pub users: Vec<String>,
    pub groups: Vec<String>,
}
