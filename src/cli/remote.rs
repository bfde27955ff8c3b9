//! Parses the command that an SSH client asks for.
//!
//! Only the commands and arguments that a spec opens can pass, so a new one starts out closed.

use std::ffi::OsString;

use anyhow::{Result, anyhow};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches};

use super::arguments::{Arguments, command_name, definition, parse_matches};
use super::commands::{all_specs, spec_of};
use super::options::OPEN_OVER_SSH;
use crate::session::Error;

/// A word that is no command would be taken for the path of a project.
const PATH_OR_PROGRAM: &str = "opening a path, or running another program,";

fn refuse<T>(what: &str) -> Result<T> {
    Err(Error::Denied(format!("{what} is not allowed over SSH")).into())
}

/// Without a command the client gets the console.
pub fn client_arguments(command: Option<OsString>) -> Result<Arguments> {
    let words = split_into_words(command.unwrap_or_default())?;
    let mut line = vec![OsString::from("xmadmin")];
    line.extend(words.iter().map(OsString::from));
    let mut definition = definition();
    match parse_matches(&mut definition, line) {
        Ok(matches) => {
            refuse_closed_matches(&definition, &matches, &command_name(&matches))?;
            Ok(Arguments::from_matches(&matches)?)
        }
        Err(error) => {
            refuse_closed_words(&definition, &words)?;
            Err(error.into())
        }
    }
}

/// Quotes and backslashes group words as in a shell. Nothing is expanded.
fn split_into_words(command: OsString) -> Result<Vec<String>> {
    let command = command
        .into_string()
        .map_err(|_| anyhow!("the command is not UTF-8"))?;
    let mut words = shell_words::split(&command)
        .map_err(|_| anyhow!("the command has a quote that is never closed"))?;
    if words.first().is_some_and(|word| word == "xmadmin") {
        words.remove(0);
    }
    Ok(words)
}

/// The command's own arguments that are open, or `None` if the command is closed.
fn open_arguments(command_name: &str) -> Option<&'static [&'static str]> {
    spec_of(command_name)?.arguments_open_over_ssh
}

fn is_open(argument: &Arg, command_name: &str) -> bool {
    let id = argument.get_id().as_str();
    OPEN_OVER_SSH.contains(&id) || open_arguments(command_name).is_some_and(|ids| ids.contains(&id))
}

fn is_given(argument: &Arg, matches: &ArgMatches) -> bool {
    let id = argument.get_id().as_str();
    matches.try_contains_id(id).unwrap_or(false)
        && matches.value_source(id) != Some(ValueSource::DefaultValue)
}

/// Checks one level of a parsed command line, and all levels below it.
fn refuse_closed_matches(
    level: &clap::Command,
    matches: &ArgMatches,
    command_name: &str,
) -> Result<()> {
    for argument in level.get_arguments() {
        // A command's own ids count only on its own level, and never for the program's PATH.
        let owner = if matches.subcommand().is_some() {
            ""
        } else {
            command_name
        };
        if is_given(argument, matches) && !is_open(argument, owner) {
            return refuse(&spelling(argument));
        }
    }
    let Some((name, inner_matches)) = matches.subcommand() else {
        return Ok(());
    };
    match level.find_subcommand(name) {
        Some(inner) if open_arguments(command_name).is_some() => {
            refuse_closed_matches(inner, inner_matches, command_name)
        }
        _ => refuse(&format!("the command {command_name}")),
    }
}

/// A closed flag is refused and logged as such, even where the rest of the line makes no sense.
fn refuse_closed_words(definition: &clap::Command, words: &[String]) -> Result<()> {
    for command in std::iter::once(definition).chain(definition.get_subcommands()) {
        for argument in command.get_arguments() {
            if argument.is_positional() || is_open(argument, command.get_name()) {
                continue;
            }
            let flag = spelling(argument);
            if words
                .iter()
                .any(|word| word.split('=').next() == Some(&flag))
            {
                return refuse(&flag);
            }
        }
    }
    match words.first() {
        Some(word) if !word.starts_with('-') && word != "help" && !starts_an_open_command(word) => {
            refuse(PATH_OR_PROGRAM)
        }
        _ => Ok(()),
    }
}

