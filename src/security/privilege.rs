//! The privileges that roles carry.

use std::collections::BTreeSet;

use super::{Model, prop};

pub const READ: &str = "jcr:read";
/// What `jcr:write` stands for.
pub const WRITE: [&str; 4] = ["jcr:modifyProperties", "jcr:addChildNodes", "jcr:removeNode", "jcr:removeChildNodes"];
/// What `jcr:all` stands for besides `jcr:write`.
const REST_OF_ALL: [&str; 8] = [
    READ,
    "jcr:readAccessControl",
    "jcr:modifyAccessControl",
    "jcr:lockManagement",
    "jcr:versionManagement",
    "jcr:nodeTypeManagement",
    "jcr:retentionManagement",
    "jcr:lifecycleManagement",
];

pub type Privileges<'m> = BTreeSet<&'m str>;

pub fn standard() -> impl Iterator<Item = &'static str> {
    ["jcr:all", "jcr:write"].into_iter().chain(WRITE).chain(REST_OF_ALL)
}

/// What an aggregate stands for; any other privilege stands for itself.
pub fn parts(privilege: &str) -> Vec<&str> {
    match privilege {
        "jcr:write" => WRITE.to_vec(),
        "jcr:all" => WRITE.into_iter().chain(REST_OF_ALL).collect(),
        other => vec![other],
    }
}

/// With the name of each aggregate whose parts are all there.
pub fn with_aggregates<'m>(privileges: &Privileges<'m>) -> Privileges<'m> {
    let whole = |aggregate: &&str| parts(aggregate).iter().all(|part| privileges.contains(part));
    privileges.iter().copied().chain(["jcr:write", "jcr:all"].into_iter().filter(whole)).collect()
}

/// With each aggregate in place of its parts.
pub fn condensed<'m>(privileges: &Privileges<'m>) -> Vec<&'m str> {
    let mut all = with_aggregates(privileges);
    if all.contains("jcr:all") {
        all.retain(|privilege| *privilege == "jcr:all" || !standard().any(|standard| standard == *privilege));
    } else if all.contains("jcr:write") {
        all.retain(|privilege| !WRITE.contains(privilege));
    }
    all.into_iter().collect()
}

impl Model {
    /// A role and those that it implies.
    pub fn resolved_roles(&self, role: &str) -> impl Iterator<Item = &super::Item> + use<'_> {
        self.role_implications.closure(self.roles.position(role)).into_ones().map(|position| &self.roles[position])
    }

    /// All that a role gives, with aggregates taken apart.
    pub fn privileges_of(&self, role: &str) -> Privileges<'_> {
        self.resolved_roles(role).flat_map(|role| role.names(prop::PRIVILEGES)).flat_map(parts).collect()
    }
}
