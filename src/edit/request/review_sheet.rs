//! The columns of the review sheet that `recertify --apply` reads.

use crate::spreadsheet::{Column, Layout};

pub const USER: Column = Column::new("user", &["user", "username"]).or_else(&[
    "login",
    "loginname",
    "userid",
    "account",
]);
pub const KIND: Column = Column::new("kind", &["kind"]).or_else(&["type", "granttype"]);
pub const GRANT: Column =
    Column::new("grant", &["grant"]).or_else(&["access", "entitlement", "permission"]);
pub const DECISION: Column = Column::new("decision", &["decision"]).or_else(&[
    "decisions",
    "verdict",
    "action",
    "keepremove",
    "keeporremove",
]);

pub const LAYOUT: Layout = Layout {
    required: &[USER, KIND, GRANT, DECISION],
    optional: &[],
    ignored: &["name", "email", "lastlogin", "allows", "comment"],
    invites_remarks: true,
};
