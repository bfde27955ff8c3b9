//! `xmadmin recertify`: prints the review sheet, or carries out the decisions in it.

use anyhow::Result;
use clap::Args;

use crate::cli::invocation::Invocation;
use crate::cli::options::Format;
use crate::cli::print::{Reply, complain};
use crate::cli::spec::CommandSpec;
use crate::model::ItemKind;
use crate::session::{SpreadsheetUse, UserFinder};
use crate::text::escape_for_terminal;

/// Print a review sheet for managers, or apply their decisions
#[derive(Debug, Args)]
#[command(
    after_help = "The sheet is CSV, with a row for each group, userrole and authrole that a person was given.\nA manager writes keep or remove in its column decision.\n\nExamples:\n  xmadmin --demo --env production recertify --where in:editor > review.csv\n  xmadmin --as admin recertify --apply review.csv --dry-run"
)]
pub struct RecertifyArguments {
    /// Print only the users who match these terms, as in `user list --where`
    #[arg(long = "where", value_name = "TERMS", allow_hyphen_values = true)]
    terms: Vec<String>,
    /// Take away what this sheet (CSV or .xlsx) says to remove, as one change; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with = "terms")]
    pub(super) apply: Option<String>,
}

/// With `--apply`. The help describes this one, since it has the most options.
pub const SPECS: &[CommandSpec] = &[CommandSpec::writing("recertify")
    .describing_options(&["unlock"])
    .over_ssh(&["terms", "apply"])];

/// Without `--apply`.
pub const SPEC_FOR_PRINTING: CommandSpec =
    CommandSpec::reading("recertify").with_formats(&[Format::Csv, Format::Text, Format::Json]);

pub fn run(arguments: &RecertifyArguments, invocation: &mut Invocation<'_>) -> Result<Reply> {
    if let Some(file) = &arguments.apply {
        return invocation.run_spreadsheet(SpreadsheetUse::ApplyReview, file);
    }
    let presenter = invocation.presenter();
    presenter.require_review_sheet()?;
    let found = UserFinder::new(presenter.gated).find(&arguments.terms.join(" "))?;
    let all_users = presenter.gated.items(ItemKind::User);
    let users: Vec<_> = found
        .positions
        .ones()
        .map(|position| &all_users[position])
        .collect();
    for note in &found.notes {
        complain(&escape_for_terminal(note));
    }
    if users.is_empty() {
        complain("no user matches, so the sheet is empty");
    }
    if invocation.format == Format::Json {
        return Reply::json(&presenter.review_sheet_json(&users)?);
    }
    Ok(Reply::verbatim(presenter.review_sheet_csv(&users)?))
}
