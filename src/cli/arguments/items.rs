//! The verbs for users, groups, userroles and roles.

use clap::builder::BoolishValueParser;
use clap::{Args, Subcommand};

/// What every kind has.
#[derive(Debug, Subcommand)]
pub enum Common {
    /// List them all
    List,
    /// Show everything about one
    Show { name: String },
    /// Rename one, and mend every reference to it
    Rename { old: String, new: String },
    /// Copy one; a user or group with every membership and authrole that names it
    Clone { original: String, name: String },
    /// Delete, and remove every reference
    Delete {
        #[arg(required = true, value_name = "NAME")]
        names: Vec<String>,
    },
}

#[derive(Debug, Args)]
pub struct Grant {
    pub name: String,
    #[arg(required = true, value_name = "USERROLE")]
    pub userroles: Vec<String>,
}

#[derive(Debug, Args)]
pub struct UserFields {
    /// An empty text clears it
    #[arg(long, alias = "firstname", value_name = "TEXT", allow_hyphen_values = true)]
    pub first_name: Option<String>,
    /// An empty text clears it
    #[arg(long, alias = "lastname", value_name = "TEXT", allow_hyphen_values = true)]
    pub last_name: Option<String>,
    /// An empty text clears it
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
    pub name: String,
    /// An empty text clears it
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
        name: String,
        #[command(flatten)]
        fields: UserFields,
        #[command(flatten)]
        flag: SystemFlag,
    },
    /// Set a user's password
    Passwd {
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
        name: String,
        #[arg(required = true, value_name = "GROUP")]
        groups: Vec<String>,
    },
    /// Take a user out of groups
    Leave {
        name: String,
        #[arg(required = true, value_name = "GROUP")]
        groups: Vec<String>,
    },
    /// Show two users side by side
    Compare { left: String, right: String },
}

#[derive(Debug, Args)]
pub struct Members {
    pub group: String,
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
    Compare { left: String, right: String },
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
