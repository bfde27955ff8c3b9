//! The command line as help, the manual and completions show it: each command with only what applies to it.

use clap::builder::PossibleValuesParser;
use clap::{Arg, Command, ValueEnum};

use super::scope::{Scope, Shown};

/// Global options are parsed everywhere. This definition is for showing, and is built only when it is asked for.
pub fn documented(mut definition: Command) -> Command {
    definition.build();
    definition.mut_subcommands(|command| tailored(command, &[]))
}

pub fn is_everywhere(argument: &Arg) -> bool {
    argument.is_global_set()
        || ["with", "without", "server", "help"].contains(&argument.get_id().as_str())
}

fn tailored(command: Command, above: &[&str]) -> Command {
    let name = command.get_name().to_owned();
    if name == "help" {
        return command;
    }
    let verbs = [above, &[&*name]].concat();
    let scope = Scope::of(&verbs);
    let shown = |argument: &Arg| {
        if is_everywhere(argument) {
            scope.shows(argument)
        } else {
            Shown::Fully
        }
    };
    let by_name = command
        .get_arguments()
        .filter(|argument| shown(argument) == Shown::ByName);
    let by_name: Vec<_> = by_name
        .filter_map(|argument| Some(format!("--{}", argument.get_long()?)))
        .collect();
    let also = (!by_name.is_empty())
        .then(|| format!("Also, as `xmadmin --help` says: {}", by_name.join(", ")));
    let footer: Vec<_> = also
        .into_iter()
        .chain(command.get_after_help().map(ToString::to_string))
        .collect();
    // The verbs that all kinds share are described once.
    let of_kind = |text: &clap::builder::StyledStr| text.to_string().replace("{kind}", verbs[0]);
    let about = command.get_about().map(of_kind).unwrap_or_default();
    let command = if footer.is_empty() {
        command
    } else {
        command.after_help(footer.join("\n\n"))
    };
    let command = command.about(about).mut_args(|argument| {
        let help = argument.get_help().map(of_kind).unwrap_or_default();
        match shown(&argument) {
            Shown::Fully if argument.get_id() == "format" => {
                let formats = scope
                    .formats()
                    .into_iter()
                    .filter_map(|format| format.to_possible_value());
                let default = formats.clone().next().map_or_else(String::new, |first| {
                    format!("[default: {}]", first.get_name())
                });
                argument
                    .help(help.replace("[default: text]", &default))
                    .value_parser(PossibleValuesParser::new(formats))
            }
            Shown::Fully => argument.help(help),
            Shown::ByName => argument.hide_short_help(true).hide_long_help(true),
            Shown::Not => argument.hide(true),
        }
    });
    command.mut_subcommands(|inner| tailored(inner, &verbs))
}

/// The completion script of a shell.
pub fn completions(shell: clap_complete::Shell, definition: Command) -> String {
    // zsh would take the command for the optional PATH, and complete nothing after it.
    let options = definition
        .get_arguments()
        .filter(|argument| !argument.is_positional())
        .cloned();
    let commands = definition.get_subcommands().cloned();
    let without_path = Command::new("xmadmin")
        .version(env!("CARGO_PKG_VERSION"))
        .args(options)
        .subcommands(commands);
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut documented(without_path), "xmadmin", &mut script);
    String::from_utf8_lossy(&script).replace(
        "\":: :_xmadmin_commands\"",
        "\":: :{_xmadmin_commands; _files -/}\"",
    )
}
