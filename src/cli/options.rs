//! The global options, which are accepted before and after every command.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Arg, ArgAction, Args, ValueEnum, value_parser};

use crate::edit::{MigrationChoice, Reason, Request};
use crate::server::Bootstrap;
use crate::session::Edition;

const PROJECT: &str = "Project";
const SERVER: &str = "Server";

/// The ids of the global options that an SSH client may give. None names a file, a viewer or a
/// way of loading the project.
pub const OPEN_OVER_SSH: &[&str] = &[
    "help",
    "version",
    "format",
    "now",
    "read_only",
    "dry_run",
    "details",
    "reason",
    "module",
    "allow_unknown",
    "migrate",
    "no_migrate",
    "carry_members",
    "declare_config",
    "unlock",
    "escaped_twins",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Csv,
    Markdown,
    Sarif,
    Mermaid,
    Html,
}

#[derive(Debug, Default, Args)]
#[command(next_help_heading = PROJECT)]
pub struct ProjectArguments {
    /// The project [default: the one around the current folder]
    #[arg(
        short = 'C',
        global = true,
        value_name = "PATH",
        conflicts_with = "demo"
    )]
    pub directory: Option<PathBuf>,
    /// The CMS user to act as; their userroles decide what is shown and allowed [env: XMADMIN_AS]
    #[arg(long = "as", global = true, value_name = "USER")]
    pub viewer: Option<String>,
    /// The edition of brXM [default: from .xmadmin.yaml or pom.xml]
    #[arg(long, global = true, value_enum)]
    pub edition: Option<Edition>,
    /// Use a temporary copy of the sample project
    #[arg(long, global = true)]
    pub demo: bool,
}

#[derive(Debug, Default, Args)]
#[command(next_help_heading = SERVER)]
pub struct ServerArguments {
    /// Answer for the server as it is now, without the changes that wait for a release
    #[arg(long, global = true)]
    pub now: bool,
    /// Answer for this environment, from the snapshot that `pull` stored [env: XMADMIN_ENV]
    #[arg(long = "env", global = true, value_name = "ENV")]
    pub environment: Option<String>,
    /// The git revision that the server runs; not needed with a snapshot [default: HEAD]
    #[arg(long, global = true, value_name = "REV")]
    pub deployed: Option<String>,
    /// The server's repo.bootstrap: true applies only what changed, full applies all YAML [default: true]
    #[arg(
        long,
        global = true,
        value_enum,
        value_name = "true|full",
        hide_possible_values = true
    )]
    pub bootstrap: Option<Bootstrap>,
}

#[derive(Debug, Default, Args)]
#[command(next_help_heading = "Edits")]
pub struct EditArguments {
    /// Show the change and write nothing
    #[arg(long, global = true)]
    pub dry_run: bool,
    /// Why you make the change, such as a ticket number; it goes into the commit, the log and `history`
    #[arg(long, global = true, value_name = "TEXT")]
    pub reason: Option<String>,
    /// Also list every userrole and permission that anyone gains or loses
    #[arg(long, global = true)]
    pub details: bool,
    /// Write the change to this module [default: the module that fits best]
    #[arg(long, global = true, value_name = "NAME")]
    pub module: Option<String>,
    /// Accept a name that is not defined in the project
    #[arg(long, global = true)]
    pub allow_unknown: bool,
    /// Also write a migration for changes that a release would skip
    #[arg(long, global = true, conflicts_with = "no_migrate")]
    pub migrate: bool,
    /// Write no migration, even if .xmadmin.yaml has `migrate: true`
    #[arg(long, global = true)]
    pub no_migrate: bool,
    /// When renaming a group, also keep the members that only the server has; needs --env or --server
    #[arg(long, global = true)]
    pub carry_members: bool,
    /// If a release would skip the change, mark the property as config; the YAML then overwrites it on the server
    #[arg(long, global = true)]
    pub declare_config: bool,
    /// Allow a change to an item that the project marks as system; needs xm.system.admin
    #[arg(long, global = true)]
    pub unlock: bool,
    /// In an authrole, also list the escaped form of a name such as a@b.com; brXM needs both
    #[arg(long, global = true)]
    pub escaped_twins: bool,
}

