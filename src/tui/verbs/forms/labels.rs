//! The labels of fields, and the property that each stands for.

use crate::model::prop;

pub const ACTIVE: &str = "Active";
pub const DESCRIPTION: &str = "Description";
pub const EMAIL: &str = "Email";
pub const EQUALS: &str = "Equals";
pub const FACET: &str = "Facet";
pub const FILTER: &str = "Filter";
pub const FIRST_NAME: &str = "First name";
pub const GROUPS: &str = "Groups";
pub const IMPLIED_ROLES: &str = "Implied roles";
pub const IMPLIES: &str = "Implies";
pub const LAST_NAME: &str = "Last name";
pub const MEMBERS: &str = "Members";
pub const NAME: &str = "Name";
pub const PRIVILEGES: &str = "Privileges";
pub const PROPERTY: &str = "Property";
pub const ROLE: &str = "Role";
pub const SYSTEM: &str = "System";
pub const TYPE: &str = "Type";
pub const USERROLE: &str = "Userrole";
pub const USERROLES: &str = "Userroles";
pub const USERS: &str = "Users";
pub const VALUE: &str = "Value";

/// The texts of a user, by label and property.
pub const USER_TEXTS: [(&str, &str); 3] = [
    (FIRST_NAME, prop::FIRST_NAME),
    (LAST_NAME, prop::LAST_NAME),
    (EMAIL, prop::EMAIL),
];
