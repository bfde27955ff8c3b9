//! The JSON of `access` and `reach`.
//!
//! `granted` lists the privileges that are certain, and `conditional` those that depend on facts
//! of the node that are not known. `level` sums up the certain ones, such as `editor`.

use serde::Serialize;

/// What one user or group may do at a path.
#[derive(Serialize)]
pub struct AccessJson {
    pub path: String,
    pub level: &'static str,
    pub granted: Vec<String>,
    pub conditional: Vec<String>,
    /// The roles that apply but that no loaded module defines.
    pub unknown_roles: Vec<String>,
    pub caveats: Vec<String>,
    pub grants: Vec<GrantJson>,
    /// The authroles that list the name in a form that brXM does not match.
    pub not_bound: Vec<GrantJson>,
    /// Left out without `--content`, and null if the checkout has no such node.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub node: Option<Option<ContentNodeJson>>,
}

/// Who may do what at a path.
#[derive(Serialize)]
pub struct AccessOfEveryoneJson {
    pub path: String,
    pub grants: Vec<GrantJson>,
    /// Those with the most privileges come first, and those with none are left out.
    pub groups: Vec<HolderAccessJson>,
    pub users: Vec<HolderAccessJson>,
    /// As in [`AccessJson`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub node: Option<Option<ContentNodeJson>>,
}

#[derive(Serialize)]
pub struct HolderAccessJson {
    pub name: String,
    pub level: &'static str,
    pub granted: Vec<String>,
    pub conditional: Vec<String>,
}

/// One authrole whose domain covers the path.
#[derive(Serialize)]
pub struct GrantJson {
    pub domain: String,
    /// The domain rule that matches.
    pub rule: Option<String>,
    pub authrole: String,
    pub role: String,
    pub privileges: Vec<String>,
    /// What must be true of the node, in words. The grant is certain if there are none.
    pub conditions: Vec<String>,
    /// Whether this is only the read access that brXM gives to the ancestors of a rule's path.
    pub implicit: bool,
    /// The entry of the authrole that binds the user or group who is asked about.
    pub through: Option<PrincipalJson>,
    /// With `groups` and `users`, all that the authrole names.
    pub userrole: Option<String>,
    pub groups: Vec<String>,
    pub users: Vec<String>,
    pub source: Option<String>,
    /// The facet rules of `rule`.
    pub facets: Vec<FacetSourceJson>,
}

#[derive(Serialize)]
pub struct PrincipalJson {
    pub kind: &'static str,
    pub name: String,
}

#[derive(Serialize)]
pub struct FacetSourceJson {
    pub name: String,
    pub source: Option<String>,
}

#[derive(Serialize)]
pub struct ContentNodeJson {
    #[serde(rename = "type")]
    pub primary_type: Option<String>,
    pub source: Option<String>,
}

/// A path at which the privileges differ from those at its parent.
#[derive(Serialize)]
pub struct ReachJson {
    pub path: String,
    pub granted: Vec<String>,
    pub conditional: Vec<String>,
    /// False if only a rule names the path.
    pub known: bool,
    /// The folders and documents from this path down to the next entry, at which the actions change.
    pub actions: Vec<FolderActionsJson>,
}

/// What someone can do in a folder or with a document, by the names that `can` takes.
#[derive(Serialize)]
pub struct FolderActionsJson {
    pub path: String,
    pub can: Vec<&'static str>,
    /// The actions that depend on something that is not known, such as the document's type.
    pub conditional: Vec<&'static str>,
    /// Whether they can change the documents or images without a workflow. Null if that depends.
    pub writes_directly: Option<bool>,
}
