//! `xmadmin migrate`: writes a migration for changes that a release would skip.

use anyhow::Result;
use clap::Args;

use crate::cli::invocation::Invocation;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;
use crate::edit::MigrationChoice;

/// Write a migration for changes that a release would skip
#[derive(Debug, Args)]
#[command(after_help = "\
A release never removes a member or a userrole from a list on the server. A
migration is a script in the project that does so, once. This command writes
one for all changes since the last release, also for those made by hand.

Examples:
  xmadmin --demo --as admin --env production migrate
  xmadmin --as admin migrate v2.3")]
pub struct MigrateArguments {
    /// The git revision that the server runs; the same as --deployed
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
