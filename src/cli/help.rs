//! The command line as help, the manual and completions show it: each command with only the
//! options and formats that apply to it.

use clap::builder::{PossibleValuesParser, StyledStr};
use clap::{Arg, Command, ValueEnum};
use itertools::Itertools;

use super::commands::spec_of;
use super::options::{Format, is_global};
use super::spec::{CommandSpec, OptionHelp};

const EVERYDAY_JOBS: &str = "\
Without a command, xmadmin opens its console. With --demo, it uses a sample
project that starts afresh each time. On your own project, leave out --demo.

Examples:
  Look around, in the console
    xmadmin --demo --env production
  Find out why someone cannot publish
    xmadmin --demo can news-author publish news
  Add a colleague, or offboard a leaver
    xmadmin --demo --as helpdesk user create day-editor --like news-editor
    xmadmin --demo --as helpdesk user offboard news-author
  Find mistakes, and see what the next release does
    xmadmin --demo check
    xmadmin --demo --env production diff
  Review who has access
    xmadmin --demo --env production report > review.html";

const FOOTER: &str = "\
`xmadmin COMMAND --help` has the options of a command, with examples.
Exit codes: 0 done or yes, 1 no or problems found, 2 bad input, 3 not permitted.";

/// The everyday jobs come before the lists of commands and options.
const TOP_TEMPLATE: &str =
    "{about}\n\n{before-help}{usage-heading} {usage}\n\n{all-args}{after-help}";

/// These lead the list of commands, which goes on in the order of their definition.
const EVERYDAY_COMMANDS: &[&str] = &[
    "can",
    "who-can",
    "user",
    "group",
    "team",
    "folder",
    "check",
    "diff",
    "pull",
    "pending",
    "report",
    "recertify",
    "history",
];

/// The program's own help leaves these options to the help of the edits that they apply to.
const OPTIONS_OF_SOME_EDITS: &[&str] = &[
    "details",
    "module",
    "allow_unknown",
    "carry_members",
    "declare_config",
    "unlock",
    "escaped_twins",
];

/// The definition as `--help` shows it, which is shorter at the top than the manual page.
pub fn for_screen(definition: Command) -> Command {
    documented(definition)
        .help_template(TOP_TEMPLATE)
        .before_help(EVERYDAY_JOBS)
        .after_help(FOOTER)
        .mut_args(|argument| {
            let is_left_out = OPTIONS_OF_SOME_EDITS.contains(&argument.get_id().as_str());
            argument.hide(is_left_out)
        })
        .mut_subcommands(|command| {
            let name = command.get_name();
            let rank = EVERYDAY_COMMANDS.iter().position(|known| *known == name);
            let order = rank.unwrap_or(EVERYDAY_COMMANDS.len() + command.get_display_order());
            command.display_order(order)
        })
}

/// Turns the definition that parses into the one that is shown. This takes time, so it is done
/// only when someone asks for help.
pub fn documented(mut definition: Command) -> Command {
    definition.build();
    definition
        .after_help(format!("{EVERYDAY_JOBS}\n\n{FOOTER}"))
        .mut_subcommands(|command| document_command(command, &[]))
}

fn document_command(mut command: Command, parents: &[&str]) -> Command {
    let own_name = command.get_name().to_owned();
    if own_name == "help" {
        return command;
    }
    let words = [parents, &[&own_name]].concat();
    let noun = words[0];
    let spec = spec_of(&words.join(" "));

    let examples = with_noun(command.get_after_help(), noun);
    let mut footer = Vec::new();
    if !examples.is_empty() {
        footer.push(examples.lines().map(continued_if_long).join("\n"));
    }
    footer.extend(line_of_named_options(&command, spec));
    if !footer.is_empty() {
        command = command.after_help(footer.join("\n\n"));
    }
    let about = with_noun(command.get_about(), noun);
    command
        .about(about)
        .mut_args(|argument| document_argument(argument, spec, noun))
        .mut_subcommands(|verb| document_command(with_examples(verb, noun, &examples), &words))
}

/// Breaks a long example before an option, as a shell allows. Left to clap, it could not be pasted.
fn continued_if_long(line: &str) -> String {
    const WIDTH: usize = 80;
    let is_long_example = line.starts_with("  xmadmin ") && line.len() > WIDTH;
    let fitting = line.get(..WIDTH).filter(|_| is_long_example);
    match fitting.and_then(|start| start.rfind(" --")) {
        Some(end) => format!("{} \\\n     {}", &line[..end], &line[end..]),
        None => line.to_owned(),
    }
}

/// A noun lists the examples of all its verbs. A verb without a text of its own repeats those that use it.
fn with_examples(verb: Command, noun: &str, examples_of_noun: &str) -> Command {
    let name = format!(" {noun} {} ", verb.get_name());
    let examples: Vec<_> = examples_of_noun
        .lines()
        .filter(|line| line.starts_with("  xmadmin ") && format!("{line} ").contains(&name))
        .collect();
    if examples.is_empty() || verb.get_after_help().is_some() {
        return verb;
    }
    verb.after_help(format!("Examples:\n{}", examples.join("\n")))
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
        "More options, which `xmadmin --help` explains: {}",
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
