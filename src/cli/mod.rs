//! The command line: arguments in, text or JSON out, and an exit code.

mod arguments;
mod edits;
mod history;
mod print;
mod reads;
mod remote;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};

pub use arguments::{Arguments, Command};
pub use remote::client_arguments;

use crate::edit::{Migrate, Request};
use crate::output::{self, Medium, Presenter, Tone};
use crate::process::Progress;
use crate::session::{self, Session};
use arguments::Format;
pub use print::Outcome;
use print::Report;

pub fn run_without_project(arguments: &Arguments) -> Option<Result<Outcome>> {
    let (mut text, documented) = (
        Vec::new(),
        || arguments::documented(arguments::definition()),
    );
    let written: Result<()> = match arguments.command.as_ref()? {
        Command::Completions { shell } => {
            text = arguments::completions(*shell, arguments::definition()).into_bytes();
            Ok(())
        }
        Command::Man { directory: None } => {
            print::manual(documented(), &mut text).map_err(Into::into)
        }
        Command::Man {
            directory: Some(directory),
        } => std::fs::create_dir_all(directory)
            .and_then(|()| clap_mangen::generate_to(documented(), directory))
            .with_context(|| directory.display().to_string()),
        _ => return None,
    };
    let printed =
        written.and_then(|()| Report::Raw(String::from_utf8_lossy(&text).into_owned()).print());
    Some(printed.map(|()| Outcome::Yes))
}

pub fn run(command: &Command, arguments: &Arguments, session: &mut Session) -> Result<Outcome> {
    if let Some(notice) = session.take_recovery_notice() {
        print::complain(notice);
    }
    // To `check` they are findings.
    if !matches!(command, Command::Check { .. }) {
        session
            .caveats()
            .iter()
            .for_each(|caveat| print::complain(&caveat.to_string()));
    }
    if !matches!(
        command,
        Command::Check { .. } | Command::Diff { .. } | Command::History(_) | Command::Pin { .. }
    ) {
        session.require_sound()?;
    }
    let format = print::format_for(&arguments.verbs, arguments.format)?;
    if matches!(command, Command::Migrate { .. }) {
        let request = Request {
            migrate: Migrate::All,
            ..arguments.edits.request(Vec::new())
        };
        return edit(request, arguments.edits.dry_run, format, session);
    }
    if let Some(job) = edits::job(command)? {
        let request = Request {
            job: Some(job),
            ..arguments.edits.request(Vec::new())
        };
        return edit(request, arguments.edits.dry_run, format, session);
    }
    if let Command::Pin { wars } = command {
        return pin(wars, arguments.edits.dry_run, format, session);
    }
    if let Command::History(asked) = command {
        return history::run(asked, format, session)
            .inspect_err(|error| log_if_refused(session, arguments, error));
    }
    let intents = edits::intents(command, session);
    if let Some(intents) = intents.inspect_err(|error| log_if_refused(session, arguments, error))? {
        return edit(
            arguments.edits.request(intents),
            arguments.edits.dry_run,
            format,
            session,
        );
    }
    let progress = Progress::on_stderr("Working");
    let (mut report, outcome) = reads::answer(command, format, session)
        .inspect_err(|error| log_if_refused(session, arguments, error))?;
    if let (Report::Sheet(sheet), Some(server)) = (&mut report, session.server_status())
        && !matches!(command, Command::Diff { .. } | Command::Info)
    {
        sheet
            .gap()
            .text(Tone::Faint.of(output::server_notice(&server) + "."));
    }
    drop(progress);
    report.print().map(|()| outcome)
}

fn edit(
    request: Request,
    is_dry_run: bool,
    format: Format,
    session: &mut Session,
) -> Result<Outcome> {
    let (progress, gated) = (Progress::on_stderr("Editing"), session.gated());
    let proposal = if is_dry_run {
        session.propose(request)
    } else {
        session.run(request)
    }?;
    let presenter = Presenter::new(&gated, Medium::Command);
    let report = if format == Format::Json {
        Report::json(&output::plan_json(presenter, &proposal, !is_dry_run))?
    } else {
        let mut sheet = presenter.preview(&proposal);
        if is_dry_run {
            sheet.gap().text("Dry run: nothing was written.");
        }
        Report::Sheet(sheet)
    };
    drop(progress);
    match report.print() {
        // A failing exit code would say that nothing was written.
        Err(error) if !is_dry_run => print::complain(&format!("the edit is done, but {error}")),
        printed => printed?,
    }
    Ok(Outcome::Yes)
}

fn pin(
    wars: &[PathBuf],
    is_dry_run: bool,
    format: Format,
    session: &mut Session,
) -> Result<Outcome> {
    let progress = Progress::on_stderr("Reading the wars");
    let (report, outcome) = reads::reply(output::pin(&session.pin(wars)?, is_dry_run), format)?;
    drop(progress);
    report.print().map(|()| outcome)
}

fn log_if_refused(session: &Session, arguments: &Arguments, error: &anyhow::Error) {
    if let Some(refusal @ session::Error::Denied(_)) = error.downcast_ref() {
        session.log_refusal(&arguments.verbs.join(" "), refusal);
    }
}

/// Reports an error, and gives the exit code.
pub fn conclude(outcome: Result<Outcome>) -> ExitCode {
    let error = match outcome {
        Ok(outcome) => return ExitCode::from(outcome as u8),
        Err(error) => error,
    };
    match (error.downcast_ref::<clap::Error>(), error.downcast_ref()) {
        (Some(usage), _) if !usage.use_stderr() => {
            // Help on a closed pipe is no failure.
            drop(usage.print());
            return ExitCode::SUCCESS;
        }
        (Some(usage), _) => usage.to_string().lines().for_each(print::error_line),
        (_, Some(error)) if let Some(lines) = session::Error::lines(error) => {
            lines.iter().for_each(|line| print::complain(line))
        }
        (_, Some(session::Error::Denied(reason))) => {
            print::complain(&format!("not permitted: {reason}"));
            return ExitCode::from(3);
        }
        _ => print::complain(&format!("{error:#}")),
    }
    ExitCode::from(2)
}
