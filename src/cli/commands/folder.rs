//! `xmadmin folder`: gives a group a role on a folder, or takes a folder out of a domain.

use anyhow::{Result, ensure};
use clap::{ArgGroup, Subcommand};

use crate::cli::invocation::Invocation;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;
use crate::edit::Job;
use crate::hcm::{Name, NodePath};

/// Give a group access to a folder, or take access away
#[derive(Debug, Subcommand)]
#[command(after_help = "\
Examples:
  xmadmin --demo --as admin folder grant /content/documents/sports --group news-editors --role editor
  xmadmin --demo --as admin folder revoke /content/documents/news/embargoed --domain news")]
pub enum FolderCommand {
    /// Give a group a role in a folder and its subfolders
    Grant {
        /// The folder, such as /content/documents/news
        #[arg(value_name = "PATH")]
        node: String,
        /// The group
        #[arg(long)]
        group: String,
        /// The role, such as readonly, author or editor
        #[arg(long)]
        role: String,
        /// Make the change in this domain [default: a domain where nobody else gains access, or a new domain]
        #[arg(long)]
        domain: Option<String>,
    },
    /// Remove a folder from a domain; everyone in that domain loses its access there
    #[command(group(ArgGroup::new("grant").required(true).multiple(true)))]
    Revoke {
        /// The folder, such as /content/documents/news
        #[arg(value_name = "PATH")]
        node: String,
        /// The domain
        #[arg(long, group = "grant")]
        domain: Option<String>,
        /// Instead of --domain: use the domain that gives this group a role in the folder
        #[arg(long, group = "grant")]
        group: Option<String>,
    },
}

pub const SPECS: &[CommandSpec] = &[
    CommandSpec::writing("folder grant")
        .describing_options(&["allow_unknown", "escaped_twins"])
        .over_ssh(&["node", "group", "role", "domain"]),
    CommandSpec::writing("folder revoke").over_ssh(&["node", "domain", "group"]),
];

pub fn run(verb: &FolderCommand, invocation: &mut Invocation<'_>) -> Result<Reply> {
    let job = match verb {
        FolderCommand::Grant {
            node,
            group,
            role,
            domain,
        } => Job::GrantFolder {
            folder: parse_folder(node)?,
            group: group.into(),
            role: role.into(),
            domain: domain.as_ref().map(Name::new),
        },
        FolderCommand::Revoke {
            node,
            domain,
            group,
        } => Job::RevokeFolder {
            folder: parse_folder(node)?,
            domain: domain.as_ref().map(Name::new),
            group: group.as_ref().map(Name::new),
        },
    };
    invocation.run_job(job)
}

fn parse_folder(text: &str) -> Result<NodePath> {
    let has_dots = text.split('/').any(|name| matches!(name, "." | ".."));
    ensure!(
        text.starts_with('/') && !has_dots && !text.contains('*'),
        "`{text}` is not the whole path of one folder, such as /content/documents/news"
    );
    Ok(NodePath::new(text))
}
