//! The command line: arguments in, text or JSON out, and an exit code.
//!
//! Each command is one file in `commands`, so start with one of those, such as `commands/group.rs`.
//! The other files are what all commands share. `arguments` and `options` parse the line, `spec`
//! is how a command says what it needs, `invocation` is what its `run` is given, and `print`
//! writes its reply, with the line of `view_notice`. `help` and `remote` derive the help and the filter for SSH from the specs.
//!
//! This folder asks `session` for everything, and `output` for the wording. It never reads the
//! model itself, and does not import `tui`.

mod arguments;
mod commands;
mod help;
mod invocation;
mod options;
mod print;
mod remote;
mod spec;
mod view_notice;

use std::process::ExitCode;

use anyhow::{Context, Result};

pub use arguments::Arguments;
pub use commands::Command;
pub use commands::pull::{self, PullContext};
pub use print::{ExitStatus, complain};
pub use remote::client_arguments;

use crate::output::advice_with_options;
use crate::process::Progress;
use crate::session::{self, Session};
use commands::{DocumentationCommand, ProjectCommand, completions, man};
use invocation::Invocation;
use spec::CommandKind;

const EXIT_NO: u8 = 1;
const EXIT_BAD_INPUT: u8 = 2;
const EXIT_NOT_PERMITTED: u8 = 3;

/// Runs a command that describes the program, and so needs no project.
pub fn print_documentation(command: &DocumentationCommand) -> Result<ExitStatus> {
    let definition = arguments::definition();
    let reply = match command {
        DocumentationCommand::Completions(arguments) => {
            let definition = completions::without_path(&definition);
            completions::run(arguments, help::documented(definition))
        }
        DocumentationCommand::Man(arguments) => man::run(arguments, help::documented(definition))?,
    };
    reply.print()
}

/// Runs a command on an open project, and prints its reply.
pub fn run(
    command: &ProjectCommand,
    arguments: &Arguments,
    session: &mut Session,
) -> Result<ExitStatus> {
    let name = &arguments.command_name;
    let spec = command
        .spec(name)
        .with_context(|| format!("there is no command {name}"))?;
    if let Some(notice) = session.take_recovery_notice() {
        print::complain(&notice);
    }
    if spec.prints_load_warnings {
        for caveat in session.caveats() {
            print::complain(&caveat.to_string());
        }
    }
    if spec.needs_project_without_errors {
        session.require_no_load_errors()?;
    }
    let format = spec.choose_format(arguments.format)?;
    view_notice::warn_before_running(spec, session);
    if spec.kind == CommandKind::Writing {
        session.show_view_for_edits();
    }

    let progress = spec.progress_label.map(Progress::on_stderr);
    let server_options = arguments.server_options_as_typed();
    let mut invocation = Invocation::new(session, format, &arguments.edits);
    invocation.server_options.clone_from(&server_options);
    let result = command.run(&mut invocation);
    drop(invocation);
    drop(progress);

    // The session logs a refused write itself.
    if spec.kind == CommandKind::Reading
        && let Err(error) = &result
        && let Some(refusal @ session::Error::Denied(_)) = error.downcast_ref()
    {
        session.log_refusal(name, refusal);
    }
    let mut reply = result.map_err(|error| advising_with_options(error, &server_options))?;
    if spec.ends_with_server_notice {
        view_notice::add_to_reply(&mut reply, session);
    }
    reply.print()
}

/// A command that the error advises gets the options too. The exit code stays the same.
fn advising_with_options(error: anyhow::Error, options: &str) -> anyhow::Error {
    let session_error = error.downcast_ref::<session::Error>();
    if let Some(session::Error::Denied(reason)) = session_error {
        return session::Error::Denied(advice_with_options(reason, options)).into();
    }
    let message = format!("{error:#}");
    let advice = advice_with_options(&message, options);
    if advice == message || session_error.and_then(session::Error::lines).is_some() {
        return error;
    }
    anyhow::Error::msg(advice)
}

/// Prints the error, if there is one, and gives the exit code.
pub fn exit_code(result: Result<ExitStatus>) -> ExitCode {
    let error = match result {
        Ok(ExitStatus::Yes) => return ExitCode::SUCCESS,
        Ok(ExitStatus::No) => return ExitCode::from(EXIT_NO),
        Err(error) => error,
    };
    if let Some(usage) = error.downcast_ref::<clap::Error>() {
        if !usage.use_stderr() {
            // Help on a closed pipe is no failure.
            drop(usage.print());
            return ExitCode::SUCCESS;
        }
        usage.to_string().lines().for_each(print::error_line);
        return ExitCode::from(EXIT_BAD_INPUT);
    }
    let session_error = error.downcast_ref::<session::Error>();
    if let Some(session::Error::Denied(reason)) = session_error {
        print::complain(&format!("not permitted: {reason}"));
        return ExitCode::from(EXIT_NOT_PERMITTED);
    }
    match session_error.and_then(session::Error::lines) {
        Some(lines) => lines.iter().for_each(|line| print::complain(line)),
        None => print::complain(&format!("{error:#}")),
    }
    ExitCode::from(EXIT_BAD_INPUT)
}
