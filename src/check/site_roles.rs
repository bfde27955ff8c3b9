//! The roles that a site asks of its visitors, and how brXM makes those from their userroles.

use std::collections::{BTreeMap, BTreeSet};

use crate::hcm::Location;

#[derive(Debug, Default)]
pub struct SiteRoles {
    pub in_hst_roles: Vec<RequiredRole>,
    pub in_web_xml: BTreeSet<String>,
    /// `None` if the site's webapp is not in the checkout, or may get its roles in another way.
    pub mapping: Option<RoleMapping>,
}

/// One value of `hst:roles`.
#[derive(Debug)]
pub struct RequiredRole {
    pub name: String,
    pub location: Location,
}

/// The settings of brXM's `RepositoryAuthenticationProvider`.
#[derive(Debug)]
pub struct RoleMapping {
    /// Nobody can log in to the site without this userrole.
    pub(super) required_userrole: String,
    excluded_prefixes: Vec<String>,
    included_prefix: String,
    strips_included_prefix: bool,
    role_prefix: String,
    /// Everyone who logs in has this role.
    pub(super) default_role: String,
}

impl RoleMapping {
    /// How the key of each of these settings starts.
    pub const KEY_PREFIX: &str = "security.authentication.";

    /// A setting that the site's `hst-config.properties` lacks has brXM's default.
    pub fn new(properties: &BTreeMap<String, String>) -> Self {
        let setting = |key: &str, default: &str| {
            let value = properties.get(&format!("{}{key}", Self::KEY_PREFIX));
            value.map_or(default, String::as_str).to_owned()
        };
        let delimiter = setting("excluded.userrole.prefixes.delimiter", ",");
        let mut excluded_prefixes = Vec::new();
        for prefix in setting("excluded.userrole.prefixes", "xm.").split(&delimiter) {
            if !prefix.trim().is_empty() {
                excluded_prefixes.push(prefix.trim().to_owned());
            }
        }
        let strips = setting("strip.included.userrole.prefix", "true").to_lowercase();
        Self {
            required_userrole: setting("required.userrole", ""),
            excluded_prefixes,
            included_prefix: setting("included.userrole.prefix", "xm."),
            strips_included_prefix: ["true", "on", "yes", "1"].contains(&strips.as_str()),
            role_prefix: setting("role.prefix", ""),
            default_role: setting("default.role", "everybody"),
        }
    }

    /// The name that a userrole must have to supply this role. `None` if the prefixes let no userrole do so.
    pub(super) fn userrole_for(&self, role: &str) -> Option<String> {
        let mut userrole = role.strip_prefix(&self.role_prefix)?.to_owned();
        if self.strips_included_prefix {
            userrole.insert_str(0, &self.included_prefix);
        }
        let mut excluded = self.excluded_prefixes.iter();
        let is_excluded = excluded.any(|prefix| userrole.starts_with(prefix));
        (userrole.starts_with(&self.included_prefix) && !is_excluded).then_some(userrole)
    }
}
