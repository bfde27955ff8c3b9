//! `xmadmin diff`: compares two revisions, two servers, or the checkout with a server.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use itertools::Itertools;

use crate::cli::invocation::Invocation;
use crate::cli::options::Format;
use crate::cli::print::{ExitStatus, Reply};
use crate::cli::spec::CommandSpec;
use crate::output::{self, Sheet};
use crate::session::{DiffCondition, RevisionDiff, TestedCondition};

/// Say who gains or loses access by a change, or between servers
#[derive(Debug, Args)]
#[command(
    after_help = "Examples:\n  xmadmin --demo diff\n  xmadmin diff main...HEAD --format markdown\n  xmadmin diff main...HEAD --fail-on admin-gain\n  xmadmin --demo diff --against production\n  xmadmin --demo diff --server production --against exports"
)]
pub struct DiffArguments {
    /// The git revisions to compare. A single revision is compared with your files as they are now [default: HEAD]
    #[arg(num_args = 0..=2, value_name = "REV")]
    revisions: Vec<String>,
    /// An environment, snapshot or export to compare with: with --server if that is given, and otherwise with the YAML
    #[arg(long, value_name = "SERVER", conflicts_with = "revisions")]
    against: Option<PathBuf>,
    /// Exit 1 if there is a difference
    #[arg(long)]
    exit_code: bool,
    /// Exit 1 if anyone gains access (gain), gains administrative rights (admin-gain) or loses access (loss); repeatable
    #[arg(
        long,
        value_name = "CONDITION",
        value_delimiter = ',',
        hide_possible_values = true
    )]
    fail_on: Vec<FailOn>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, ValueEnum)]
enum FailOn {
    Gain,
    AdminGain,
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
    match &arguments.against {
        None => compare_revisions(arguments, invocation),
        Some(old) if invocation.session.require_server_data().is_ok() => {
            compare_servers(old, arguments, invocation)
        }
        Some(server) => compare_yaml_with(server, arguments, invocation),
    }
}

fn compare_yaml_with(
    server: &Path,
    arguments: &DiffArguments,
    invocation: &Invocation<'_>,
) -> Result<Reply> {
    ensure!(
        arguments.fail_on.is_empty(),
        "--fail-on cannot be used with --against alone. Name the newer server with --server or --env, or use --exit-code"
    );
    let drift = invocation.session.drift(server)?;
    let answer = invocation.presenter().drift(&drift);
    let outcome = ExitStatus::no_if(arguments.exit_code && answer.is_negative);
    let reply = if invocation.format == Format::Markdown {
        Reply::verbatim(answer.sheet.as_markdown())
    } else {
        invocation.reply(answer)?
    };
    Ok(reply.with_outcome(outcome))
}

fn compare_servers(
    old: &Path,
    arguments: &DiffArguments,
    invocation: &Invocation<'_>,
) -> Result<Reply> {
    let presenter = invocation.presenter();
    let servers = invocation.session.compare_servers(old)?;
    let conditions = arguments.tested_on(&servers.changes);
    let reply = if invocation.format == Format::Json {
        Reply::json(&presenter.server_diff_json(&servers, &conditions))?
    } else if invocation.format == Format::Markdown {
        markdown_reply(presenter.server_diff_markdown(&servers), &conditions)
    } else {
        text_reply(presenter.server_diff_sheet(&servers), &conditions)
    };
    Ok(reply.with_outcome(arguments.outcome(&servers.changes, &conditions)))
}

fn compare_revisions(arguments: &DiffArguments, invocation: &Invocation<'_>) -> Result<Reply> {
    let presenter = invocation.presenter();
    let diff = invocation.session.compare_revisions(&arguments.revisions)?;
    let conditions = arguments.tested_on(&diff);
    let reply = if invocation.format == Format::Json {
        Reply::json(&presenter.diff_json(&diff, &conditions))?
    } else if invocation.format == Format::Markdown {
        markdown_reply(output::diff_markdown(presenter, &diff), &conditions)
    } else {
        text_reply(presenter.diff_sheet(&diff), &conditions)
    };
    let outcome = arguments.outcome(&diff, &conditions);
    // Freeing a second large model would only delay the prompt.
    std::mem::forget(diff);
    Ok(reply.with_outcome(outcome))
}

impl DiffArguments {
    fn tested_on(&self, diff: &RevisionDiff) -> Vec<TestedCondition> {
        let asked = self.fail_on.iter().unique();
        asked.map(|asked| diff.test(asked.condition())).collect()
    }

    fn outcome(&self, diff: &RevisionDiff, conditions: &[TestedCondition]) -> ExitStatus {
        let meets_a_condition = conditions.iter().any(TestedCondition::is_met);
        ExitStatus::no_if(meets_a_condition || (self.exit_code && diff.has_changes()))
    }
}

fn markdown_reply(page: String, conditions: &[TestedCondition]) -> Reply {
    Reply::verbatim(page + &output::conditions_markdown(conditions))
}

fn text_reply(mut sheet: Sheet, conditions: &[TestedCondition]) -> Reply {
    if !conditions.is_empty() {
        sheet.gap().append(output::conditions_sheet(conditions));
    }
    Reply::sheet(sheet)
}
