//! The userroles to which brXM itself gives a meaning, and its convention for naming others.

pub const CMS_USER: &str = "xm.cms.user";
pub const CONSOLE_USER: &str = "xm.console.user";
pub const USER_ADMIN: &str = "xm.security.user-admin";
pub const APPLICATION_ADMIN: &str = "xm.security.application-admin";
pub const SYSTEM_ADMIN: &str = "xm.system.admin";
pub const ADMINISTRATIVE: [&str; 4] = [
    USER_ADMIN,
    APPLICATION_ADMIN,
    SYSTEM_ADMIN,
    "xm.repository.admin",
];

/// What is unconventional about a name for a project's own userrole.
pub fn naming_objection(name: &str) -> Option<String> {
    if name.starts_with("xm.") {
        return Some(format!(
            "{name} takes the prefix xm., which is the vendor's"
        ));
    }
    let parts: Vec<_> = name.split('.').collect();
    if parts.len() < 3 || parts.contains(&"") || name.contains(' ') {
        return Some(format!(
            "{name} does not follow the convention <prefix>.<feature>.<function>"
        ));
    }
    None
}
