//! `xmadmin history`: lists the commits that changed access, each as soon as it is worked out.

use anyhow::Result;
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::cli::invocation::Invocation;
use crate::cli::options::Format;
use crate::cli::print::{Printout, Reply};
use crate::cli::spec::CommandSpec;
use crate::diff::HistoryFocus;
use crate::model::ItemKind;
use crate::output::{self, Sheet, Tone};
use crate::process::Progress;
use crate::session::HistoryQuery;

/// List the commits that changed access, newest first
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  xmadmin --demo history --since 2025-01-01
  xmadmin --demo history group news-editors --holders")]
pub struct HistoryArguments {
    /// The kind of item to show the history of [default: all changes of access]
    #[arg(value_parser = kind_parser(), requires = "name")]
    kind: Option<ItemKind>,
    /// The name of the item, which may have been deleted since
    name: Option<String>,
    /// Show only commits after this revision, or from this date on, such as 2025-01-31
    #[arg(long, value_name = "REV|DATE")]
    since: Option<String>,
    /// Show at most this many commits
    #[arg(long, short = 'n', value_name = "COUNT")]
    limit: Option<usize>,
    /// Also show who joined or left the group, or gained or lost the userrole or role
    #[arg(long, requires = "name")]
    holders: bool,
}

pub const SPECS: &[CommandSpec] = &[CommandSpec {
    // The progress is shown between the entries, so that it never runs into one.
    progress_label: None,
    ..CommandSpec::reading("history")
        .despite_project_errors()
        .without_server_notice()
        .hiding_options(&["environment", "server", "deployed", "bootstrap"])
        .over_ssh(&["kind", "name", "since", "limit", "holders"])
}];

pub fn run(arguments: &HistoryArguments, invocation: &Invocation<'_>) -> Result<Reply> {
    let focus = match (arguments.kind, &arguments.name) {
        (Some(kind), Some(name)) => Some(HistoryFocus {
            kind,
            name: name.into(),
            with_holders: arguments.holders,
        }),
        _ => None,
    };
    let query = HistoryQuery {
        focus,
        since: arguments.since.clone(),
    };
    let mut history = invocation.session.history(query.clone())?;
    let entries = std::iter::from_fn(|| {
        let _progress = Progress::on_stderr("Reading the history");
        history.next()
    });
    let entries = entries.take(arguments.limit.unwrap_or(usize::MAX));

    let presenter = invocation.presenter();
    if invocation.format == Format::Json {
        let mut all = Vec::new();
        for entry in entries {
            all.push(presenter.history_entry_json(&entry?));
        }
        return Reply::json(&all);
    }

    let mut unprinted = Sheet::titled(output::history_title(&query));
    let mut shown = 0;
    for entry in entries {
        unprinted.append(presenter.history_entry(&entry?));
        shown += 1;
        let is_still_read = Printout::Sheet(std::mem::take(&mut unprinted)).print()?;
        if !is_still_read {
            return Ok(Reply::nothing());
        }
    }
    unprinted.append(output::history_footer(&query, shown));
    if invocation.session.server_status().is_some() {
        let notice =
            "This is the history of the YAML. What was changed on the server is not in it.";
        unprinted.text(Tone::Faint.of(notice));
    }
    Ok(Reply::sheet(unprinted))
}

fn kind_parser() -> impl TypedValueParser<Value = ItemKind> {
    PossibleValuesParser::new(ItemKind::ALL.map(ItemKind::name)).try_map(|name: String| {
        let kind = ItemKind::ALL.into_iter().find(|kind| kind.name() == name);
        kind.ok_or("no such kind")
    })
}
