//! `xmadmin ssh`: serves one SSH connection.
//!
//! It has no `run`, since `launch` puts the command that the client asked for in its place.

use clap::Args;

use crate::cli::spec::{CommandSpec, Work};

/// Serve one SSH connection, as OpenSSH's forced command
#[derive(Debug, Args)]
#[command(
    after_help = "Example, in authorized_keys:\n  command=\"xmadmin -C /srv/site ssh --as auditor\",restrict,pty ssh-ed25519 AAAA..."
)]
pub struct SshArguments {}

pub const SPECS: &[CommandSpec] = &[CommandSpec::new("ssh", Work::Serving).without_options(&[
    "format",
    "allow_unknown",
    "no_migrate",
    "carry_members",
    "declare_config",
    "unlock",
    "escaped_twins",
])];
