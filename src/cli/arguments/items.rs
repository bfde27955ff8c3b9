//! The verbs for users, groups, userroles and roles.

use clap::builder::BoolishValueParser;
use clap::{Args, Subcommand};

/// What every kind has.
#[derive(Debug, Subcommand)]
pub enum Common {
    /// List every {kind}
    List,
    /// Show everything about a {kind}
    Show {
        /// The {kind}
        name: String,
    },
    /// Rename a {kind}, and mend every reference to it
    Rename {
        /// The {kind}
        old: String,
        /// Its new name
        new: String,
    },
    /// Copy a {kind}; the copy of a user or group is listed wherever the original is
    Clone {
        /// The {kind} to copy
        original: String,
        /// The name of the copy
        name: String,
    },
    /// Delete {kind}s, and remove every reference to them
    Delete {
        /// The {kind}s
        #[arg(required = true, value_name = "NAME")]
        names: Vec<String>,
    },
}

#[derive(Debug, Args)]
pub struct Grant {
    /// The {kind}
    pub name: String,
    /// One or more userroles
    #[arg(required = true, value_name = "USERROLE")]
    pub userroles: Vec<String>,
}

#[derive(Debug, Args)]
pub struct UserFields {
    /// The first name; an empty text clears it
    #[arg(
        long,
        alias = "firstname",
        value_name = "TEXT",
        allow_hyphen_values = true
    )]
    pub first_name: Option<String>,
    /// The last name; an empty text clears it
    #[arg(
        long,
        alias = "lastname",
        value_name = "TEXT",
        allow_hyphen_values = true
    )]
    pub last_name: Option<String>,
    /// The email address; an empty text clears it
    #[arg(long, value_name = "ADDRESS")]
    pub email: Option<String>,
    /// Whether the user may log in: true or false
    #[arg(long, value_name = "BOOL", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    pub active: Option<bool>,
}

#[derive(Debug, Args)]
pub struct SystemFlag {
    /// Set or clear the system flag, which hides or protects it in the CMS; needs xm.system.admin
    #[arg(long, value_name = "BOOL", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    pub system: Option<bool>,
}

#[derive(Debug, Args)]
pub struct Described {
    /// The name of the {kind}
    pub name: String,
    /// What it is for; an empty text clears it
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub description: Option<String>,
}

#[derive(Debug, Subcommand)]
#[command(
    after_help = "Examples:\n  xmadmin user list --format csv\n  xmadmin --as admin user create jdoe --group editor\n  xmadmin --as admin user set jdoe --active false"
)]
pub enum UserCommand {
    #[command(flatten)]
    Common(Common),
    /// Create a user
    Create {
        /// The name to log in with
        name: String,
        #[command(flatten)]
        fields: UserFields,
        /// Make them a member of this group (repeatable)
        #[arg(long = "group", value_name = "GROUP")]
        groups: Vec<String>,
        /// Grant this userrole (repeatable)
        #[arg(long = "userrole", value_name = "USERROLE")]
        userroles: Vec<String>,
        /// Read a password from the first line of standard input
        #[arg(long)]
        password_stdin: bool,
    },
    /// Change a user's names or email, or whether they are active
    Set {
        /// The user
        name: String,
        #[command(flatten)]
        fields: UserFields,
        #[command(flatten)]
        flag: SystemFlag,
    },
    /// Set a user's password
    Passwd {
        /// The user
        name: String,
        /// Read it from the first line of standard input instead of asking
        #[arg(long)]
        password_stdin: bool,
    },
    /// Give userroles to a user
    Grant(Grant),
    /// Take userroles from a user
    Revoke(Grant),
    /// Make a user a member of groups
    Join {
        /// The user
        name: String,
        /// One or more groups
        #[arg(required = true, value_name = "GROUP")]
        groups: Vec<String>,
    },
    /// Take a user out of groups
    Leave {
        /// The user
        name: String,
        /// One or more groups
        #[arg(required = true, value_name = "GROUP")]
        groups: Vec<String>,
    },
    /// Show two users side by side
    Compare {
        /// The one {kind}
        left: String,
        /// The other
        right: String,
    },
}

