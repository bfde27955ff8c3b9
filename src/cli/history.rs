//! `history`, which prints each commit as soon as it is worked out.

use anyhow::Result;

use super::arguments::{Format, HistoryArguments};
use super::print::{Outcome, Report};
use crate::diff::Focus;
use crate::output::{self, Medium, Presenter, Sheet, Tone};
use crate::process::Progress;
use crate::session::{HistoryQuery, Session};

pub fn run(arguments: &HistoryArguments, format: Format, session: &Session) -> Result<Outcome> {
    let focus = |(kind, name): (_, &String)| Focus {
        kind,
        name: name.into(),
        with_holders: arguments.holders,
    };
    let query = HistoryQuery {
        focus: arguments.kind.zip(arguments.name.as_ref()).map(focus),
        since: arguments.since.clone(),
    };
    let gated = session.gated();
    let presenter = Presenter::new(&gated, Medium::Command);
    let mut entries = session
        .history(query.clone())?
        .take(arguments.limit.unwrap_or(usize::MAX));
    let mut next = || {
        let _progress = Progress::on_stderr("Reading the history");
        entries.next()
    };
    if format == Format::Json {
        let all = std::iter::from_fn(next).map(|entry| Ok(presenter.history_entry_json(&entry?)));
        return Report::json(&all.collect::<Result<Vec<_>>>()?)?
            .print()
            .map(|()| Outcome::Yes);
    }
    let (mut sheet, mut shown) = (Sheet::titled(output::history_title(&query)), 0);
    while let Some(entry) = next() {
        sheet.append(presenter.history_entry(&entry?));
        shown += 1;
        if !Report::Sheet(std::mem::take(&mut sheet)).print_part()? {
            return Ok(Outcome::Yes);
        }
    }
    sheet.append(output::history_end(&query, shown));
    if session.server_status().is_some() {
        sheet.text(
            Tone::Faint.of(
                "This is the history of the YAML. What was changed on the server is not in it.",
            ),
        );
    }
    Report::Sheet(sheet).print().map(|()| Outcome::Yes)
}
