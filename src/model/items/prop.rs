//! The names of the properties of brXM's security nodes.

pub const ACTIVE: &str = "hipposys:active";
pub const DESCRIPTION: &str = "hipposys:description";
pub const EMAIL: &str = "hipposys:email";
pub const EQUALS: &str = "hipposys:equals";
pub const FACET: &str = "hipposys:facet";
pub const FILTER: &str = "hipposys:filter";
pub const FIRST_NAME: &str = "hipposys:firstname";
pub const GROUPS: &str = "hipposys:groups";
pub const LAST_LOGIN: &str = "hipposys:lastlogin";
pub const LAST_NAME: &str = "hipposys:lastname";
pub const MEMBERS: &str = "hipposys:members";
pub const PASSKEY: &str = "hipposys:passkey";
pub const PASSWORD: &str = "hipposys:password";
pub const PASSWORD_MODIFIED: &str = "hipposys:passwordlastmodified";
pub const PREVIOUS_PASSWORDS: &str = "hipposys:previouspasswords";
pub const PRIVILEGES: &str = "hipposys:privileges";
pub const PROVIDER: &str = "hipposys:securityprovider";
pub const ROLE: &str = "hipposys:role";
pub const ROLES: &str = "hipposys:roles";
pub const SYSTEM: &str = "hipposys:system";
pub const TYPE: &str = "hipposys:type";
pub const USERROLE: &str = "hipposys:userrole";
pub const USERROLES: &str = "hipposys:userroles";
pub const USERS: &str = "hipposys:users";
pub const VALUE: &str = "hipposys:value";

/// A property's name as people say it.
pub fn short(name: &str) -> &str {
    name.strip_prefix("hipposys:").unwrap_or(name)
}
