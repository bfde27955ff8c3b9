//! `xmadmin check`: finds what is wrong with the project.

use anyhow::Result;
use clap::Args;

use crate::check::Severity;
use crate::cli::invocation::Invocation;
use crate::cli::options::Format;
use crate::cli::print::{ExitStatus, Reply};
use crate::cli::spec::CommandSpec;
use crate::output;

/// Find mistakes in the security configuration
#[derive(Debug, Args)]
#[command(after_help = "\
The exit code is 1 if there is an error, and with --strict also for a warning.

Examples:
  xmadmin --demo check
  xmadmin --demo check --strict --since HEAD")]
pub struct CheckArguments {
    /// Exit 1 on warnings too
    #[arg(long)]
    strict: bool,
    /// Report only what is new since this git revision
    #[arg(long, value_name = "REV")]
    since: Option<String>,
    /// List every place of a problem that occurs several times
    #[arg(long)]
    unfold: bool,
}

/// The errors and warnings of loading are among the findings.
pub const SPECS: &[CommandSpec] = &[CommandSpec::reading("check")
    .with_formats(&[Format::Text, Format::Json, Format::Sarif])
    .despite_project_errors()
    .without_load_warnings()
    .remarking_on_now("--now applies to the expectations and the rules about the server; the other rules read the checkout")
    .over_ssh(&["strict", "since", "unfold"])];

pub fn run(arguments: &CheckArguments, invocation: &Invocation<'_>) -> Result<Reply> {
    let session = &invocation.session;
    let since = match &arguments.since {
        Some(revision) => Some(session.check_since(revision)?),
        None => None,
    };
    let findings = match &since {
        Some(since) => since.findings.clone(),
        None => session.checker()?(),
    };

    let reply = if invocation.format == Format::Json {
        Reply::json(&output::findings_json(&findings))?
    } else if invocation.format == Format::Sarif {
        Reply::json(&output::findings_sarif(
            &findings,
            session.path_in_repository(),
        ))?
    } else {
        Reply::sheet(output::findings_sheet(
            &findings,
            since.as_ref(),
            arguments.unfold,
        ))
    };

    let mildest_failure = if arguments.strict {
        Severity::Warning
    } else {
        Severity::Error
    };
    let fails = findings
        .iter()
        .any(|finding| finding.severity() <= mildest_failure);
    Ok(reply.with_outcome(ExitStatus::no_if(fails)))
}
