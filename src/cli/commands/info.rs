//! `xmadmin info`: shows what was loaded, and in which order.

use anyhow::Result;
use clap::Args;

use crate::cli::invocation::Invocation;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;
use crate::output;

/// Show the version of brXM, and the modules that were loaded
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  xmadmin --demo info
  xmadmin --demo --env production info")]
pub struct InfoArguments {}

pub const SPECS: &[CommandSpec] = &[CommandSpec::reading("info")
    .without_server_notice()
    .over_ssh(&[])];

pub fn run(invocation: &Invocation<'_>) -> Result<Reply> {
    invocation.reply(output::information_answer(
        &invocation.session.information()?,
    ))
}
