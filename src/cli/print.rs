//! Printing: colour only on a terminal, and not a word when the pipe closes.

use std::io::{self, BufWriter, IsTerminal, Write};

use anyhow::{Result, bail};
use clap::ValueEnum;

use super::arguments::{Format, Scope};
use crate::output::{Line, Sheet, Tone};
use crate::process::TerminalAbilities;
use crate::text;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Yes,
    No,
}

pub enum Report {
    Sheet(Sheet),
    /// Already safe for a terminal.
    Raw(String),
}

/// The one that was asked for, or else the command's default.
pub fn format_for(verbs: &[String], asked: Option<Format>) -> Result<Format> {
    let offered = Scope::of(&verbs.iter().map(String::as_str).collect::<Vec<_>>()).formats();
    let format = asked.unwrap_or(offered[0]);
    if !offered.contains(&format) {
        let names: Vec<_> = offered
            .iter()
            .filter_map(Format::to_possible_value)
            .map(|it| it.get_name().to_owned())
            .collect();
        bail!(
            "this command has no such --format; it has {}",
            names.join(", ")
        );
    }
    Ok(format)
}

impl Report {
    pub fn json(value: &impl serde::Serialize) -> Result<Self> {
        Ok(Self::Raw(
            text::safe_json(&serde_json::to_string_pretty(value)?).into_owned() + "\n",
        ))
    }

    pub fn print(&self) -> Result<()> {
        self.print_part().map(drop)
    }

    /// Says whether anyone still reads.
    pub fn print_part(&self) -> Result<bool> {
        let mut out = BufWriter::new(io::stdout().lock());
        let written = match self {
            Self::Raw(text) => out.write_all(text.as_bytes()),
            Self::Sheet(sheet) => print_sheet(sheet, &mut out),
        };
        match written.and_then(|()| out.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                bail!("the output cannot be written: {error}")
            }
            written => Ok(written.is_ok()),
        }
    }
}

fn print_sheet(sheet: &Sheet, out: &mut impl Write) -> io::Result<()> {
    let (abilities, on_terminal) = (TerminalAbilities::detect(), io::stdout().is_terminal());
    let columns = on_terminal
        .then(|| rustix::termios::tcgetwinsize(io::stdout()).ok())
        .flatten()
        .map(|size| size.ws_col);
    let width = columns
        .filter(|columns| *columns >= 40)
        .map_or(usize::MAX / 2, usize::from);
    let ascii = abilities.ascii_only && on_terminal;
    let title = (!sheet.title.is_empty()).then(|| Tone::Strong.of(&sheet.title).in_ascii(ascii));
    for line in title.into_iter().chain(sheet.layout(width, ascii)) {
        print_line(
            &line,
            abilities.colour && on_terminal,
            abilities.ascii_only,
            out,
        )?;
    }
    Ok(())
}

fn print_line(
    line: &Line,
    colour: bool,
    plain_glyphs: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    for span in line.spans() {
        // A pipe gets names as they are in any locale. Only the branch of a chain gives way.
        let text = if plain_glyphs && span.tone == Tone::Faint {
            span.text.replace('└', "`").into()
        } else {
            std::borrow::Cow::from(&span.text)
        };
        match span.tone {
            _ if !colour => write!(out, "{text}"),
            Tone::Plain => write!(out, "{text}"),
            Tone::Strong => write!(out, "\x1b[1m{text}\x1b[0m"),
            Tone::Faint => write!(out, "\x1b[2m{text}\x1b[0m"),
            Tone::Accent => write!(out, "\x1b[36m{text}\x1b[0m"),
            Tone::Good => write!(out, "\x1b[32m{text}\x1b[0m"),
            Tone::Warn => write!(out, "\x1b[35m{text}\x1b[0m"),
            Tone::Bad => write!(out, "\x1b[31m{text}\x1b[0m"),
        }?;
    }
    writeln!(out)
}

pub fn error_line(line: &str) {
    // There is nowhere left to report that standard error is closed.
    drop(writeln!(io::stderr(), "{}", text::safe(line)));
}

/// A message that starts with `file:line:column:` stays bare, so that editors can jump to it.
pub fn complain(message: &str) {
    let place = message.split(": ").next().unwrap_or_default();
    let has_place = place
        .rsplit(':')
        .take(2)
        .filter(|part| part.parse::<u32>().is_ok())
        .count()
        == 2;
    error_line(&format!(
        "{}{message}",
        if has_place { "" } else { "xmadmin: " }
    ));
}

/// One page, with every command and its options.
pub fn manual(command: clap::Command, out: &mut Vec<u8>) -> io::Result<()> {
    fn commands(parent: &clap::Command, out: &mut Vec<u8>) -> io::Result<()> {
        for command in parent
            .get_subcommands()
            .filter(|command| command.get_name() != "help")
        {
            if command.has_subcommands() {
                commands(command, out)?;
                continue;
            }
            let name = command.get_bin_name().unwrap_or(command.get_name());
            let own = command
                .get_arguments()
                .filter(|argument| !super::arguments::is_everywhere(argument))
                .cloned();
            let alone = clap::Command::new("command")
                .disable_help_flag(true)
                .args(own);
            let mut options = Vec::new();
            clap_mangen::Man::new(alone).render_options_section(&mut options)?;
            let about = command
                .get_about()
                .map(ToString::to_string)
                .unwrap_or_default();
            writeln!(
                out,
                ".SS \"{}\"\n{}",
                name.replace('-', "\\-"),
                about.replace('-', "\\-")
            )?;
            out.extend(
                String::from_utf8_lossy(&options)
                    .split_once(".SH OPTIONS\n")
                    .map_or("", |(_, rest)| rest)
                    .as_bytes(),
            );
        }
        Ok(())
    }
    let page = clap_mangen::Man::new(command.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_description_section(out)?;
    page.render_options_section(out)?;
    writeln!(out, ".SH COMMANDS")?;
    commands(&command, out)?;
    page.render_extra_section(out)
}
