//! `xmadmin who`: lists the holders of a userrole.

use anyhow::Result;
use clap::Args;

use crate::cli::invocation::Invocation;
use crate::cli::options::Format;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;

/// List every user and group that has a userrole
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  xmadmin --demo who xm.content.editor
  xmadmin --demo who xm.system.admin --format csv > administrators.csv")]
pub struct WhoArguments {
    /// The userrole, such as xm.system.admin
    userrole: String,
}

pub const SPECS: &[CommandSpec] = &[CommandSpec::reading("who")
    .with_formats(&[Format::Text, Format::Json, Format::Csv])
    .over_ssh(&["userrole"])];

pub fn run(arguments: &WhoArguments, invocation: &Invocation<'_>) -> Result<Reply> {
    let presenter = invocation.presenter();
    if invocation.format == Format::Csv {
        return Ok(Reply::verbatim(presenter.who_csv(&arguments.userrole)?));
    }
    invocation.reply(presenter.who(&arguments.userrole)?)
}
