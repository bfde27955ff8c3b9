//! The one definition of the command line, from which help, the manual and completions come.

mod domain;
mod help;
mod history;
mod items;
mod jobs;
mod scope;
mod server;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::error::ErrorKind;
use clap::{
    Arg, ArgAction, ArgMatches, Args, CommandFactory, FromArgMatches, Parser, Subcommand,
    value_parser,
};

pub use domain::{DomainCommand, FacetArguments, Holders};
pub use help::{completions, documented, is_everywhere};
pub use history::HistoryArguments;
pub use items::{
    Common, Described, Grant, GroupCommand, RoleCommand, SystemFlag, UserCommand, UserFields,
    UserroleCommand,
};
pub use jobs::{FolderCommand, TeamCommand};
pub use scope::{Format, Scope};

use crate::edit::{Intent, Migrate, Request};
use crate::session::{Edition, ExportPath, ServerOptions};
use server::{SERVER, ServerArguments};

const EXAMPLES: &str = "\
Examples:
  xmadmin --demo                                 Try the console on a sample project
  xmadmin ~/site --as admin                      Open a project
  xmadmin why jdoe xm.content.editor             Trace a userrole to its source
  xmadmin access /content/documents --user jdoe  List the privileges at a path
  xmadmin --as admin group add-member editor jdoe --dry-run
  xmadmin check --strict                         Fail on errors and warnings
  xmadmin diff main --format markdown            Review a branch

Exit codes: 0 done or yes, 1 no or findings, 2 bad usage or input, 3 not permitted.";

const PROJECT: &str = "Project";

/// Browse, check and edit the users, groups, userroles and permissions of a brXM project
///
/// Without a command it opens the console. Edits rewrite only the bytes of the YAML that must change.
#[derive(Debug, Default, Parser)]
#[command(name = "xmadmin", version, after_help = EXAMPLES, max_term_width = 110)]
pub struct Arguments {
    /// A project folder, a YAML file or a folder of loose YAML [default: the project around the current folder]
    #[arg(conflicts_with_all = ["directory", "demo"])]
    pub path: Option<PathBuf>,

    /// How to print the answer [default: text]
    #[arg(long, global = true, value_enum, display_order = 900)]
    pub format: Option<Format>,

    #[command(flatten)]
    pub project: ProjectArguments,
    #[command(flatten)]
    server: ServerArguments,
    #[command(flatten)]
    pub edits: EditArguments,
    #[command(flatten)]
    pub operator: OperatorArguments,
    #[command(subcommand)]
    pub command: Option<Command>,

    #[arg(skip)]
    pub with: Vec<PathBuf>,
    #[arg(skip)]
    pub without: Vec<String>,
    #[arg(skip)]
    exports: Vec<PathBuf>,
    /// The command's own words, such as `group`, `list`.
    #[arg(skip)]
    pub verbs: Vec<String>,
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
    /// The viewer, whose userroles decide what is shown and allowed [env: XMADMIN_AS]
    #[arg(long = "as", global = true, value_name = "USER")]
    pub viewer: Option<String>,
    /// Which built-in platform to use [default: from .xmadmin.yaml or pom.xml]
    #[arg(long, global = true, value_enum)]
    pub edition: Option<Edition>,
    /// Use a throwaway copy of a sample project
    #[arg(long, global = true)]
    pub demo: bool,
}

#[derive(Debug, Default, Args)]
#[command(next_help_heading = scope::EDITS)]
pub struct EditArguments {
    /// Show the change and write nothing
    #[arg(long, global = true)]
    pub dry_run: bool,
    /// Write to this module instead of the one that would be chosen
    #[arg(long, global = true, value_name = "NAME")]
    pub module: Option<String>,
    /// Accept a name that is not defined in the project
    #[arg(long, global = true)]
    pub allow_unknown: bool,
    /// Add a migration, which makes a change take that a deployment would ignore
    #[arg(long, global = true, conflicts_with = "no_migrate")]
    pub migrate: bool,
    /// Add none, though .xmadmin.yaml asks for them
    #[arg(long, global = true)]
    pub no_migrate: bool,
    /// With --server, write the members that only the server has into the renamed group
    #[arg(long, global = true)]
    pub carry_members: bool,
    /// Declare a property config where a deployment would ignore the change; the YAML then overwrites the server
    #[arg(long, global = true)]
    pub declare_config: bool,
    /// Change an item that the project itself flags system; needs xm.system.admin
    #[arg(long, global = true)]
    pub unlock: bool,
    /// In an authrole, list the escaped form beside a name that does not bind without it
    #[arg(long, global = true)]
    pub escaped_twins: bool,
}

