//! `xmadmin features`: shows which parts of the CMS a user or group gets.

use anyhow::{Result, bail};
use clap::Args;

use crate::cli::invocation::Invocation;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;

/// Show if a user can log in, and which menus they get
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  xmadmin --demo features news-editor
  xmadmin --demo features --group news-authors")]
pub struct FeaturesArguments {
    /// The user
    #[arg(required_unless_present = "group", conflicts_with = "group")]
    user: Option<String>,
    /// For any member of this group
    #[arg(long)]
    group: Option<String>,
}

pub const SPECS: &[CommandSpec] = &[CommandSpec::reading("features").over_ssh(&["user", "group"])];

pub fn run(arguments: &FeaturesArguments, invocation: &Invocation<'_>) -> Result<Reply> {
    let presenter = invocation.presenter();
    let answer = match (&arguments.user, &arguments.group) {
        (Some(user), _) => presenter.features_of_user(user)?,
        (None, Some(group)) => presenter.features_of_group(group)?,
        (None, None) => bail!("name a user or a group"),
    };
    invocation.reply(answer)
}
