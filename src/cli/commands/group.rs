//! `xmadmin group`: lists, shows and changes groups.

use anyhow::Result;
use clap::{Args, Subcommand};

use super::common::{self, CommonVerb, GrantArguments, NameAndDescription, SystemFlag};
use crate::cli::invocation::Invocation;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;
use crate::edit::{NewValue, NodeRef};
use crate::model::{ItemKind, prop};

/// List, show and change groups
#[derive(Debug, Subcommand)]
#[command(after_help = "\
Examples:
  xmadmin --demo group list
  xmadmin --demo group show news-editors
  xmadmin --demo group compare news-authors news-editors
  xmadmin --demo --as admin group create night-desk --member news-author
  xmadmin --demo --as admin group add-member news-editors news-author
  xmadmin --demo --as admin group remove-member news-authors news-author --migrate
  xmadmin --demo --as admin group grant news-authors xm.report.user
  xmadmin --demo --as admin group revoke news-editors xm.report.user --migrate
  xmadmin --demo --as admin group set news-authors --description 'Write the news'
  xmadmin --demo --as admin group rename news-authors news-writers --migrate
  xmadmin --demo --as admin group clone news-editors night-editors
  xmadmin --demo --as admin group delete news-authors --migrate")]
pub enum GroupCommand {
    #[command(flatten)]
    Common(CommonVerb),
    /// Create a group
    Create {
        #[command(flatten)]
        group: NameAndDescription,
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
        group: NameAndDescription,
        #[command(flatten)]
        flag: SystemFlag,
    },
    /// Give userroles to a group
    Grant(GrantArguments),
    /// Remove userroles from a group
    Revoke(GrantArguments),
    /// Add members to a group
    AddMember(MemberArguments),
    /// Remove members from a group
    RemoveMember(MemberArguments),
    /// Show two groups side by side
    Compare {
        /// The first group
        left: String,
        /// The second group
        right: String,
    },
}

#[derive(Debug, Args)]
pub struct MemberArguments {
    /// The group
    pub group: String,
    /// One or more users, or * for everyone
    #[arg(required = true, value_name = "USER")]
    pub users: Vec<String>,
}

pub const SPECS: &[CommandSpec] = &[
    CommandSpec::reading("group list").over_ssh(&[]),
    CommandSpec::reading("group show").over_ssh(&["name", "all"]),
    CommandSpec::reading("group compare").over_ssh(&["left", "right"]),
    CommandSpec::writing("group rename")
        .describing_options(&["carry_members", "unlock", "escaped_twins"])
        .over_ssh(&["old", "new"]),
    CommandSpec::writing("group clone")
        .describing_options(&["escaped_twins"])
        .over_ssh(&["original", "name"]),
    CommandSpec::writing("group delete")
        .describing_options(&["unlock"])
        .over_ssh(&["names"]),
    CommandSpec::writing("group create")
        .describing_options(&["allow_unknown", "unlock"])
        .over_ssh(&["name", "description", "members", "userroles"]),
    CommandSpec::writing("group set")
        .describing_options(&["unlock"])
        .over_ssh(&["name", "description", "system"]),
    CommandSpec::writing("group grant")
        .describing_options(&["allow_unknown", "unlock"])
        .over_ssh(&["name", "userroles"]),
    CommandSpec::writing("group revoke")
        .describing_options(&["unlock"])
        .over_ssh(&["name", "userroles"]),
    CommandSpec::writing("group add-member")
        .describing_options(&["allow_unknown", "unlock"])
        .over_ssh(&["group", "users"]),
    CommandSpec::writing("group remove-member")
        .describing_options(&["unlock"])
        .over_ssh(&["group", "users"]),
];

pub fn run(verb: &GroupCommand, invocation: &mut Invocation<'_>) -> Result<Reply> {
    match verb {
        GroupCommand::Common(verb) => common::run(ItemKind::Group, verb, invocation),
        GroupCommand::Create {
            group,
            members,
            userroles,
        } => {
            let values = vec![
                (prop::MEMBERS, NewValue::list(members)),
                (prop::USERROLES, NewValue::list(userroles)),
            ];
            invocation.edit([group.create(ItemKind::Group, values)])
        }
        GroupCommand::Set { group, flag } => {
            let intents = [
                group.set_description(ItemKind::Group),
                flag.set(ItemKind::Group, &group.name),
            ];
            invocation.edit(intents.into_iter().flatten())
        }
        GroupCommand::Grant(arguments) => invocation.edit(arguments.grant(ItemKind::Group)),
        GroupCommand::Revoke(arguments) => invocation.edit(arguments.revoke(ItemKind::Group)),
        GroupCommand::AddMember(MemberArguments { group, users }) => {
            let group = NodeRef::item(ItemKind::Group, group);
            invocation.edit(common::add_to_list(&group, prop::MEMBERS, users))
        }
        GroupCommand::RemoveMember(MemberArguments { group, users }) => {
            let group = NodeRef::item(ItemKind::Group, group);
            invocation.edit(common::remove_from_list(&group, prop::MEMBERS, users))
        }
        GroupCommand::Compare { left, right } => invocation.reply(
            invocation
                .presenter()
                .compare(ItemKind::Group, [left, right])?,
        ),
    }
}