impl EditArguments {
    pub fn request(&self, intents: Vec<Intent>) -> Request {
        Request {
            intents,
            job: None,
            module: self.module.clone(),
            allow_unknown: self.allow_unknown,
            declare_config: self.declare_config,
            migrate: match (self.migrate, self.no_migrate) {
                (true, _) => Migrate::Yes,
                (_, true) => Migrate::No,
                _ => Migrate::AsConfigured,
            },
            carry_members: self.carry_members,
            unlock: self.unlock,
            escaped_twins: self.escaped_twins,
        }
    }
}

#[derive(Debug, Clone, Default, Args)]
#[command(next_help_heading = scope::SESSIONS)]
pub struct OperatorArguments {
    /// Refuse every edit, whoever the viewer is
    #[arg(long, global = true)]
    pub read_only: bool,
    /// Append a JSON line for each sign-in, refusal and change
    #[arg(long, global = true, value_name = "FILE")]
    pub log: Option<PathBuf>,
    /// Make each change a git commit, with the viewer as its author
    #[arg(long, global = true)]
    pub commit: bool,
    /// End the console after this long without a key: seconds, or a time such as 15m
    #[arg(long, global = true, value_name = "TIME", value_parser = duration)]
    pub idle_timeout: Option<Duration>,
}

fn duration(text: &str) -> Result<Duration, String> {
    let with_unit = if text.parse::<f64>().is_ok() {
        format!("{text}s")
    } else {
        text.to_owned()
    };
    let parsed = with_unit
        .parse::<jiff::SignedDuration>()
        .ok()
        .and_then(|time| time.try_into().ok());
    parsed.ok_or_else(|| "expected seconds, or a time such as 90s, 15m or 2h".to_owned())
}

