//! The commands, each in the file of its name.
//!
//! A file has three parts: the clap arguments, whose doc comments are the help; `SPECS`, which
//! says what each verb needs; and `run`. A new verb touches only the file of its noun. A new
//! command also gets a line in each of the three lists here. `common` is no command, and holds
//! the verbs and arguments that several nouns share.

mod access;
mod adopt;
mod can;
mod check;
mod common;
pub mod completions;
mod diff;
mod domain;
mod export;
mod features;
mod folder;
mod group;
mod history;
mod info;
pub mod man;
mod migrate;
mod pending;
mod pin;
pub mod pull;
mod reach;
mod recertify;
mod report;
mod role;
mod ssh;
mod team;
mod user;
mod user_list;
mod userrole;
mod who;
mod why;

use anyhow::Result;
use clap::Subcommand;

use super::invocation::Invocation;
use super::print::Reply;
use super::spec::CommandSpec;

#[derive(Debug, Subcommand)]
pub enum Command {
    #[command(flatten)]
    Project(ProjectCommand),
    Pull(pull::PullArguments),
    Ssh(ssh::SshArguments),
    #[command(flatten)]
    Documentation(DocumentationCommand),
}

#[derive(Debug, Subcommand)]
pub enum ProjectCommand {
    #[command(subcommand)]
    User(user::UserCommand),
    #[command(subcommand)]
    Group(group::GroupCommand),
    #[command(subcommand)]
    Userrole(userrole::UserroleCommand),
    #[command(subcommand)]
    Role(role::RoleCommand),
    #[command(subcommand)]
    Domain(domain::DomainCommand),
    #[command(subcommand)]
    Folder(folder::FolderCommand),
    #[command(subcommand)]
    Team(team::TeamCommand),
    Can(can::CanArguments),
    WhoCan(can::WhoCanArguments),
    Why(why::WhyArguments),
    Who(who::WhoArguments),
    Access(access::AccessArguments),
    Reach(reach::ReachArguments),
    Features(features::FeaturesArguments),
    Check(check::CheckArguments),
    Diff(diff::DiffArguments),
    Pending(pending::PendingArguments),
    Adopt(adopt::AdoptArguments),
    Migrate(migrate::MigrateArguments),
    History(history::HistoryArguments),
    Report(report::ReportArguments),
    Recertify(recertify::RecertifyArguments),
    Export(export::ExportArguments),
    Info(info::InfoArguments),
    Pin(pin::PinArguments),
}

#[derive(Debug, Subcommand)]
pub enum DocumentationCommand {
    Completions(completions::CompletionsArguments),
    Man(man::ManArguments),
}

impl ProjectCommand {
    /// The spec of the command with these words. One command reads or writes, depending on its arguments.
    pub(super) fn spec(&self, name: &str) -> Option<&'static CommandSpec> {
        match self {
            Self::Recertify(arguments) if arguments.apply.is_none() => {
                Some(&recertify::SPEC_FOR_PRINTING)
            }
            _ => spec_of(name),
        }
    }

    pub(super) fn run(&self, invocation: &mut Invocation<'_>) -> Result<Reply> {
        match self {
            Self::User(verb) => user::run(verb, invocation),
            Self::Group(verb) => group::run(verb, invocation),
            Self::Userrole(verb) => userrole::run(verb, invocation),
            Self::Role(verb) => role::run(verb, invocation),
            Self::Domain(verb) => domain::run(verb, invocation),
            Self::Folder(verb) => folder::run(verb, invocation),
            Self::Team(verb) => team::run(verb, invocation),
            Self::Can(arguments) => can::run(arguments, invocation),
            Self::WhoCan(arguments) => can::run_who_can(arguments, invocation),
            Self::Why(arguments) => why::run(arguments, invocation),
            Self::Who(arguments) => who::run(arguments, invocation),
            Self::Access(arguments) => access::run(arguments, invocation),
            Self::Reach(arguments) => reach::run(arguments, invocation),
            Self::Features(arguments) => features::run(arguments, invocation),
            Self::Check(arguments) => check::run(arguments, invocation),
            Self::Diff(arguments) => diff::run(arguments, invocation),
            Self::Pending(_) => pending::run(invocation),
            Self::Adopt(arguments) => adopt::run(arguments, invocation),
            Self::Migrate(_) => migrate::run(invocation),
            Self::History(arguments) => history::run(arguments, invocation),
            Self::Report(arguments) => report::run(arguments, invocation),
            Self::Recertify(arguments) => recertify::run(arguments, invocation),
            Self::Export(_) => export::run(invocation),
            Self::Info(_) => info::run(invocation),
            Self::Pin(arguments) => pin::run(arguments, invocation),
        }
    }
}

const SPECS: &[&[CommandSpec]] = &[
    user::SPECS,
    group::SPECS,
    userrole::SPECS,
    role::SPECS,
    domain::SPECS,
    folder::SPECS,
    team::SPECS,
    can::SPECS,
    why::SPECS,
    who::SPECS,
    access::SPECS,
    reach::SPECS,
    features::SPECS,
    check::SPECS,
    diff::SPECS,
    pending::SPECS,
    adopt::SPECS,
    migrate::SPECS,
    history::SPECS,
    report::SPECS,
    recertify::SPECS,
    export::SPECS,
    info::SPECS,
    pin::SPECS,
    &[pull::SPEC],
    ssh::SPECS,
    completions::SPECS,
    man::SPECS,
];

pub fn all_specs() -> impl Iterator<Item = &'static CommandSpec> {
    SPECS.iter().copied().flatten()
}

/// Finds a command by its words, such as `group list`.
pub fn spec_of(name: &str) -> Option<&'static CommandSpec> {
    all_specs().find(|spec| spec.name == name)
}
