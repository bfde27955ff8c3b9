//! The one definition of the command line, from which help, the manual and completions come.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};
use itertools::Itertools;

use super::commands::{Command, ProjectCommand, spec_of};
use super::help;
use super::options::{
    self, EditArguments, Format, OperatorArguments, ProjectArguments, ServerArguments,
};
use super::spec::CommandKind;
use crate::session::{ExportPath, ProjectOptions, ServerOptions};

/// See who can do what in a brXM project, and change it
#[derive(Debug, Default, Parser)]
#[command(name = "xmadmin", version, max_term_width = 110)]
pub struct Arguments {
    /// A project folder, a YAML file or a folder of loose YAML [default: the project around the current folder]
    #[arg(conflicts_with_all = ["directory", "demo"])]
    path: Option<PathBuf>,

    /// How to print the answer [default: text]
    #[arg(long, global = true, value_enum, display_order = 900)]
    pub format: Option<Format>,

    #[command(flatten)]
    pub project: ProjectArguments,
    #[command(flatten)]
    pub server: ServerArguments,
    #[command(flatten)]
    pub edits: EditArguments,
    #[command(flatten)]
    pub operator: OperatorArguments,
    #[command(subcommand)]
    pub command: Option<Command>,

    #[arg(skip)]
    with: Vec<PathBuf>,
    #[arg(skip)]
    without: Vec<String>,
    #[arg(skip)]
    exports: Vec<PathBuf>,
    /// The words of the command, such as `group list`.
    #[arg(skip)]
    pub command_name: String,
}

pub fn definition() -> clap::Command {
    options::with_repeatable_options(Arguments::command())
}

/// Parses a command line. If it asks for help, the error holds the help that suits its command.
pub fn parse_matches(
    definition: &mut clap::Command,
    words: Vec<OsString>,
) -> Result<ArgMatches, clap::Error> {
    let result = definition.try_get_matches_from_mut(&words);
    let asks_for_help = result.as_ref().is_err_and(|error| {
        matches!(
            error.kind(),
            ErrorKind::DisplayHelp | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand
        )
    });
    if asks_for_help {
        help::for_screen(self::definition()).try_get_matches_from(words)?;
    }
    result
}

/// The subcommands that were given, outermost first, each with its name.
pub fn subcommands(matches: &ArgMatches) -> impl Iterator<Item = (&str, &ArgMatches)> {
    std::iter::successors(matches.subcommand(), |(_, inner)| inner.subcommand())
}

/// The words of the command that was given, such as `group list`.
pub fn command_name(matches: &ArgMatches) -> String {
    subcommands(matches).map(|(name, _)| name).join(" ")
}

/// The values that a repeatable option was given before, within and after the command.
fn repeated_values<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, id: &str) -> Vec<T> {
    let mut values: Vec<T> = matches.get_many(id).unwrap_or_default().cloned().collect();
    if let Some((_, inner)) = matches.subcommand() {
        values.extend(repeated_values(inner, id));
    }
    values
}

impl Arguments {
    pub fn parse(words: impl IntoIterator<Item = OsString>) -> Result<Self, clap::Error> {
        let matches = parse_matches(&mut definition(), words.into_iter().collect())?;
        Self::from_matches(&matches)
    }

    pub(super) fn from_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self {
            with: repeated_values(matches, "with"),
            without: repeated_values(matches, "without"),
            exports: repeated_values(matches, "server"),
            command_name: command_name(matches),
            ..Self::from_arg_matches(matches)?
        })
    }

    pub fn project_options(&self) -> ProjectOptions {
        ProjectOptions {
            path: self.project.directory.clone().or_else(|| self.path.clone()),
            edition: self.project.edition,
            with: self.with.clone(),
            without: self.without.clone(),
            ignores_pin: matches!(self.command, Some(Command::Project(ProjectCommand::Pin(_)))),
            server: None,
        }
    }

    /// Whether the command is an edit, and no dry run.
    pub fn writes(&self) -> bool {
        let spec = spec_of(&self.command_name);
        !self.edits.dry_run && spec.is_some_and(|spec| spec.kind == CommandKind::Writing)
    }

    /// Whether the line leaves the choice of a server to `XMADMIN_ENV`.
    pub fn takes_default_environment(&self) -> bool {
        let names_wars = matches!(
            &self.command,
            Some(Command::Project(ProjectCommand::Pin(pin))) if !pin.wars.is_empty()
        );
        self.server.environment.is_none() && self.exports.is_empty() && !names_wars
    }

    /// `--env` and `--server` as they were given, quoted for a shell.
    pub fn server_options_as_typed(&self) -> String {
        let mut words = Vec::new();
        if let Some(environment) = &self.server.environment {
            words.extend(["--env".to_owned(), environment.clone()]);
        }
        for export in &self.exports {
            words.extend(["--server".to_owned(), export.display().to_string()]);
        }
        shell_words::join(words)
    }

    pub fn server_options(&self) -> ServerOptions {
        let ServerArguments {
            environment,
            deployed,
            bootstrap,
            ..
        } = &self.server;
        let mut options = ServerOptions {
            exports: self
                .exports
                .iter()
                .map(|path| ExportPath::new(path))
                .collect(),
            environment: environment.clone(),
            deployed: deployed.clone(),
            bootstrap: *bootstrap,
            is_shown: !self.exports.is_empty() || deployed.is_some() || bootstrap.is_some(),
            ..ServerOptions::default()
        };
        if let Some(Command::Project(ProjectCommand::Migrate(migrate))) = &self.command
            && migrate.revision.is_some()
        {
            options.deployed.clone_from(&migrate.revision);
        }
        options
    }
}
