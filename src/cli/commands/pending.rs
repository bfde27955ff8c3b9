//! `xmadmin pending`: lists what the next release changes on the server.

use anyhow::Result;
use clap::Args;

use crate::cli::invocation::Invocation;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;

/// List what the next release changes on the server
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  xmadmin --demo --env production pending")]
pub struct PendingArguments {}

pub const SPECS: &[CommandSpec] = &[CommandSpec::reading("pending")
    .describing_options(&["server", "deployed"])
    .hiding_options(&["now"])
    .over_ssh(&[])];

pub fn run(invocation: &Invocation<'_>) -> Result<Reply> {
    invocation.session.require_server_data()?;
    invocation.reply(invocation.presenter().pending()?)
}
