//! `xmadmin ssh`: serves one SSH connection.
//!
//! It has no `run`, since `launch` puts the command that the client asked for in its place.

use clap::Args;

use crate::cli::spec::{CommandKind, CommandSpec};

/// Serve one SSH connection, as OpenSSH's forced command
#[derive(Debug, Args)]
#[command(
    after_help = "Example, in authorized_keys:\n  command=\"xmadmin -C /srv/site ssh --as helpdesk --push\",restrict,pty ssh-ed25519 AAAA..."
)]
pub struct SshArguments {}

pub const SPECS: &[CommandSpec] = &[
    CommandSpec::new("ssh", CommandKind::Serving).hiding_options(&[
        "format",
        "details",
        "reason",
        "allow_unknown",
        "no_migrate",
        "carry_members",
        "declare_config",
        "unlock",
        "escaped_twins",
    ]),
];
