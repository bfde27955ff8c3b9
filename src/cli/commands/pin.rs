//! `xmadmin pin`: records what the built wars, or a pulled server, say about security.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::cli::invocation::Invocation;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;
use crate::output;
use crate::process::Progress;

/// Save the security configuration of brXM and your plugins
#[derive(Debug, Args)]
#[command(after_help = "\
This writes .xmadmin-pin.yaml, from the built wars or from a server. Commit the
file, and the answers fit your version of brXM and your plugins.

Examples:
  mvn package && xmadmin pin
  xmadmin --env production pin")]
pub struct PinArguments {
    /// Wars, jars or folders [default: the wars in the webapps' target folders]
    #[arg(value_name = "PATH")]
    pub wars: Vec<PathBuf>,
}

pub const SPECS: &[CommandSpec] = &[CommandSpec::writing("pin")
    .despite_project_errors()
    .describing_options(&["environment"])
    .hiding_options(&[
        "deployed",
        "bootstrap",
        "details",
        "module",
        "migrate",
        "no_migrate",
        "declare_config",
    ])];

/// The session was opened without the old pin: see `Arguments::project_options`.
pub fn run(arguments: &PinArguments, invocation: &mut Invocation<'_>) -> Result<Reply> {
    let _progress = Progress::on_stderr("Reading the dependencies");
    let pin = invocation.session.pin(&arguments.wars)?;
    invocation.reply(output::pin_answer(&pin, invocation.edit_options.dry_run))
}