fn starts_an_open_command(word: &str) -> bool {
    all_specs().any(|spec| {
        spec.arguments_open_over_ssh.is_some() && spec.name.split(' ').next() == Some(word)
    })
}

fn spelling(argument: &Arg) -> String {
    if let Some(long) = argument.get_long() {
        format!("--{long}")
    } else if let Some(short) = argument.get_short() {
        format!("-{short}")
    } else {
        PATH_OR_PROGRAM.to_owned()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use itertools::Itertools;

    use super::*;
    use crate::cli::options::is_global;

    /// The arguments of every command that has no verbs below it, global ones included.
    fn arguments_by_command() -> BTreeMap<String, Vec<Arg>> {
        let mut definition = definition().disable_help_subcommand(true);
        definition.build();
        let mut found = BTreeMap::new();
        let arguments = |command: &clap::Command| command.get_arguments().cloned().collect();
        for noun in definition.get_subcommands() {
            if !noun.has_subcommands() {
                found.insert(noun.to_string(), arguments(noun));
            }
            for verb in noun.get_subcommands() {
                found.insert(format!("{noun} {verb}"), arguments(verb));
            }
        }
        found
    }

    #[test]
    fn every_command_has_one_spec() {
        let with_spec: Vec<_> = all_specs().map(|spec| spec.name).sorted().collect();
        let defined: Vec<_> = arguments_by_command().into_keys().collect();
        assert_eq!(with_spec, defined);
    }

    #[test]
    fn specs_name_only_arguments_that_exist() {
        let commands = arguments_by_command();
        for spec in all_specs() {
            let find = |id: &str| {
                commands[spec.name]
                    .iter()
                    .find(|argument| argument.get_id() == id)
            };
            for id in spec.arguments_open_over_ssh.unwrap_or_default() {
                assert_eq!(find(id).map(is_global), Some(false), "{}: {id}", spec.name);
            }
            for id in [spec.described_options, spec.hidden_options].concat() {
                assert_eq!(find(id).map(is_global), Some(true), "{}: {id}", spec.name);
            }
            for id in OPEN_OVER_SSH.iter().filter(|id| **id != "version") {
                assert_eq!(find(id).map(is_global), Some(true), "{id}");
            }
        }
    }

    #[test]
    fn exactly_the_known_commands_and_arguments_are_closed() {
        let closed = all_specs().filter(|spec| spec.arguments_open_over_ssh.is_none());
        assert_eq!(
            closed.map(|spec| spec.name).join(" "),
            "pin pull ssh completions man"
        );

        let mut commands = arguments_by_command();
        commands.insert(
            String::new(),
            definition().get_arguments().cloned().collect(),
        );
        let mut closed = BTreeSet::new();
        for (name, arguments) in &commands {
            let arguments = arguments.iter().filter(|argument| !is_open(argument, name));
            closed.extend(arguments.map(|argument| argument.get_id().as_str()));
        }
        let expected = "against baseline bootstrap ca commit demo deployed directory edition environment header_file idle_timeout into log login password_stdin path pulled_environment push server shell timeout url viewer wars with without";
        assert_eq!(closed.iter().join(" "), expected);
    }

    #[test]
    fn no_open_argument_is_a_file() {
        let file = clap::value_parser!(std::path::PathBuf).type_id();
        for (name, arguments) in arguments_by_command() {
            for argument in arguments.iter().filter(|argument| is_open(argument, &name)) {
                let parser = argument.get_value_parser().type_id();
                assert_ne!(parser, file, "{name}: {}", argument.get_id());
            }
        }
    }
}
