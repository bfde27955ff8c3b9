//! `xmadmin report`: prints an access review.

use anyhow::{Result, ensure};
use clap::Args;

use crate::cli::invocation::Invocation;
use crate::cli::options::Format;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;
use crate::output;

/// Print an access review to sign, as one HTML page
#[derive(Debug, Args)]
#[command(
    after_help = "Examples:\n  xmadmin report --since v2.0 > review.html\n  xmadmin report --format csv > matrix.csv"
)]
pub struct ReportArguments {
    /// Also say what has changed since this revision
    #[arg(long, value_name = "REV")]
    since: Option<String>,
}

pub const SPECS: &[CommandSpec] = &[CommandSpec::reading("report")
    .with_formats(&[Format::Html, Format::Csv])
    .over_ssh(&["since"])];

pub fn run(arguments: &ReportArguments, invocation: &Invocation<'_>) -> Result<Reply> {
    let session = &invocation.session;
    let since = arguments.since.as_deref();
    let text = if invocation.format == Format::Csv {
        ensure!(
            since.is_none(),
            "the CSV is the matrix alone, so it takes no --since"
        );
        output::report_csv(&session.tree_for_matrix()?)?
    } else {
        output::report_html(invocation.presenter(), &session.report_data(since)?)
    };
    Ok(Reply::verbatim(text))
}
