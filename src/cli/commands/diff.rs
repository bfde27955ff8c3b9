//! `xmadmin diff`: compares two revisions, or the checkout with a server.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;

use crate::cli::invocation::Invocation;
use crate::cli::options::Format;
use crate::cli::print::{ExitStatus, Reply};
use crate::cli::spec::CommandSpec;
use crate::output;

/// Say what a change does to access and to a deployment
#[derive(Debug, Args)]
#[command(
    after_help = "Examples:\n  xmadmin diff\n  xmadmin diff main...HEAD --format markdown\n  xmadmin diff --against export.yaml"
)]
pub struct DiffArguments {
    /// None compares HEAD with the work tree, one that revision with it, two each other
    #[arg(num_args = 0..=2, value_name = "REV")]
    revisions: Vec<String>,
    /// Compare with a Console export from a server instead
    #[arg(long, value_name = "EXPORT", conflicts_with = "revisions")]
    against: Option<PathBuf>,
    /// Exit 1 if there is a difference
    #[arg(long)]
    exit_code: bool,
}

pub const SPECS: &[CommandSpec] = &[CommandSpec::reading("diff")
    .with_formats(&[Format::Text, Format::Json, Format::Markdown])
    .despite_project_errors()
    .without_server_notice()
    .over_ssh(&["revisions", "exit_code"])];

pub fn run(arguments: &DiffArguments, invocation: &Invocation<'_>) -> Result<Reply> {
    let mut reply = match &arguments.against {
        Some(export) => compare_with_export(export, invocation)?,
        None => compare_revisions(&arguments.revisions, invocation)?,
    };
    if !arguments.exit_code {
        reply.outcome = ExitStatus::Yes;
    }
    Ok(reply)
}

fn compare_with_export(export: &Path, invocation: &Invocation<'_>) -> Result<Reply> {
    let drift = invocation.session.drift(export)?;
    let answer = invocation.presenter().drift(&drift);
    if invocation.format == Format::Markdown {
        let reply = Reply::verbatim(answer.sheet.as_markdown());
        return Ok(reply.with_outcome(ExitStatus::no_if(answer.is_negative)));
    }
    invocation.reply(answer)
}

fn compare_revisions(revisions: &[String], invocation: &Invocation<'_>) -> Result<Reply> {
    let presenter = invocation.presenter();
    let diff = invocation.session.compare_revisions(revisions)?;
    let reply = if invocation.format == Format::Json {
        Reply::json(&presenter.diff_json(&diff))?
    } else if invocation.format == Format::Markdown {
        Reply::verbatim(output::diff_markdown(presenter, &diff))
    } else {
        Reply::sheet(presenter.diff_sheet(&diff))
    };
    let outcome = ExitStatus::no_if(diff.has_changes());
    // Freeing a second large model would only delay the prompt.
    std::mem::forget(diff);
    Ok(reply.with_outcome(outcome))
}
