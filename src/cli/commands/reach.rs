//! `xmadmin reach`: shows what a user or group can do in each folder.

use anyhow::{Result, bail};
use clap::Args;

use crate::cli::invocation::Invocation;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;
use crate::hcm::NodePath;
use crate::model::ItemKind;

/// Show what a user or group can do in each folder
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  xmadmin --demo reach --group news-authors
  xmadmin --demo reach /content/gallery --user news-editor")]
pub struct ReachArguments {
    #[command(flatten)]
    principal: UserOrGroup,
    /// The folder to start from
    #[arg(value_name = "PATH", default_value = "/content")]
    node: String,
    /// Also list every document that differs, and the privileges at each node where they change
    #[arg(long)]
    verbose: bool,
}

#[derive(Debug, Args)]
#[group(required = true, multiple = false)]
struct UserOrGroup {
    /// For this user
    #[arg(long)]
    user: Option<String>,
    /// For any member of this group
    #[arg(long)]
    group: Option<String>,
}

pub const SPECS: &[CommandSpec] =
    &[CommandSpec::reading("reach").over_ssh(&["user", "group", "node", "verbose"])];

pub fn run(arguments: &ReachArguments, invocation: &Invocation<'_>) -> Result<Reply> {
    let (kind, name) = match (&arguments.principal.user, &arguments.principal.group) {
        (Some(user), _) => (ItemKind::User, user.as_str()),
        (None, Some(group)) => (ItemKind::Group, group.as_str()),
        (None, None) => bail!("name a user with --user, or a group with --group"),
    };
    let top = NodePath::new(&arguments.node);
    let read_tree = invocation.session.gated_tree_reader()?;
    let tree = read_tree()?;
    let answer = invocation
        .presenter()
        .reach_below(&tree, kind, name, &top, arguments.verbose)?;
    // Freeing a large tree would only delay the prompt.
    std::mem::forget(tree);
    invocation.reply(answer)
}