fn property(text: &str) -> Result<(String, String), String> {
    text.split_once('=')
        .map(|(name, value)| (name.to_owned(), value.to_owned()))
        .ok_or_else(|| "expected NAME=VALUE".to_owned())
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// List, show and change users
    #[command(subcommand)]
    User(UserCommand),
    /// List, show and change groups
    #[command(subcommand)]
    Group(GroupCommand),
    /// List, show and change userroles
    #[command(subcommand)]
    Userrole(UserroleCommand),
    /// List, show and change roles
    #[command(subcommand)]
    Role(RoleCommand),
    /// List, show and change domains, their rules and their authroles
    #[command(subcommand)]
    Domain(DomainCommand),
    /// Give a group a role on a folder, or take a folder out of a domain
    #[command(subcommand)]
    Folder(FolderCommand),
    /// List, show, clone, rename and delete teams, with their groups, userroles and domains
    #[command(subcommand)]
    Team(TeamCommand),
    /// Say why a user holds a userrole, or what would give it (exit 1)
    #[command(after_help = "Example:\n  xmadmin why jdoe xm.content.editor")]
    Why {
        /// The user
        user: String,
        /// The userrole, such as xm.content.editor
        userrole: String,
        /// Also name the commit that added each link
        #[arg(long)]
        history: bool,
    },
    /// List every user and group that holds a userrole
    #[command(after_help = "Example:\n  xmadmin who xm.system.admin --format csv > review.csv")]
    Who {
        /// The userrole, such as xm.system.admin
        userrole: String,
    },
    /// List the privileges at a repository path, and where each comes from
    #[command(
        after_help = "Example:\n  xmadmin access /content/documents/news/a/a --user jdoe --property hippostd:state=draft"
    )]
    Access(AccessArguments),
    /// Show where in the content a user or group can do what
    #[command(after_help = "Example:\n  xmadmin reach --group news-authors")]
    Reach {
        #[command(flatten)]
        asker: Asker,
        /// The top of the tree
        #[arg(value_name = "PATH", default_value = "/content")]
        node: String,
        /// List every node that differs from its parent, with its privileges
        #[arg(long)]
        verbose: bool,
    },
    /// Show which parts of the CMS menu a user gets, and whether they can log in
    Features {
        /// The user
        #[arg(required_unless_present = "group", conflicts_with = "group")]
        user: Option<String>,
        /// For any member of this group
        #[arg(long)]
        group: Option<String>,
    },
    /// Find what is wrong with the project
    #[command(
        after_help = "Examples:\n  xmadmin check --strict\n  xmadmin check --strict --since origin/main"
    )]
    Check {
        /// Exit 1 on warnings too
        #[arg(long)]
        strict: bool,
        /// Report only what is new since this git revision
        #[arg(long, value_name = "REV")]
        since: Option<String>,
        /// List every place, where one entry would stand for those of one name
        #[arg(long)]
        unfold: bool,
    },
    /// Say what a change does to access and to a deployment
    #[command(
        after_help = "Examples:\n  xmadmin diff\n  xmadmin diff main...HEAD --format markdown\n  xmadmin diff --against export.yaml"
    )]
    Diff {
        /// None compares HEAD with the work tree, one that revision with it, two each other
        #[arg(num_args = 0..=2, value_name = "REV")]
        revisions: Vec<String>,
        /// Compare with a Console export from a server instead
        #[arg(long, value_name = "EXPORT", conflicts_with = "revisions")]
        against: Option<PathBuf>,
        /// Exit 1 if there is a difference
        #[arg(long)]
        exit_code: bool,
    },
    /// Write a migration for all that deploying the checkout would ignore, hand edits included
    #[command(
        after_help = "Examples:\n  xmadmin --as admin migrate\n  xmadmin --as admin migrate v2.3 --server exports/"
    )]
    Migrate {
        /// The revision that the server runs [default: as for --deployed]
        #[arg(value_name = "REV", id = "baseline")]
        revision: Option<String>,
    },
    /// List the commits that changed access, newest first
    #[command(
        after_help = "Examples:\n  xmadmin history --since 2025-01-01\n  xmadmin history group editor --holders"
    )]
    History(HistoryArguments),
    /// Print an access review to sign, as one HTML page
    #[command(
        after_help = "Examples:\n  xmadmin report --since v2.0 > review.html\n  xmadmin report --format csv > matrix.csv"
    )]
    Report {
        /// Also say what has changed since this revision
        #[arg(long, value_name = "REV")]
        since: Option<String>,
    },
    /// Print the merged security configuration as JSON, without secrets
    Export,
    /// Show the edition, the platform and the modules in load order
    Info,
    /// Record what the built wars say about security in .xmadmin-pin.yaml, to be committed
    #[command(after_help = "Example:\n  mvn package && xmadmin pin")]
    Pin {
        /// Wars, jars or folders [default: the wars in the webapps' target folders]
        #[arg(value_name = "PATH")]
        wars: Vec<PathBuf>,
    },
    /// Serve one SSH connection, as OpenSSH's forced command
    #[command(
        after_help = "Example, in authorized_keys:\n  command=\"xmadmin -C /srv/site ssh --as auditor\",restrict,pty ssh-ed25519 AAAA..."
    )]
    Ssh,
    /// Print a completion script
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    Man {
        /// Write one page for each command into this folder instead
        #[arg(long = "into", value_name = "FOLDER", id = "into")]
        directory: Option<PathBuf>,
    },
}

#[derive(Debug, Args)]
#[group(required = true, multiple = false)]
pub struct Asker {
    /// For this user
    #[arg(long)]
    pub user: Option<String>,
    /// For any member of this group
    #[arg(long)]
    pub group: Option<String>,
}

