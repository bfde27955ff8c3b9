//! From the arguments to a session, and on to one of the two front ends.

use std::io::IsTerminal;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, bail};

use crate::cli::{self, Arguments, Command, Outcome};
use crate::process::{self, Progress};
use crate::session::{self, Demo, ProjectOptions, Session, SessionOptions};
use crate::tui;

/// Runs the program with the arguments of this process, and gives its exit code.
pub fn run() -> ExitCode {
    let outcome = Arguments::parse(std::env::args_os())
        .map_err(Into::into)
        .and_then(launch);
    process::clean_up();
    cli::conclude(outcome)
}

fn launch(mut arguments: Arguments) -> Result<Outcome> {
    process::end_in_good_order()?;
    let remote = matches!(arguments.command, Some(Command::Ssh));
    let operator = arguments.operator.clone();
    let terms = SessionOptions {
        read_only: operator.read_only,
        remote,
        client: ["SSH_CONNECTION", "SSH_CLIENT"]
            .into_iter()
            .find_map(|name| std::env::var(name).ok())
            .map(|text| text.split(' ').take(2).collect::<Vec<_>>().join(" port ")),
        log: operator
            .log
            .as_deref()
            .map(std::path::absolute)
            .transpose()?,
        commit: operator.commit,
        is_dry_run: false,
    };
    let from_environment = || {
        std::env::var("XMADMIN_AS")
            .ok()
            .filter(|name| !remote && !name.is_empty())
    };
    let viewer = arguments.project.viewer.clone().or_else(from_environment);
    let mut options = ProjectOptions {
        path: arguments.project.directory.take().or(arguments.path.take()),
        edition: arguments.project.edition,
        with: std::mem::take(&mut arguments.with),
        without: std::mem::take(&mut arguments.without),
        unpinned: matches!(arguments.command, Some(Command::Pin { .. })),
    };
    let server = arguments.server_options();
    if arguments.project.demo {
        let demo = Demo::unpack()?;
        if terms.commit
            || server.is_shown
            || matches!(
                arguments.command,
                None | Some(
                    Command::Check { since: Some(_), .. }
                        | Command::Diff { .. }
                        | Command::History(_)
                        | Command::Why { history: true, .. }
                        | Command::Ssh
                )
            )
        {
            demo.start_history();
        }
        options.path = Some(demo.project());
        process::at_exit(|| drop(demo));
    }
    if remote {
        process::end_on_hangup();
        let asked = cli::client_arguments(std::env::var_os("SSH_ORIGINAL_COMMAND"));
        let mut asked = asked.inspect_err(|error| {
            if let Some(refusal @ session::Error::Denied(_)) = error.downcast_ref() {
                session::log_early_refusal(&terms, viewer.as_deref(), refusal);
            }
        })?;
        asked.edits.module = asked.edits.module.or(arguments.edits.module);
        asked.edits.dry_run |= arguments.edits.dry_run;
        asked.edits.migrate |=
            arguments.edits.migrate && !asked.edits.no_migrate && !asked.edits.declare_config;
        arguments = asked;
    }
    if let Some(outcome) = cli::run_without_project(&arguments) {
        return outcome;
    }
    let is_dry_run = arguments.edits.dry_run;
    if arguments.command.is_none() && (is_dry_run || arguments.format.is_some()) {
        bail!(
            "--dry-run and --format go with a command; to browse without writing, use --read-only"
        );
    }
    let terms = SessionOptions {
        read_only: terms.read_only || arguments.operator.read_only,
        is_dry_run,
        ..terms
    };
    let progress = Progress::on_stderr("Reading the project");
    let mut session = Session::open(options, terms)?;
    session.know_server(server)?;
    drop(progress);
    let asks_password = remote && viewer.is_none();
    if let Some(name) = &viewer {
        match session.sign_in(name) {
            // The console then shows the fault, and offers the viewers that are left.
            Err(session::Error::Unsound(_))
                if !remote && arguments.command.is_none() && require_terminal(false).is_ok() => {}
            outcome => outcome?,
        }
    } else if remote {
        session.require_open_for_passwords()?;
    }
    if arguments.command.is_none() || asks_password {
        require_terminal(asks_password)?;
        let purpose = if arguments.command.is_some() {
            tui::Purpose::SignInOnly
        } else {
            tui::Purpose::Console
        };
        let idle_timeout = operator
            .idle_timeout
            .filter(|timeout| *timeout > Duration::ZERO);
        session = tui::run(session, purpose, idle_timeout)?;
    }
    let outcome = match &arguments.command {
        Some(command) => cli::run(command, &arguments, &mut session),
        None => Ok(Outcome::Yes),
    };
    // The system frees a large model at once; doing it node by node would only delay the prompt.
    std::mem::forget(session);
    outcome
}

fn require_terminal(asks_password: bool) -> Result<()> {
    if std::io::stdin().is_terminal() && std::io::stdout().is_terminal() {
        return Ok(());
    }
    if asks_password {
        let reason =
            "signing in with a password needs a terminal: use `ssh -t`, with or without a command";
        return Err(session::Error::Denied(reason.to_owned()).into());
    }
    bail!(
        "the console needs a terminal: use `ssh -t`, or give a command such as `user list` (see --help)"
    )
}
