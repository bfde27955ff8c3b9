//! `xmadmin diff`: compares two revisions, or the checkout with a server.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::{Args, ValueEnum};
use itertools::Itertools;

use crate::cli::invocation::Invocation;
use crate::cli::options::Format;
use crate::cli::print::{ExitStatus, Reply};
use crate::cli::spec::CommandSpec;
use crate::output;
use crate::session::{DiffCondition, TestedCondition};

/// Say who gains or loses access by a change, and what a release will do with it
#[derive(Debug, Args)]
#[command(
    after_help = "Examples:\n  xmadmin diff\n  xmadmin diff main...HEAD --format markdown\n  xmadmin diff main...HEAD --fail-on admin-gain\n  xmadmin diff --against export.yaml"
)]
pub struct DiffArguments {
    /// The revisions to compare. The default is HEAD; a single one is compared with the work tree
    #[arg(num_args = 0..=2, value_name = "REV")]
    revisions: Vec<String>,
    /// Compare with a Console export from a server instead
    #[arg(long, value_name = "EXPORT", conflicts_with = "revisions")]
    against: Option<PathBuf>,
    /// Exit 1 if there is a difference
    #[arg(long)]
    exit_code: bool,
    /// Exit 1 if the change meets this condition (repeatable)
    #[arg(
        long,
        value_name = "CONDITION",
        value_delimiter = ',',
        conflicts_with = "against"
    )]
    fail_on: Vec<FailOn>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, ValueEnum)]
enum FailOn {
    /// Someone gains access
    Gain,
    /// Someone gains an administrative userrole, or a write on the configuration
    AdminGain,
    /// Someone loses access
    Loss,
}

impl FailOn {
    fn condition(self) -> DiffCondition {
        match self {
            Self::Gain => DiffCondition::Gain,
            Self::AdminGain => DiffCondition::AdminGain,
            Self::Loss => DiffCondition::Loss,
        }
    }
}

pub const SPECS: &[CommandSpec] = &[CommandSpec::reading("diff")
    .with_formats(&[Format::Text, Format::Json, Format::Markdown])
    .despite_project_errors()
    .without_server_notice()
    .remarking_on_now(
        "--now has no effect on diff, which shows what changes do once they are released",
    )
    .over_ssh(&["revisions", "exit_code", "fail_on"])];

pub fn run(arguments: &DiffArguments, invocation: &Invocation<'_>) -> Result<Reply> {
    let Some(export) = &arguments.against else {
        return compare_revisions(arguments, invocation);
    };
    let mut reply = compare_with_export(export, invocation)?;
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

fn compare_revisions(arguments: &DiffArguments, invocation: &Invocation<'_>) -> Result<Reply> {
    let presenter = invocation.presenter();
    let diff = invocation.session.compare_revisions(&arguments.revisions)?;
    let asked = arguments.fail_on.iter().unique();
    let conditions: Vec<_> = asked.map(|asked| diff.test(asked.condition())).collect();
    let reply = if invocation.format == Format::Json {
        Reply::json(&presenter.diff_json(&diff, &conditions))?
    } else if invocation.format == Format::Markdown {
        Reply::verbatim(
            output::diff_markdown(presenter, &diff) + &output::conditions_markdown(&conditions),
        )
    } else {
        let mut sheet = presenter.diff_sheet(&diff);
        if !conditions.is_empty() {
            sheet.gap().append(output::conditions_sheet(&conditions));
        }
        Reply::sheet(sheet)
    };
    let meets_a_condition = conditions.iter().any(TestedCondition::is_met);
    let outcome =
        ExitStatus::no_if(meets_a_condition || (arguments.exit_code && diff.has_changes()));
    // Freeing a second large model would only delay the prompt.
    std::mem::forget(diff);
    Ok(reply.with_outcome(outcome))
}
