//! The command line as help, the manual and completions show it: each command with only the
//! options and formats that apply to it.

use clap::builder::{PossibleValuesParser, StyledStr};
use clap::{Arg, Command, ValueEnum};

use super::commands::spec_of;
use super::options::{Format, is_global};
use super::spec::{CommandSpec, OptionHelp};

/// Turns the definition that parses into the one that is shown. This takes time, so it is done
/// only when someone asks for help.
pub fn documented(mut definition: Command) -> Command {
    definition.build();
    definition.mut_subcommands(|command| document_command(command, &[]))
}

fn document_command(mut command: Command, parents: &[&str]) -> Command {
    let own_name = command.get_name().to_owned();
    if own_name == "help" {
        return command;
    }
    let words = [parents, &[&own_name]].concat();
    let noun = words[0];
    let spec = spec_of(&words.join(" "));

    if let Some(named_only) = line_of_named_options(&command, spec) {
        let footer = match command.get_after_help() {
            Some(examples) => format!("{named_only}\n\n{examples}"),
            None => named_only,
        };
        command = command.after_help(footer);
    }
    let about = with_noun(command.get_about(), noun);
    command
        .about(about)
        .mut_args(|argument| document_argument(argument, spec, noun))
        .mut_subcommands(|verb| document_command(verb, &words))
}

/// A noun such as `user` has no spec, since it only leads to its verbs.
fn help_for(argument: &Arg, spec: Option<&CommandSpec>) -> OptionHelp {
    let id = argument.get_id().as_str();
    if id == "help" || !is_global(argument) {
        return OptionHelp::NameAndDescription;
    }
    spec.map_or(OptionHelp::Hidden, |spec| spec.help_for_option(id))
}

fn line_of_named_options(command: &Command, spec: Option<&CommandSpec>) -> Option<String> {
    let mut names = Vec::new();
    for argument in command.get_arguments() {
        if help_for(argument, spec) == OptionHelp::NamedOnly
            && let Some(long) = argument.get_long()
        {
            names.push(format!("--{long}"));
        }
    }
    if names.is_empty() {
        return None;
    }
    Some(format!(
        "Also, as `xmadmin --help` says: {}",
        names.join(", ")
    ))
}

fn document_argument(argument: Arg, spec: Option<&CommandSpec>, noun: &str) -> Arg {
    let help = with_noun(argument.get_help(), noun);
    match help_for(&argument, spec) {
        OptionHelp::Hidden => argument.hide(true),
        OptionHelp::NamedOnly => argument.hide_short_help(true).hide_long_help(true),
        OptionHelp::NameAndDescription => match spec {
            Some(spec) if argument.get_id() == "format" => {
                document_formats(argument, &help, spec.formats)
            }
            _ => argument.help(help),
        },
    }
}

fn document_formats(argument: Arg, help: &str, formats: &[Format]) -> Arg {
    let values: Vec<_> = formats
        .iter()
        .filter_map(Format::to_possible_value)
        .collect();
    let default = values.first().map_or("text", |value| value.get_name());
    let help = help.replace("[default: text]", &format!("[default: {default}]"));
    argument
        .help(help)
        .value_parser(PossibleValuesParser::new(values))
}

/// The verbs that several nouns share are described once, with `{kind}` for the noun.
fn with_noun(text: Option<&StyledStr>, noun: &str) -> String {
    let text = text.map(ToString::to_string).unwrap_or_default();
    text.replace("{kind}", noun)
}