impl EditArguments {
    /// A blank reason is none.
    pub fn reason(&self) -> Option<Reason> {
        Reason::new(self.reason.as_deref()?)
    }

    /// A request with these options, which does not ask for any change yet.
    pub fn empty_request(&self) -> Request {
        let migrate = if self.migrate {
            MigrationChoice::Yes
        } else if self.no_migrate {
            MigrationChoice::No
        } else {
            MigrationChoice::AsConfigured
        };
        Request {
            module: self.module.clone(),
            allow_unknown: self.allow_unknown,
            declare_config: self.declare_config,
            migrate,
            carry_members: self.carry_members,
            unlock: self.unlock,
            escaped_twins: self.escaped_twins,
            ..Request::default()
        }
    }

    /// Adds the options of the forced command to those of an SSH client.
    pub fn inherit_from_operator(&mut self, operator: &Self) {
        if self.module.is_none() {
            self.module.clone_from(&operator.module);
        }
        if self.reason().is_none() {
            self.reason.clone_from(&operator.reason);
        }
        self.dry_run |= operator.dry_run;
        self.migrate |= operator.migrate && !self.no_migrate && !self.declare_config;
    }
}

#[derive(Debug, Default, Args)]
#[command(next_help_heading = "Sessions")]
pub struct OperatorArguments {
    /// Allow no edits, whoever the user is
    #[arg(long, global = true)]
    pub read_only: bool,
    /// Log each sign-in, refusal and change to this file, as lines of JSON
    #[arg(long, global = true, value_name = "FILE")]
    pub log: Option<PathBuf>,
    /// Make each change a git commit, with the --as user as its author
    #[arg(long, global = true)]
    pub commit: bool,
    /// Start each edit from the newest commit of the upstream branch, then commit and push it
    #[arg(long, global = true)]
    pub push: bool,
    /// Close the console after this long without a key press: seconds, or a time such as 15m
    #[arg(long, global = true, value_name = "TIME", value_parser = parse_duration)]
    pub idle_timeout: Option<Duration>,
}

pub fn parse_duration(text: &str) -> Result<Duration, &'static str> {
    const EXPECTED: &str = "expected seconds, or a time such as 90s, 15m or 2h";
    let with_unit = if text.parse::<f64>().is_ok() {
        format!("{text}s")
    } else {
        text.to_owned()
    };
    let signed: jiff::SignedDuration = with_unit.parse().or(Err(EXPECTED))?;
    signed.try_into().or(Err(EXPECTED))
}

/// Adds `--server`, `--with` and `--without` to a command and to all below it. As global options
/// of clap they would keep only the values of the last level that has any.
pub fn with_repeatable_options(command: clap::Command) -> clap::Command {
    let repeatable = |name, value| {
        Arg::new(name)
            .long(name)
            .value_name(value)
            .action(ArgAction::Append)
            .help_heading(PROJECT)
    };
    let with = repeatable("with", "PATH").value_parser(value_parser!(PathBuf));
    let server = repeatable("server", "PATH")
        .value_parser(value_parser!(PathBuf))
        .help_heading(SERVER);
    command
        .arg(
            server
                .help("Answer for the server in this folder from `pull --into`, or in these Console exports: a folder, a file or JCR_PATH=FILE (repeatable)"),
        )
        .arg(with.help("Also load the modules in this folder, jar or war, read-only (repeatable)"))
        .arg(repeatable("without", "MODULE").help("Leave this module out (repeatable)"))
        .mut_subcommands(with_repeatable_options)
}

pub fn is_global(argument: &Arg) -> bool {
    argument.is_global_set()
        || matches!(
            argument.get_id().as_str(),
            "with" | "without" | "server" | "help"
        )
}
