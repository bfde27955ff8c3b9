//! The JSON of `list`, `show`, `export` and `userrole graph`.

use std::collections::BTreeMap;

use serde::Serialize;

use super::pending::PendingChangeJson;
use super::values::OrderedMap;

/// A user, group, userrole, role or domain, as `list` gives it.
#[derive(Serialize)]
pub struct ItemJson {
    pub name: String,
    /// The path of its node in the repository.
    pub path: String,
    pub source: Option<String>,
    /// Whether it has `hipposys:system`.
    pub system: bool,
    /// Whether a dependency that is not loaded creates it.
    pub partly_known: bool,
    /// Whether a module that goes to production defines it.
    pub ships: bool,
    #[serde(flatten)]
    pub profile: ProfileJson,
}

/// The keys of an item that depend on its kind.
#[derive(Serialize)]
#[serde(untagged)]
pub enum ProfileJson {
    User {
        first_name: Option<String>,
        last_name: Option<String>,
        email: Option<String>,
        active: bool,
        external: bool,
    },
    Group {
        description: Option<String>,
        external: bool,
    },
    /// A userrole, role or domain.
    Other { description: Option<String> },
}

/// An item as `show` gives it.
#[derive(Serialize)]
pub struct ItemDetailJson {
    #[serde(flatten)]
    pub item: ItemJson,
    #[serde(flatten)]
    pub relations: Option<RelationsJson>,
    /// Whether the next release changes it on the server, or the groups or access that it has.
    pub pending: bool,
    pub pending_changes: Vec<PendingChangeJson>,
}

/// What `show` adds for each kind. `userroles` has those that the item lists itself, and
/// `effective_userroles` also those that come through groups and implications.
#[derive(Serialize)]
#[serde(untagged)]
pub enum RelationsJson {
    User {
        groups: Vec<String>,
        userroles: Vec<String>,
        effective_userroles: Vec<String>,
        permissions: Vec<PermissionJson>,
        can_log_in: LoginJson,
        provider: String,
        /// In RFC 3339 and UTC. Null where no login is known.
        last_login: Option<String>,
    },
    Group {
        members: Vec<String>,
        userroles: Vec<String>,
        effective_userroles: Vec<String>,
        permissions: Vec<PermissionJson>,
    },
    Userrole {
        userroles: Vec<String>,
        effective_userroles: Vec<String>,
        /// The userroles that list this one.
        implied_by: Vec<String>,
        permissions: Vec<PermissionJson>,
    },
    Role {
        privileges: Vec<String>,
        roles: Vec<String>,
        /// With those of the implied roles, and with the aggregates that they add up to.
        effective_privileges: Vec<String>,
    },
    Domain {
        federated: bool,
        /// Why brXM ignores the whole domain, if it does.
        ignored_because: Option<&'static str>,
        rules: Vec<DomainRuleJson>,
        authroles: Vec<AuthroleJson>,
    },
}

/// A role that an authrole gives in its domain.
#[derive(Serialize)]
pub struct PermissionJson {
    pub domain: String,
    pub authrole: String,
    pub role: String,
}

/// Whether a user can log in to each of brXM's two applications.
#[derive(Serialize)]
pub struct LoginJson {
    pub cms: bool,
    pub console: bool,
    /// The name of the provider that has the last word, as with single sign-on or LDAP. The key is
    /// left out where the stored password decides, and where the answer is no.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decided_by_provider: Option<String>,
}

#[derive(Serialize)]
pub struct DomainRuleJson {
    pub name: String,
    /// All its facet rules, in words.
    pub condition: String,
    pub facets: Vec<FacetRuleJson>,
}

/// The `hipposys:` properties of a facet rule.
#[derive(Serialize)]
pub struct FacetRuleJson {
    pub name: String,
    pub facet: String,
    pub value: String,
    #[serde(rename = "type")]
    pub value_type: String,
    pub equals: bool,
    pub filter: bool,
}

/// The `hipposys:` properties of an authrole.
#[derive(Serialize)]
pub struct AuthroleJson {
    pub name: String,
    pub role: Option<String>,
    pub userrole: Option<String>,
    pub groups: Vec<String>,
    pub users: Vec<String>,
}

/// `export`: the merged security nodes.
#[derive(Serialize)]
pub struct ExportJson {
    /// `yaml`, `now` or `after_release`.
    pub view: &'static str,
    /// In load order.
    pub modules: Vec<String>,
    /// The properties of each node, by its path. Secrets are left out.
    pub nodes: BTreeMap<String, OrderedMap<serde_json::Value>>,
    /// The nodes that a missing dependency creates. Their type is inferred.
    pub partly_known: Vec<String>,
}

/// `userrole graph`.
#[derive(Serialize)]
pub struct MermaidJson {
    /// The text of the flowchart.
    pub mermaid: String,
}
