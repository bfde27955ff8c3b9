//! `xmadmin completions`: prints the completion script of a shell.

use clap::{Args, Command};

use crate::cli::print::Reply;
use crate::cli::spec::{CommandKind, CommandSpec};

/// Print the script for tab completion in a shell
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  xmadmin completions bash > ~/.local/share/bash-completion/completions/xmadmin")]
pub struct CompletionsArguments {
    /// Your shell
    shell: clap_complete::Shell,
}

pub const SPECS: &[CommandSpec] = &[CommandSpec::new("completions", CommandKind::Documenting)];

pub fn run(arguments: &CompletionsArguments, mut definition: Command) -> Reply {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut definition, "xmadmin", &mut script);
    // In zsh the first word is completed as a command, or else as the folder of a project.
    let script = String::from_utf8_lossy(&script).replace(
        "\":: :_xmadmin_commands\"",
        "\":: :{_xmadmin_commands; _files -/}\"",
    );
    Reply::verbatim(script)
}

/// Leaves out the optional PATH. zsh would take the command for it, and complete nothing further.
pub fn without_path(definition: &Command) -> Command {
    let options = definition
        .get_arguments()
        .filter(|argument| !argument.is_positional());
    Command::new("xmadmin")
        .version(env!("CARGO_PKG_VERSION"))
        .args(options.cloned())
        .subcommands(definition.get_subcommands().cloned())
}
