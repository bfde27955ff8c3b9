//! From the arguments to a session, and on to one of the two front ends.

use std::io::IsTerminal;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, bail};

use crate::cli::{self, Arguments, Command, ExitStatus, PullContext};
use crate::process::{self, Progress};
use crate::session::{
    self, DemoProject, Notices, ProjectOptions, ServerOptions, Session, SessionOptions,
};
use crate::tui;

/// Runs the program with the arguments of this process, and gives its exit code.
pub fn run() -> ExitCode {
    let notices = Notices::default();
    let result = launch(&notices);
    process::run_cleanups();
    // A start may have pushed or taken back a commit before it failed.
    if let Some(notice) = notices.take() {
        cli::complain(&notice);
    }
    cli::exit_code(result)
}

fn launch(notices: &Notices) -> Result<ExitStatus> {
    let mut arguments = Arguments::parse(std::env::args_os())?;
    process::install_exit_handlers()?;
    // This comes first, so that nothing which an SSH client sends can change it.
    let mut setup = OperatorSetup::new(&arguments)?;
    if setup.session.remote {
        process::exit_on_hangup();
        arguments = client_arguments(&arguments, &setup)?;
    }

    let command = match &arguments.command {
        None => None,
        Some(Command::Project(command)) => Some(command),
        Some(Command::Documentation(command)) => return cli::print_documentation(command),
        Some(Command::Pull(pull)) => {
            let context = PullContext {
                project: setup.project.path.as_deref(),
                environment: setup.server.environment.as_deref(),
                snapshots: &setup.server.store,
                format: arguments.format,
                is_dry_run: arguments.edits.dry_run,
            };
            return cli::pull::run(pull, &context)?.print();
        }
        Some(Command::Ssh(_)) => bail!("an SSH session cannot start another SSH session"),
    };
    if command.is_none() && (arguments.edits.dry_run || arguments.format.is_some()) {
        bail!(
            "--dry-run and --format need a command, such as `user list`; to browse without writing, use --read-only"
        );
    }
    setup.session.notices = notices.clone();
    setup.session.read_only |= arguments.operator.read_only;
    setup.session.is_dry_run = arguments.edits.dry_run;
    setup.session.runs_one_edit = arguments.writes();
    setup.session.reason = arguments.edits.reason();

    let session = open_session(setup.project, setup.session, setup.server)?;
    let mut session = sign_in(
        session,
        setup.viewer.as_deref(),
        command.is_none(),
        setup.idle_timeout,
    )?;
    if arguments.server.now {
        session.show_server_now()?;
    }
    let result = match command {
        Some(command) => cli::run(command, &arguments, &mut session),
        None => {
            session = tui::run(session, tui::RunMode::Console, setup.idle_timeout)?;
            Ok(ExitStatus::Yes)
        }
    };
    // The system frees a large model at once. Doing it node by node would only delay the prompt.
    std::mem::forget(session);
    result
}

/// What is decided by whoever started the process. Over SSH that is the forced command.
struct OperatorSetup {
    project: ProjectOptions,
    server: ServerOptions,
    session: SessionOptions,
    viewer: Option<String>,
    idle_timeout: Option<Duration>,
}

impl OperatorSetup {
    fn new(arguments: &Arguments) -> Result<Self> {
        let operator = &arguments.operator;
        let remote = matches!(arguments.command, Some(Command::Ssh(_)));
        let log = operator.log.as_deref().map(std::path::absolute);
        let session = SessionOptions {
            read_only: operator.read_only,
            remote,
            client: ssh_client_address(),
            log: log.transpose()?,
            commit: operator.commit || operator.push,
            push: operator.push,
            ..SessionOptions::default()
        };

        let mut viewer = arguments.project.viewer.clone();
        let mut server = arguments.server_options();
        // An SSH client may be able to set variables, and must not choose who it is or the server that way.
        if viewer.is_none() && !remote {
            viewer = variable("XMADMIN_AS");
        }
        if arguments.takes_default_environment() && !remote {
            server.environment = variable("XMADMIN_ENV");
        }

        let mut project = arguments.project_options();
        if arguments.project.demo {
            let demo = DemoProject::unpack()?;
            // Many commands and options take a revision, so the sample always has a history.
            demo.start_history();
            project.path = Some(demo.root());
            server.store = demo.snapshot_store();
            process::at_exit(|| drop(demo));
        }

        Ok(Self {
            project,
            server,
            session,
            viewer,
            idle_timeout: operator.idle_timeout.filter(|timeout| !timeout.is_zero()),
        })
    }
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

fn ssh_client_address() -> Option<String> {
    let connection = std::env::var("SSH_CONNECTION")
        .or_else(|_| std::env::var("SSH_CLIENT"))
        .ok()?;
    let address_and_port: Vec<_> = connection.split(' ').take(2).collect();
    Some(address_and_port.join(" port "))
}

/// Parses what the SSH client asked for, and logs it if that is not allowed.
fn client_arguments(operator: &Arguments, setup: &OperatorSetup) -> Result<Arguments> {
    let result = cli::client_arguments(std::env::var_os("SSH_ORIGINAL_COMMAND"));
    if let Err(error) = &result
        && let Some(refusal @ session::Error::Denied(_)) = error.downcast_ref()
    {
        session::log_early_refusal(&setup.session, setup.viewer.as_deref(), refusal);
    }
    let mut arguments = result?;
    arguments.edits.inherit_from_operator(&operator.edits);
    arguments.server.now |= operator.server.now;
    Ok(arguments)
}

fn open_session(
    mut project: ProjectOptions,
    options: SessionOptions,
    mut server: ServerOptions,
) -> Result<Session> {
    let _progress = Progress::on_stderr("Reading the project");
    session::choose_snapshot(&mut project, &mut server)
        .inspect_err(|error| session::log_early_refusal(&options, None, error))?;
    let mut session = Session::open(project, options)?;
    session.read_server(server)?;
    Ok(session)
}

/// Signs the viewer in, and makes sure of a terminal where one is needed. If nobody is named, the
/// console asks who is there, and over SSH so does a command.
fn sign_in(
    mut session: Session,
    viewer: Option<&str>,
    opens_console: bool,
    idle_timeout: Option<Duration>,
) -> Result<Session> {
    if let Some(name) = viewer {
        let opens_local_console = opens_console && !session.is_remote() && has_terminal();
        match session.sign_in(name) {
            // The console then shows the errors, and offers the viewers that are left.
            Err(session::Error::DoesNotLoad(_)) if opens_local_console => {}
            result => result?,
        }
    } else if session.is_remote() {
        session.require_open_for_passwords()?;
        if !has_terminal() {
            let reason = "signing in with a password needs a terminal: use `ssh -t`, with or without a command";
            return Err(session::Error::Denied(reason.to_owned()).into());
        }
        if !opens_console {
            session = tui::run(session, tui::RunMode::SignInOnly, idle_timeout)?;
        }
    }
    if opens_console && !has_terminal() {
        bail!(
            "the console needs a terminal: use `ssh -t`, or give a command such as `user list` (see --help)"
        );
    }
    Ok(session)
}

fn has_terminal() -> bool {
    std::io::stdin().is_terminal() && std::io::stdout().is_terminal()
}
