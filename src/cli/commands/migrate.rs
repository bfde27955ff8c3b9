//! `xmadmin migrate`: writes a migration for all that a deployment would ignore.

use anyhow::Result;
use clap::Args;

use crate::cli::invocation::Invocation;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;
use crate::edit::MigrationChoice;

/// Write a migration for all that deploying the checkout would ignore, hand edits included
#[derive(Debug, Args)]
#[command(
    after_help = "Examples:\n  xmadmin --as admin migrate\n  xmadmin --as admin migrate v2.3 --server exports/"
)]
pub struct MigrateArguments {
    /// The revision that the server runs [default: as for --deployed]
    #[arg(value_name = "REV", id = "baseline")]
    pub revision: Option<String>,
}

pub const SPECS: &[CommandSpec] = &[CommandSpec::writing("migrate")
    .hiding_options(&["migrate", "no_migrate", "declare_config"])
    .describing_options(&["server"])
    .over_ssh(&[])];

/// The session was opened with the revision as the deployed one: see `Arguments::server_options`.
pub fn run(invocation: &mut Invocation<'_>) -> Result<Reply> {
    let mut request = invocation.edit_options.empty_request();
    request.migrate = MigrationChoice::All;
    invocation.run_request(request)
}
