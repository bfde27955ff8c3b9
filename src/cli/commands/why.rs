//! `xmadmin why`: traces a userrole of a user to its source.

use anyhow::Result;
use clap::Args;

use crate::cli::invocation::Invocation;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;
use crate::model::ItemKind;

/// Say why a user has a userrole, or why not
#[derive(Debug, Args)]
#[command(after_help = "\
If the user does not have the userrole, the answer says what would give it,
and the exit code is 1.

Examples:
  xmadmin --demo why news-editor acme.news.editor")]
pub struct WhyArguments {
    /// The user
    user: String,
    /// The userrole, such as xm.content.editor
    userrole: String,
    /// Also name the commit behind each step of the answer
    #[arg(long)]
    history: bool,
}

pub const SPECS: &[CommandSpec] =
    &[CommandSpec::reading("why").over_ssh(&["user", "userrole", "history"])];

pub fn run(arguments: &WhyArguments, invocation: &Invocation<'_>) -> Result<Reply> {
    let WhyArguments {
        user,
        userrole,
        history,
    } = arguments;
    let presenter = invocation.presenter();
    let answer = if *history {
        presenter.why_with_history(invocation.session, user, userrole)?
    } else {
        presenter.why(ItemKind::User, user, userrole)?
    };
    invocation.reply(answer)
}
