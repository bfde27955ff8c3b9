//! The verbs for teams and folders.

use anyhow::{Result, ensure};
use clap::{ArgGroup, Subcommand};

use crate::edit::Job;
use crate::hcm::{Name, NodePath};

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

impl TeamCommand {
    /// `None` for a verb that only reads.
    pub fn job(&self) -> Option<Job> {
        Some(match self {
            Self::List | Self::Show { .. } => return None,
            Self::Clone { old, new } => Job::CloneTeam {
                old: old.into(),
                new: new.into(),
            },
            Self::Rename { old, new } => Job::RenameTeam {
                old: old.into(),
                new: new.into(),
            },
            Self::Delete {
                name,
                with_exclusions,
            } => Job::DeleteTeam {
                word: name.into(),
                with_exclusions: *with_exclusions,
            },
        })
    }
}

fn folder(text: &str) -> Result<NodePath> {
    let is_plain = text.starts_with('/')
        && !text
            .split('/')
            .any(|name| matches!(name, "." | "..") || name.contains('*'));
    ensure!(
        is_plain,
        "expected a whole path, such as /content/documents/news, and not `{text}`"
    );
    Ok(NodePath::new(text))
}

#[derive(Debug, Subcommand)]
#[command(after_help = "\
Examples:
  xmadmin --as admin folder grant /content/documents/sports --group news-editors --role editor
  xmadmin --as admin folder revoke /content/documents/news/embargoed --domain news")]
pub enum FolderCommand {
    /// Give a group a role on a folder and all below it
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
        /// Add to this domain [default: one in which nobody else gains, or a new one]
        #[arg(long)]
        domain: Option<String>,
    },
    /// Take a folder and all below it out of a domain, for everyone that the domain names
    #[command(group(ArgGroup::new("grant").required(true).multiple(true)))]
    Revoke {
        /// The folder, such as /content/documents/news
        #[arg(value_name = "PATH")]
        node: String,
        /// The domain
        #[arg(long, group = "grant")]
        domain: Option<String>,
        /// Or the one domain that gives this group a role there
        #[arg(long, group = "grant")]
        group: Option<String>,
    },
}

impl FolderCommand {
    pub fn job(&self) -> Result<Job> {
        let name = |name: &Option<String>| name.as_deref().map(Name::new);
        Ok(match self {
            Self::Grant {
                node,
                group,
                role,
                domain,
            } => Job::GrantFolder {
                folder: folder(node)?,
                group: group.into(),
                role: role.into(),
                domain: name(domain),
            },
            Self::Revoke {
                node,
                domain,
                group,
            } => Job::RevokeFolder {
                folder: folder(node)?,
                domain: name(domain),
                group: name(group),
            },
        })
    }
}
