//! `xmadmin role`: lists, shows and changes roles.

use anyhow::Result;
use clap::Subcommand;

use super::common::{self, CommonVerb, NameAndDescription, SystemFlag};
use crate::cli::invocation::Invocation;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;
use crate::edit::{NewValue, NodeRef};
use crate::model::{ItemKind, prop};

/// List, show and change roles
#[derive(Debug, Subcommand)]
#[command(after_help = "\
A role is a set of privileges, such as editor. A domain says who has which
role on which folders.

Examples:
  xmadmin --demo role list
  xmadmin --demo role show editor
  xmadmin --demo --as admin role create reviewer --privilege hippo:author --implies readonly
  xmadmin --demo --as admin role clone unlocker night-unlocker
  xmadmin --demo --as admin role set unlocker --description 'Can unlock drafts'
  xmadmin --demo --as admin role rename unlocker draft-unlocker
  xmadmin --demo --as admin role delete unlocker")]
pub enum RoleCommand {
    #[command(flatten)]
    Common(CommonVerb),
    /// Create a role
    Create {
        #[command(flatten)]
        role: NameAndDescription,
        /// A privilege, such as jcr:read (repeatable)
        #[arg(long = "privilege", value_name = "PRIVILEGE")]
        privileges: Vec<String>,
        /// Include the privileges of this other role (repeatable)
        #[arg(long, value_name = "ROLE")]
        implies: Vec<String>,
    },
    /// Change a role's description, its privileges or the roles that it includes
    Set {
        #[command(flatten)]
        role: NameAndDescription,
        /// Add a privilege (repeatable)
        #[arg(long, value_name = "PRIVILEGE")]
        add_privilege: Vec<String>,
        /// Remove a privilege (repeatable)
        #[arg(long, value_name = "PRIVILEGE")]
        remove_privilege: Vec<String>,
        /// Include the privileges of this other role (repeatable)
        #[arg(long, value_name = "ROLE")]
        add_role: Vec<String>,
        /// Stop including this other role (repeatable)
        #[arg(long, value_name = "ROLE")]
        remove_role: Vec<String>,
        #[command(flatten)]
        flag: SystemFlag,
    },
}

pub const SPECS: &[CommandSpec] = &[
    CommandSpec::reading("role list").over_ssh(&[]),
    CommandSpec::reading("role show").over_ssh(&["name", "all"]),
    CommandSpec::writing("role rename")
        .describing_options(&["unlock"])
        .over_ssh(&["old", "new"]),
    CommandSpec::writing("role clone").over_ssh(&["original", "name"]),
    CommandSpec::writing("role delete")
        .describing_options(&["unlock"])
        .over_ssh(&["names"]),
    CommandSpec::writing("role create")
        .describing_options(&["allow_unknown", "unlock"])
        .over_ssh(&["name", "description", "privileges", "implies"]),
    CommandSpec::writing("role set")
        .describing_options(&["allow_unknown", "unlock"])
        .over_ssh(&[
            "name",
            "description",
            "add_privilege",
            "remove_privilege",
            "add_role",
            "remove_role",
            "system",
        ]),
];

pub fn run(verb: &RoleCommand, invocation: &mut Invocation<'_>) -> Result<Reply> {
    match verb {
        RoleCommand::Common(verb) => common::run(ItemKind::Role, verb, invocation),
        RoleCommand::Create {
            role,
            privileges,
            implies,
        } => {
            let values = vec![
                (prop::PRIVILEGES, NewValue::list(privileges)),
                (prop::ROLES, NewValue::list(implies)),
            ];
            invocation.edit([role.create(ItemKind::Role, values)])
        }
        RoleCommand::Set {
            role,
            add_privilege,
            remove_privilege,
            add_role,
            remove_role,
            flag,
        } => {
            let node = NodeRef::item(ItemKind::Role, &role.name);
            let intents = [
                role.set_description(ItemKind::Role),
                flag.set(ItemKind::Role, &role.name),
                common::add_to_list(&node, prop::PRIVILEGES, add_privilege),
                common::add_to_list(&node, prop::ROLES, add_role),
                common::remove_from_list(&node, prop::PRIVILEGES, remove_privilege),
                common::remove_from_list(&node, prop::ROLES, remove_role),
            ];
            invocation.edit(intents.into_iter().flatten())
        }
    }
}
