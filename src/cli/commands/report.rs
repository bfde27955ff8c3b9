//! `xmadmin report`: prints an access review.

use anyhow::{Result, ensure};
use clap::Args;

use crate::cli::invocation::Invocation;
use crate::cli::options::Format;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;
use crate::output::{self, CsvCells};

/// Print an access review for an auditor, as one HTML page
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  xmadmin --demo --env production report > review.html
  xmadmin --demo report --format csv > matrix.csv
  xmadmin report --since v2.0 > review.html")]
pub struct ReportArguments {
    /// Also list what has changed since this git revision
    #[arg(long, value_name = "REV")]
    since: Option<String>,
    /// In the CSV, list each group's actions in place of its level
    #[arg(long)]
    actions: bool,
}

pub const SPECS: &[CommandSpec] = &[CommandSpec::reading("report")
    .with_formats(&[Format::Html, Format::Csv])
    .over_ssh(&["since", "actions"])];

pub fn run(arguments: &ReportArguments, invocation: &Invocation<'_>) -> Result<Reply> {
    let session = &invocation.session;
    let since = arguments.since.as_deref();
    let text = if invocation.format == Format::Csv {
        ensure!(
            since.is_none(),
            "the CSV has only the table of folders, so --since cannot be used with it"
        );
        let cells = if arguments.actions {
            CsvCells::Actions
        } else {
            CsvCells::Levels
        };
        output::report_csv(&session.tree_for_matrix()?, cells)?
    } else {
        ensure!(
            !arguments.actions,
            "--actions needs --format csv; the HTML page always shows actions"
        );
        output::report_html(invocation.presenter(), &session.report_data(since)?)
    };
    Ok(Reply::verbatim(text))
}
