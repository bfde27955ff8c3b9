//! The command that an SSH client asks for. Only what is listed here passes, so a new flag starts out closed.

use std::ffi::OsString;

use anyhow::{Result, anyhow};
use clap::parser::ValueSource;

use super::arguments::{Arguments, definition, levels, matches};
use crate::session::Error;

const COMMANDS: &[&str] = &[
    "user", "group", "userrole", "role", "domain", "folder", "team", "why", "who", "access",
    "reach", "features", "check", "diff", "export", "info", "history", "report", "migrate",
];

/// By the id that clap knows them under. None names a file, a viewer or a way of loading.
#[rustfmt::skip]
const ARGUMENTS: &[&str] = &[
    "format", "dry_run", "module", "allow_unknown", "declare_config", "migrate", "no_migrate", "carry_members", "unlock", "escaped_twins", "with_exclusions", "read_only",
    "name", "names", "old", "new", "original", "left", "right", "description",
    "user", "users", "group", "groups", "members", "userrole", "userroles", "implies",
    "first_name", "last_name", "email", "active", "system", "password_stdin",
    "role", "privileges", "add_privilege", "remove_privilege", "add_role", "remove_role",
    "domain", "folder", "below", "rule", "authrole", "facet", "value", "value_type", "equals", "filter",
    "node", "types", "mixins", "not_types", "properties", "absent", "exists", "content", "verbose",
    "kind", "since", "limit", "holders", "history",
    "strict", "unfold", "revisions", "exit_code",
];

fn refuse<T>(what: &str) -> Result<T> {
    Err(Error::Denied(format!("{what} is not allowed over SSH")).into())
}

/// Without a command the client gets the console.
pub fn client_arguments(command: Option<OsString>) -> Result<Arguments> {
    let command = command
        .unwrap_or_default()
        .into_string()
        .map_err(|_| anyhow!("the command is not UTF-8"))?;
    let mut words = split(&command)?;
    if words.first().is_some_and(|word| word == "xmadmin") {
        words.remove(0);
    }
    let mut definition = definition();
    let line = ["xmadmin".into()]
        .into_iter()
        .chain(words.iter().map(OsString::from))
        .collect();
    let matches = match matches(&mut definition, line) {
        Ok(matches) => matches,
        // A closed flag is refused and logged as such, even where the rest of the line makes no sense.
        Err(error) => {
            return closed_word(&definition, &words)
                .map_or(Err(error.into()), |word| refuse(&word));
        }
    };
    let mut command = &definition;
    for (depth, (verb, level)) in levels(&matches).enumerate() {
        if depth == 1 && !COMMANDS.contains(&verb) {
            return refuse(&format!("the command {verb}"));
        }
        command = command.find_subcommand(verb).unwrap_or(command);
        let given = command
            .get_arguments()
            .filter(|it| level.try_contains_id(it.get_id().as_str()).unwrap_or(false));
        let mut given = given.filter(|it| {
            level.value_source(it.get_id().as_str()) != Some(ValueSource::DefaultValue)
        });
        if let Some(closed) = given.find(|argument| !is_open(argument)) {
            return refuse(&spelling(closed));
        }
    }
    Ok(Arguments::from_matches(&matches)?)
}

/// Quotes and backslashes group words as in a shell. Nothing is expanded.
fn split(command: &str) -> Result<Vec<String>> {
    shell_words::split(command).map_err(|_| anyhow!("the command has a quote that is never closed"))
}

fn is_open(argument: &clap::Arg) -> bool {
    ARGUMENTS.contains(&argument.get_id().as_str())
        || ["help", "version"].contains(&argument.get_id().as_str())
}

fn spelling(argument: &clap::Arg) -> String {
    let short = || argument.get_short().map(|letter| format!("-{letter}"));
    argument
        .get_long()
        .map(|long| format!("--{long}"))
        .or_else(short)
        .unwrap_or_else(|| "a PATH, or any other program,".to_owned())
}

fn closed_word(definition: &clap::Command, words: &[String]) -> Option<String> {
    let arguments = definition.get_arguments().chain(
        definition
            .get_subcommands()
            .flat_map(clap::Command::get_arguments),
    );
    let mut closed = arguments
        .filter(|argument| !is_open(argument) && !argument.is_positional())
        .map(spelling);
    let flag = closed.find(|flag| {
        words
            .iter()
            .any(|word| word.split('=').next() == Some(flag))
    });
    let first = words.first().filter(|word| {
        !word.starts_with('-') && *word != "help" && !COMMANDS.contains(&word.as_str())
    });
    flag.or(first.map(|_| "a PATH, or any other program,".to_owned()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ids(command: &clap::Command, found: &mut Vec<(String, String)>) {
        found.extend(
            command
                .get_arguments()
                .map(|argument| (argument.get_id().to_string(), spelling(argument))),
        );
        command
            .get_subcommands()
            .for_each(|inner| ids(inner, found));
    }

    #[test]
    fn exactly_the_known_arguments_are_closed() {
        let mut all = Vec::new();
        ids(&definition(), &mut all);
        let closed: std::collections::BTreeSet<_> = all
            .iter()
            .map(|(id, _)| id.as_str())
            .filter(|id| !ARGUMENTS.contains(id))
            .collect();
        let expected = "against baseline bootstrap commit demo deployed directory edition idle_timeout into log path server shell viewer wars with without";
        assert_eq!(closed.into_iter().collect::<Vec<_>>().join(" "), expected);
        let unused: Vec<_> = ARGUMENTS
            .iter()
            .filter(|open| !all.iter().any(|(id, _)| id == *open))
            .collect();
        assert!(
            unused.is_empty(),
            "open to arguments that do not exist: {unused:?}"
        );
    }

    #[test]
    fn no_open_argument_is_a_file() {
        fn check(command: &clap::Command) {
            for argument in command.get_arguments().filter(|argument| is_open(argument)) {
                let parser = argument.get_value_parser().type_id();
                assert_ne!(
                    parser,
                    clap::value_parser!(std::path::PathBuf).type_id(),
                    "{}",
                    argument.get_id()
                );
            }
            command.get_subcommands().for_each(check);
        }
        check(&definition());
    }
}
