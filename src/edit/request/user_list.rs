//! The columns of the file that `user import` reads.

use crate::spreadsheet::{Column, Layout};

/// Beside a username, "Name" is the full name.
pub const NAME: Column = Column::new(
    "name",
    &[
        "username",
        "user",
        "login",
        "loginname",
        "logonname",
        "userlogin",
        "accountname",
        "samaccountname",
    ],
)
.or_else(&["name", "userid", "loginid", "uid", "account"]);
pub const FIRST_NAME: Column = Column::new(
    "first_name",
    &["firstname", "givenname", "forename", "first"],
);
pub const LAST_NAME: Column = Column::new(
    "last_name",
    &["lastname", "surname", "familyname", "last", "sn"],
);
pub const EMAIL: Column = Column::new(
    "email",
    &["email", "emailaddress", "mail", "mailaddress", "workemail"],
);
pub const ACTIVE: Column =
    Column::new("active", &["active", "isactive", "enabled"]).or_else(&["status"]);
pub const GROUPS: Column = Column::new(
    "groups",
    &["groups", "group", "usergroups", "memberof", "memberships"],
);
pub const USERROLES: Column =
    Column::new("userroles", &["userroles", "userrole"]).or_else(&["roles"]);
pub const LIKE: Column = Column::new(
    "like",
    &["like", "accesslike", "sameas", "copyfrom", "likeuser"],
);

pub const LAYOUT: Layout = Layout {
    required: &[NAME],
    optional: &[
        FIRST_NAME, LAST_NAME, EMAIL, ACTIVE, GROUPS, USERROLES, LIKE,
    ],
    // The other columns of `user list --format csv`.
    ignored: &[
        "system",
        "external",
        "ships",
        "effectiveuserroles",
        "provider",
        "pending",
        "lastlogin",
    ],
    invites_remarks: false,
};