#[derive(Debug, Args)]
pub struct AccessArguments {
    /// A path in the repository, such as /content/documents
    #[arg(value_name = "PATH")]
    pub node: String,
    /// For this user [default: for everyone]
    #[arg(long, conflicts_with = "group")]
    pub user: Option<String>,
    /// For any member of this group
    #[arg(long)]
    pub group: Option<String>,
    /// Settle the answer from the nodes and node types that the checkout has
    #[arg(long)]
    pub content: bool,
    /// Name everyone, and trace every grant
    #[arg(long)]
    pub verbose: bool,
    /// The node's primary type; repeat it for the types that this one extends
    #[arg(long = "type", value_name = "TYPE")]
    pub types: Vec<String>,
    /// A mixin of the node; name them all, or none
    #[arg(long = "mixin", value_name = "TYPE")]
    pub mixins: Vec<String>,
    /// A type that the node neither has nor extends
    #[arg(long = "not-type", value_name = "TYPE")]
    pub not_types: Vec<String>,
    /// A property of the node; repeat it for each value
    #[arg(long = "property", value_name = "NAME=VALUE", value_parser = property)]
    pub properties: Vec<(String, String)>,
    /// A property that the node does not have
    #[arg(long, value_name = "NAME")]
    pub absent: Vec<String>,
    /// Another node that exists
    #[arg(long, value_name = "PATH")]
    pub exists: Vec<String>,
}

/// A global option keeps only the values of the last level that has any, so these are defined on each level.
fn with_repeatable(command: clap::Command) -> clap::Command {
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
                .help("Answer for the server of these Console exports: a file, JCR_PATH=FILE or a folder (repeatable)"),
        )
        .arg(with.help("Also load the modules in this folder, jar or war, read-only (repeatable)"))
        .arg(repeatable("without", "MODULE").help("Leave this module out (repeatable)"))
        .mut_subcommands(with_repeatable)
}

pub fn definition() -> clap::Command {
    with_repeatable(Arguments::command())
}

pub fn matches(
    definition: &mut clap::Command,
    words: Vec<OsString>,
) -> Result<ArgMatches, clap::Error> {
    definition
        .try_get_matches_from_mut(&words)
        .map_err(|error| match error.kind() {
            ErrorKind::DisplayHelp | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => {
                documented(self::definition())
                    .try_get_matches_from(words)
                    .err()
                    .unwrap_or(error)
            }
            _ => error,
        })
}

/// The matches of the program, then of each subcommand below it, with their names.
pub fn levels(matches: &ArgMatches) -> impl Iterator<Item = (&str, &ArgMatches)> {
    std::iter::successors(Some(("", matches)), |(_, matches)| matches.subcommand())
}

impl Arguments {
    pub fn parse(words: impl IntoIterator<Item = OsString>) -> Result<Self, clap::Error> {
        Self::from_matches(&matches(&mut definition(), words.into_iter().collect())?)
    }

    pub fn server_options(&self) -> ServerOptions {
        let ServerArguments {
            deployed,
            bootstrap,
        } = &self.server;
        let to_migrate_from = match &self.command {
            Some(Command::Migrate { revision }) => revision.as_ref(),
            _ => None,
        };
        ServerOptions {
            exports: self
                .exports
                .iter()
                .map(|path| ExportPath::new(path))
                .collect(),
            deployed: to_migrate_from.or(deployed.as_ref()).cloned(),
            bootstrap: *bootstrap,
            is_shown: !self.exports.is_empty() || deployed.is_some() || bootstrap.is_some(),
        }
    }

    pub(super) fn from_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut arguments = Self::from_arg_matches(matches)?;
        for (verb, level) in levels(matches) {
            arguments
                .with
                .extend(level.get_many("with").into_iter().flatten().cloned());
            arguments
                .without
                .extend(level.get_many("without").into_iter().flatten().cloned());
            arguments
                .exports
                .extend(level.get_many("server").into_iter().flatten().cloned());
            arguments
                .verbs
                .extend((!verb.is_empty()).then(|| verb.to_owned()));
        }
        Ok(arguments)
    }
}
