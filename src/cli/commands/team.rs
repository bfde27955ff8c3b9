//! `xmadmin team`: lists, shows, clones, renames and deletes teams.

use anyhow::Result;
use clap::Subcommand;

use crate::cli::invocation::Invocation;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;
use crate::edit::Job;

/// List, show, clone, rename and delete teams, with their groups, userroles and domains
#[derive(Debug, Subcommand)]
#[command(after_help = "\
A team is a word in names and paths: news in news-editors, acme.news.author and /content/documents/news.

Examples:
  xmadmin team show news
  xmadmin --as admin team clone news sports --dry-run")]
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
    },
    /// Give a team another word, in names, paths and descriptions
    Rename {
        /// Its word
        old: String,
        /// Its new word
        new: String,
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
        .with_options(&["escaped_twins"])
        .over_ssh(&["old", "new"]),
    CommandSpec::writing("team rename")
        .with_options(&["carry_members", "unlock", "escaped_twins"])
        .over_ssh(&["old", "new"]),
    CommandSpec::writing("team delete")
        .with_options(&["unlock"])
        .over_ssh(&["name", "with_exclusions"]),
];

pub fn run(verb: &TeamCommand, invocation: &mut Invocation<'_>) -> Result<Reply> {
    match verb {
        TeamCommand::List => invocation.reply(invocation.presenter().teams()?),
        TeamCommand::Show { name } => invocation.reply(invocation.presenter().team(name)?),
        TeamCommand::Clone { old, new } => invocation.run_job(Job::CloneTeam {
            old: old.into(),
            new: new.into(),
        }),
        TeamCommand::Rename { old, new } => invocation.run_job(Job::RenameTeam {
            old: old.into(),
            new: new.into(),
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
