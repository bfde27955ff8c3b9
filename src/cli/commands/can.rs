//! `xmadmin can` and `xmadmin who-can`: say who can edit, publish, upload and so on.

use anyhow::{Result, bail};
use clap::Args;

use crate::access::Action;
use crate::cli::invocation::Invocation;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;
use crate::model::{ItemKind, Principal};
use crate::output::{AskedAction, parse_action};

/// The end of the help of both commands.
macro_rules! help_after {
    ($examples:literal) => {
        concat!(
            "Actions:
  On documents  view, edit, request-publication, publish, take-offline, delete,
                rename, move, copy, unlock
  On images     upload, edit-image, view, delete, rename, move, copy
  On folders    view, add-document, add-folder, rename-folder, delete-folder

Examples:\n",
            $examples
        )
    };
}

/// Say if someone can edit, publish or upload, and why not
#[derive(Debug, Args)]
#[command(
    override_usage = "xmadmin can <USER> [ACTION] <PATH>\n       xmadmin can --group <GROUP> [ACTION] <PATH>",
    after_help = help_after!("  xmadmin --demo can news-author publish news\n  xmadmin --demo can news-author /content/gallery/news")
)]
pub struct CanArguments {
    /// The user, the action and the path. The path may start below /content/documents, or be an
    /// address of the CMS. Without an action, the answer lists every action
    #[arg(value_name = "QUESTION", required = true)]
    words: Vec<String>,
    /// Ask about any member of this group, in place of a user
    #[arg(long)]
    group: Option<String>,
    /// The folder to move or copy to
    #[arg(long, value_name = "FOLDER")]
    to: Option<String>,
}

/// List who can edit, publish or upload in a folder
#[derive(Debug, Args)]
#[command(after_help = help_after!("  xmadmin --demo who-can publish news"))]
pub struct WhoCanArguments {
    /// The action, such as edit or publish
    action: String,
    /// A folder or document. The path may start below /content/documents, or be an address of the CMS
    #[arg(value_name = "PATH")]
    node: String,
    /// The folder to move or copy to
    #[arg(long, value_name = "FOLDER")]
    to: Option<String>,
}

pub const SPECS: &[CommandSpec] = &[
    CommandSpec::reading("can").over_ssh(&["words", "group", "to"]),
    CommandSpec::reading("who-can").over_ssh(&["action", "node", "to"]),
];

pub fn run(arguments: &CanArguments, invocation: &Invocation<'_>) -> Result<Reply> {
    let presenter = invocation.presenter();
    presenter.gated.require(&ItemKind::ALL)?;
    let (principal, rest) = match (&arguments.group, &arguments.words[..]) {
        (Some(group), rest @ ([_] | [_, _])) => (Principal::new(ItemKind::Group, group), rest),
        (Some(_), _) => bail!("with --group, name only the action and the path"),
        (None, [user, rest @ ..]) => (Principal::new(ItemKind::User, user), rest),
        (None, []) => bail!("name a user"),
    };
    let name = &principal.name;
    let is_missing = |kind| presenter.gated.find_item(kind, name).is_none();
    if is_missing(principal.kind) && !is_missing(ItemKind::Group) {
        bail!("there is no user {name}; for the group, write --group {name}");
    }
    presenter.gated.item(principal.kind, name)?;
    let (action, path_text) = match rest {
        [path] => (None, path),
        [action, path] => (Some(parse_action(action)?), path),
        _ => bail!("name a user, an action and a path, such as `can news-author publish news`"),
    };

    let read_tree = invocation.session.gated_tree_reader()?;
    let tree = read_tree()?;
    let path = tree.find_path(path_text);
    if path.is_err() && action.is_none() && Action::from_name(path_text).is_some() {
        bail!("name the folder too, such as `{path_text} /content/documents`");
    }
    let path = path?;
    let target = arguments.to.as_deref().map(|text| tree.find_path(text));
    let answer = match (action, target.transpose()?) {
        (None, None) => presenter.all_actions(&tree, &principal, &path)?,
        (None, Some(_)) => bail!("--to goes with the action move or copy"),
        (Some(action), target) => {
            let asked = AskedAction {
                tree: &tree,
                action,
                path: &path,
                target: target.as_ref(),
            };
            presenter.can(invocation.session, &principal, asked)?.0
        }
    };
    // Freeing a large tree would only delay the prompt.
    std::mem::forget(tree);
    invocation.reply(answer)
}

pub fn run_who_can(arguments: &WhoCanArguments, invocation: &Invocation<'_>) -> Result<Reply> {
    let action = parse_action(&arguments.action)?;
    let read_tree = invocation.session.gated_tree_reader()?;
    let tree = read_tree()?;
    let path = tree.find_path(&arguments.node)?;
    let target = arguments.to.as_deref().map(|text| tree.find_path(text));
    let answer = invocation.presenter().who_can(AskedAction {
        tree: &tree,
        action,
        path: &path,
        target: target.transpose()?.as_ref(),
    })?;
    std::mem::forget(tree);
    invocation.reply(answer)
}
