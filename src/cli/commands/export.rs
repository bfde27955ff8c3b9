//! `xmadmin export`: prints the merged security configuration.

use anyhow::Result;
use clap::Args;

use crate::cli::invocation::Invocation;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;

/// Print all security configuration as JSON, without secrets
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  xmadmin --demo export > security.json")]
pub struct ExportArguments {}

pub const SPECS: &[CommandSpec] = &[CommandSpec::reading("export").over_ssh(&[])];

pub fn run(invocation: &Invocation<'_>) -> Result<Reply> {
    Reply::json(&invocation.presenter().export()?)
}
