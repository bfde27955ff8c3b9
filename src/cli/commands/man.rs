//! `xmadmin man`: prints the manual page, or writes one for each command.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, Command};

use crate::cli::options::is_global;
use crate::cli::print::Reply;
use crate::cli::spec::{CommandKind, CommandSpec};

/// Print the manual page
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  xmadmin man | man -l -")]
pub struct ManArguments {
    /// Write one page for each command into this folder instead
    #[arg(long = "into", value_name = "FOLDER", id = "into")]
    directory: Option<PathBuf>,
}

pub const SPECS: &[CommandSpec] = &[CommandSpec::new("man", CommandKind::Documenting)];

pub fn run(arguments: &ManArguments, definition: Command) -> Result<Reply> {
    if let Some(directory) = &arguments.directory {
        std::fs::create_dir_all(directory)
            .and_then(|()| clap_mangen::generate_to(definition, directory))
            .with_context(|| directory.display().to_string())?;
        return Ok(Reply::nothing());
    }
    let mut page = Vec::new();
    write_single_page(&definition, &mut page)?;
    Ok(Reply::verbatim(String::from_utf8_lossy(&page).into_owned()))
}

fn write_single_page(definition: &Command, out: &mut Vec<u8>) -> io::Result<()> {
    let page = clap_mangen::Man::new(definition.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_description_section(out)?;
    page.render_options_section(out)?;
    writeln!(out, ".SH COMMANDS")?;
    write_commands(definition, out)?;
    page.render_extra_section(out)
}

fn write_commands(parent: &Command, out: &mut Vec<u8>) -> io::Result<()> {
    for command in parent.get_subcommands() {
        if command.get_name() == "help" {
            continue;
        }
        if command.has_subcommands() {
            write_commands(command, out)?;
        } else {
            write_command(command, out)?;
        }
    }
    Ok(())
}

/// Writes a subsection with the command's own options.
fn write_command(command: &Command, out: &mut Vec<u8>) -> io::Result<()> {
    let name = command.get_bin_name().unwrap_or(command.get_name());
    let about = command.get_about().cloned().unwrap_or_default();
    let heading = format!(".SS \"{name}\"\n{about}");
    writeln!(out, "{}", heading.replace('-', "\\-"))?;

    let own_options = command
        .get_arguments()
        .filter(|argument| !is_global(argument));
    let alone = Command::new("command")
        .disable_help_flag(true)
        .args(own_options.cloned());
    let mut section = Vec::new();
    clap_mangen::Man::new(alone).render_options_section(&mut section)?;
    if let Some((_, options)) = String::from_utf8_lossy(&section).split_once(".SH OPTIONS\n") {
        out.extend(options.as_bytes());
    }
    Ok(())
}
