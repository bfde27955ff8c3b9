//! The JSON of `pending`.

use serde::Serialize;

#[derive(Serialize)]
pub struct PendingJson {
    /// By kind, and then by name.
    pub items: Vec<PendingItemJson>,
    /// What changes outside the items: the providers, and the userroles that the CMS's menus need.
    pub settings: Vec<PendingSettingJson>,
    /// How many removals from the YAML the release does not apply. Null if a screen is locked.
    pub removals_not_applied: Option<usize>,
    /// The kinds of item that the viewer may not see.
    pub hidden_kinds: Vec<&'static str>,
}

#[derive(Serialize)]
pub struct PendingItemJson {
    pub kind: &'static str,
    pub name: String,
    /// `created`, `deleted` or `changed`.
    pub change: &'static str,
    pub changes: Vec<PendingChangeJson>,
}

#[derive(Serialize)]
pub struct PendingSettingJson {
    pub setting: String,
    #[serde(flatten)]
    pub change: PendingChangeJson,
}

/// Both states, in words for people.
#[derive(Serialize)]
pub struct PendingChangeJson {
    pub now: String,
    pub at_release: String,
}
