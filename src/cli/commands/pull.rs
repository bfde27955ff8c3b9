//! `xmadmin pull`: reads a running server into a snapshot. It opens no session, since it needs only the settings.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use clap::Args;

use super::user::{ask_without_echo, read_password_from_stdin};
use crate::cli::options::{Format, parse_duration};
use crate::cli::print::Reply;
use crate::cli::spec::{CommandKind, CommandSpec};
use crate::output;
use crate::process::Progress;
use crate::session::{Credentials, NetworkOptions, Pull, PullTarget, SnapshotStore};
use crate::text::escape_for_terminal;

const EXAMPLES: &str = "\
This stores a snapshot, which other commands use with --env or --server. It
changes nothing on the server.

Examples:
  xmadmin pull production --login auditor
  xmadmin pull --url https://cms.example.org/cms --into snapshot --login auditor --password-stdin

Name environments in .xmadmin.yaml:
  environments:
    production: {url: https://cms.example.org/cms}

The account needs the userroles xm.repository-browser.user and xm.repository.reader.";

/// Read the users, access and last logins of a running server
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct PullArguments {
    /// An environment from .xmadmin.yaml [default: the one that --env or XMADMIN_ENV names]
    #[arg(value_name = "ENV")]
    pulled_environment: Option<String>,
    /// The account to log in with on the server
    #[arg(long, value_name = "NAME")]
    login: String,
    /// Read the password from standard input instead of asking for it
    #[arg(long)]
    password_stdin: bool,
    /// The address of the CMS, instead of an environment
    #[arg(long, requires = "into", conflicts_with = "pulled_environment")]
    url: Option<String>,
    /// Store the snapshot in this folder, for --server to read
    #[arg(long, value_name = "FOLDER")]
    into: Option<PathBuf>,
    /// Trust the root certificates in this PEM file instead of the system's
    #[arg(long, value_name = "FILE")]
    ca: Option<PathBuf>,
    /// Send the headers in this file, one `Name: value` on each line, for a gateway
    #[arg(long, value_name = "FILE")]
    header_file: Option<PathBuf>,
    /// Give up when the server is silent for this long [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = parse_duration)]
    timeout: Option<Duration>,
}

pub const SPEC: CommandSpec = CommandSpec::new("pull", CommandKind::Reading)
    .describing_options(&["dry_run"])
    .hiding_options(&[
        "viewer",
        "edition",
        "demo",
        "with",
        "without",
        "log",
        "server",
        "deployed",
        "bootstrap",
    ]);

/// What the global options say to a pull.
pub struct PullContext<'a> {
    /// The project, unless it is the one around the current folder.
    pub project: Option<&'a Path>,
    pub environment: Option<&'a str>,
    pub snapshots: &'a SnapshotStore,
    pub format: Option<Format>,
    pub is_dry_run: bool,
}

pub fn run(arguments: &PullArguments, context: &PullContext<'_>) -> Result<Reply> {
    let format = SPEC.choose_format(context.format)?;
    let network = NetworkOptions {
        ca_file: arguments.ca.clone(),
        header_file: arguments.header_file.clone(),
        timeout: arguments.timeout.filter(|timeout| !timeout.is_zero()),
    };
    let mut pull = Pull::prepare(target_of(arguments, context)?, &network)?;
    pull.is_dry_run = context.is_dry_run;

    let login = arguments.login.clone();
    let password = if arguments.password_stdin {
        read_password_from_stdin()?
    } else {
        // The address comes from a file that others can edit, so the prompt says where the password will go.
        let prompt = format!("Password for {login} at {}: ", pull.target.address.host());
        ask_without_echo(&escape_for_terminal(&prompt))?
    };

    let mut progress = None;
    let summary = pull.run(&Credentials { login, password }, &mut |step| {
        // The last step must clear its line first.
        drop(progress.take());
        progress = Progress::on_stderr(step);
    });
    drop(progress);

    let answer = output::pull_answer(&summary?, context.project);
    if format == Format::Json {
        Reply::json(&answer.json)
    } else {
        Ok(Reply::sheet(answer.sheet))
    }
}

fn target_of(arguments: &PullArguments, context: &PullContext<'_>) -> Result<PullTarget> {
    if let (Some(url), Some(folder)) = (&arguments.url, &arguments.into) {
        return Ok(PullTarget::of_url(url, folder.clone())?);
    }
    let name = (arguments.pulled_environment.as_deref()).or(context.environment);
    let mut target = PullTarget::of_environment(context.project, name, context.snapshots)?;
    if let Some(folder) = &arguments.into {
        target.folder.clone_from(folder);
        target.environment = None;
    }
    Ok(target)
}