#[derive(Debug, Args)]
pub struct Members {
    /// The group
    pub group: String,
    /// One or more users, or * for everyone
    #[arg(required = true, value_name = "USER")]
    pub users: Vec<String>,
}

#[derive(Debug, Subcommand)]
#[command(
    after_help = "Examples:\n  xmadmin group show editor\n  xmadmin --as admin group add-member editor jdoe\n  xmadmin --as admin group clone north-editors south-editors"
)]
pub enum GroupCommand {
    #[command(flatten)]
    Common(Common),
    /// Create a group
    Create {
        #[command(flatten)]
        group: Described,
        /// A member (repeatable)
        #[arg(long = "member", value_name = "USER")]
        members: Vec<String>,
        /// Grant this userrole (repeatable)
        #[arg(long = "userrole", value_name = "USERROLE")]
        userroles: Vec<String>,
    },
    /// Change a group's description or system flag
    Set {
        #[command(flatten)]
        group: Described,
        #[command(flatten)]
        flag: SystemFlag,
    },
    /// Give userroles to a group
    Grant(Grant),
    /// Take userroles from a group
    Revoke(Grant),
    /// Add members to a group
    AddMember(Members),
    /// Take members out of a group
    RemoveMember(Members),
    /// Show two groups side by side
    Compare {
        /// The one {kind}
        left: String,
        /// The other
        right: String,
    },
}

#[derive(Debug, Subcommand)]
#[command(
    after_help = "Examples:\n  xmadmin userrole graph xm.default-user.editor\n  xmadmin --as admin userrole create acme.news.editor --implies xm.cms.user"
)]
pub enum UserroleCommand {
    #[command(flatten)]
    Common(Common),
    /// Create a userrole
    Create {
        #[command(flatten)]
        userrole: Described,
        /// A userrole that it implies (repeatable)
        #[arg(long, value_name = "USERROLE")]
        implies: Vec<String>,
    },
    /// Change a userrole's description or system flag
    Set {
        #[command(flatten)]
        userrole: Described,
        #[command(flatten)]
        flag: SystemFlag,
    },
    /// Make a userrole imply others
    Grant(Grant),
    /// Stop a userrole from implying others
    Revoke(Grant),
    /// Print the implications as a Mermaid flowchart
    Graph {
        /// Only what this userrole implies, and what implies it
        name: Option<String>,
    },
}

#[derive(Debug, Subcommand)]
#[command(
    after_help = "Example:\n  xmadmin --as admin role create unlocker --privilege hippo:unlocker --implies readonly"
)]
pub enum RoleCommand {
    #[command(flatten)]
    Common(Common),
    /// Create a role
    Create {
        #[command(flatten)]
        role: Described,
        /// A privilege, such as jcr:read (repeatable)
        #[arg(long = "privilege", value_name = "PRIVILEGE")]
        privileges: Vec<String>,
        /// A role that it implies (repeatable)
        #[arg(long, value_name = "ROLE")]
        implies: Vec<String>,
    },
    /// Change a role's description, privileges or implied roles
    Set {
        #[command(flatten)]
        role: Described,
        /// Add a privilege (repeatable)
        #[arg(long, value_name = "PRIVILEGE")]
        add_privilege: Vec<String>,
        /// Remove a privilege (repeatable)
        #[arg(long, value_name = "PRIVILEGE")]
        remove_privilege: Vec<String>,
        /// Imply a role (repeatable)
        #[arg(long, value_name = "ROLE")]
        add_role: Vec<String>,
        /// Stop implying a role (repeatable)
        #[arg(long, value_name = "ROLE")]
        remove_role: Vec<String>,
        #[command(flatten)]
        flag: SystemFlag,
    },
}
