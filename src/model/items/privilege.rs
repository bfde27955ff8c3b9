//! The names of privileges, and the two aggregates that stand for several: `jcr:write` and `jcr:all`.

use std::collections::BTreeSet;

/// What `jcr:` stands for, in the expanded form of a name.
const JCR_NAMESPACE: &str = "{http://www.jcp.org/jcr/1.0}";
const AGGREGATE_ALL: &str = "jcr:all";
const AGGREGATE_WRITE: &str = "jcr:write";
pub const READ: &str = "jcr:read";
pub const MODIFY_PROPERTIES: &str = "jcr:modifyProperties";
pub const ADD_CHILD_NODES: &str = "jcr:addChildNodes";
pub const AUTHOR: &str = "hippo:author";
pub const EDITOR: &str = "hippo:editor";
pub const ADMIN: &str = "hippo:admin";
/// What `jcr:write` stands for.
pub const WRITE: [&str; 4] = [
    MODIFY_PROPERTIES,
    ADD_CHILD_NODES,
    "jcr:removeNode",
    "jcr:removeChildNodes",
];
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

/// The privileges that JCR defines, including the aggregates.
pub fn standard() -> impl Iterator<Item = &'static str> {
    [AGGREGATE_ALL, AGGREGATE_WRITE]
        .into_iter()
        .chain(WRITE)
        .chain(REST_OF_ALL)
}

/// What an aggregate stands for. Any other privilege stands for itself.
pub fn parts(privilege: &str) -> Vec<&str> {
    match in_prefixed_form(privilege) {
        AGGREGATE_WRITE => WRITE.to_vec(),
        AGGREGATE_ALL => WRITE.into_iter().chain(REST_OF_ALL).collect(),
        other => vec![other],
    }
}

/// A standard privilege may also be written with its namespace in full.
fn in_prefixed_form(privilege: &str) -> &str {
    let Some(local_name) = privilege.strip_prefix(JCR_NAMESPACE) else {
        return privilege;
    };
    standard()
        .find(|name| name.strip_prefix("jcr:") == Some(local_name))
        .unwrap_or(privilege)
}

/// These privileges, and each aggregate whose parts are all among them.
pub fn with_aggregates<'m>(privileges: &Privileges<'m>) -> Privileges<'m> {
    let mut all = privileges.clone();
    for aggregate in [AGGREGATE_WRITE, AGGREGATE_ALL] {
        if parts(aggregate)
            .iter()
            .all(|part| privileges.contains(part))
        {
            all.insert(aggregate);
        }
    }
    all
}

/// These privileges, with each complete aggregate in place of its parts.
pub fn condensed<'m>(privileges: &Privileges<'m>) -> Vec<&'m str> {
    let mut all = with_aggregates(privileges);
    if all.contains(AGGREGATE_ALL) {
        all.remove(AGGREGATE_WRITE);
        all.retain(|name| !WRITE.contains(name) && !REST_OF_ALL.contains(name));
    } else if all.contains(AGGREGATE_WRITE) {
        all.retain(|name| !WRITE.contains(name));
    }
    all.into_iter().collect()
}
