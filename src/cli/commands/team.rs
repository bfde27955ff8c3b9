//! `xmadmin team`: lists, shows, clones, renames and deletes teams.

use anyhow::Result;
use clap::Subcommand;

use crate::cli::invocation::Invocation;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;
use crate::edit::Job;
use crate::model::NameMapping;

/// List, show, clone, rename and delete teams, with their groups, userroles and domains
#[derive(Debug, Subcommand)]
#[command(after_help = "\
A team is a word in names and paths: news in news-editors, acme.news.author and /content/documents/news.

Examples:
  xmadmin team show news
  xmadmin --as admin team clone news sports --dry-run
  xmadmin --as admin team clone toys-desk games-desk --map toys=games")]
pub enum TeamCommand {
    /// List the words that name groups and a domain or folder of their own
    List,
    /// Show what a team owns, and where it is named
    Show {
        /// The team's word
        #[arg(value_name = "WORD")]
        name: String,
    },
    /// Make a new team like an old one, with folders of its own and without members
    Clone {
        /// The word of the team to copy
        old: String,
        /// The new team's word
        new: String,
        /// The new name of a folder, userrole or domain that is not spelled like the team; can be repeated
        #[arg(long = "map", value_name = "OLD=NEW")]
        mappings: Vec<NameMapping>,
    },
    /// Give a team another word, in names, paths and descriptions
    Rename {
        /// Its word
        old: String,
        /// Its new word
        new: String,
        /// The new name of a folder, userrole or domain that is not spelled like the team; can be repeated
        #[arg(long = "map", value_name = "OLD=NEW")]
        mappings: Vec<NameMapping>,
    },
    /// Delete what a team owns, and take it out of other domains
    Delete {
        /// The team's word
        #[arg(value_name = "WORD")]
        name: String,
        /// Also remove the conditions that keep others out of its folders, which widens their access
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
