//! `xmadmin team`: lists, shows, clones, renames and deletes teams.

use anyhow::Result;
use clap::Subcommand;

use crate::cli::invocation::Invocation;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;
use crate::edit::Job;
use crate::model::NameMapping;

/// List, show, clone, rename and delete whole teams
#[derive(Debug, Subcommand)]
#[command(after_help = "\
A team is the groups, userroles, domains and folders that have one name in
common, such as news in news-editors and /content/documents/news.

Examples:
  xmadmin --demo team list
  xmadmin --demo team show news
  xmadmin --demo --as admin team clone news sports
  xmadmin --as admin team clone toys-desk games-desk --map toys=games
  xmadmin --demo --as admin team rename news stories --migrate
  xmadmin --demo --as admin team delete news --migrate")]
pub enum TeamCommand {
    /// List the teams
    List,
    /// Show a team's groups, userroles, domains and folders
    Show {
        /// The team
        #[arg(value_name = "TEAM")]
        name: String,
    },
    /// Create a team like an existing team, with its own folders and no members
    Clone {
        /// The team to copy
        old: String,
        /// The name of the new team
        new: String,
        /// The new name of a folder, userrole or domain that is not spelled like the team (repeatable)
        #[arg(long = "map", value_name = "OLD=NEW")]
        mappings: Vec<NameMapping>,
    },
    /// Rename a team, in all names, paths and descriptions
    Rename {
        /// The team
        old: String,
        /// The new name
        new: String,
        /// The new name of a folder, userrole or domain that is not spelled like the team (repeatable)
        #[arg(long = "map", value_name = "OLD=NEW")]
        mappings: Vec<NameMapping>,
    },
    /// Delete a team's groups, userroles and domains; its content stays
    Delete {
        /// The team
        #[arg(value_name = "TEAM")]
        name: String,
        /// Also remove the conditions that keep other people out of the team's folders; those people gain access
        #[arg(long)]
        with_exclusions: bool,
    },
}

pub const SPECS: &[CommandSpec] = &[
    CommandSpec::reading("team list").over_ssh(&[]),
    CommandSpec::reading("team show").over_ssh(&["name"]),
    CommandSpec::writing("team clone")
        .describing_options(&["escaped_twins"])
        .over_ssh(&["old", "new", "mappings"]),
    CommandSpec::writing("team rename")
        .describing_options(&["carry_members", "unlock", "escaped_twins"])
        .over_ssh(&["old", "new", "mappings"]),
    CommandSpec::writing("team delete")
        .describing_options(&["unlock"])
        .over_ssh(&["name", "with_exclusions"]),
];

pub fn run(verb: &TeamCommand, invocation: &mut Invocation<'_>) -> Result<Reply> {
    match verb {
        TeamCommand::List => invocation.reply(invocation.presenter().teams()?),
        TeamCommand::Show { name } => invocation.reply(invocation.presenter().team(name)?),
        TeamCommand::Clone { old, new, mappings } => invocation.run_job(Job::CloneTeam {
            old: old.into(),
            new: new.into(),
            mappings: mappings.clone(),
        }),
        TeamCommand::Rename { old, new, mappings } => invocation.run_job(Job::RenameTeam {
            old: old.into(),
            new: new.into(),
            mappings: mappings.clone(),
        }),
        TeamCommand::Delete {
            name,
            with_exclusions,
        } => invocation.run_job(Job::DeleteTeam {
            word: name.into(),
            with_exclusions: *with_exclusions,
        }),
    }
}
