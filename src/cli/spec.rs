//! What a command needs and offers: its formats, its global options, and whether SSH may run it.

use anyhow::{Result, bail};
use clap::ValueEnum;
use itertools::Itertools;

use super::options::Format;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CommandKind {
    /// The command describes the program, and opens no project.
    Documenting,
    /// The command serves an SSH connection.
    Serving,
    Reading,
    Writing,
}

/// How the help of a command shows a global option. The command accepts it in any case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OptionHelp {
    NameAndDescription,
    /// The option is named in one line at the end.
    NamedOnly,
    Hidden,
}

/// Each command lists one of these for each of its verbs. Arguments are named by their id in clap,
/// which is the name of their field.
#[derive(Debug, Clone, Copy)]
pub struct CommandSpec {
    /// The words of the command, such as `group list`.
    pub name: &'static str,
    pub kind: CommandKind,
    /// The first is the default.
    pub formats: &'static [Format],
    /// Global options that the help describes, beside those usual for this kind of work.
    pub described_options: &'static [&'static str],
    /// Global options that are usual for this kind of work, but have no effect on this command.
    pub hidden_options: &'static [&'static str],
    /// The command's own arguments that an SSH client may give. `None` closes the whole command.
    pub arguments_open_over_ssh: Option<&'static [&'static str]>,
    pub needs_project_without_errors: bool,
    pub prints_load_warnings: bool,
    /// Whether a reply in text says which server it is about, if one is known.
    pub ends_with_server_notice: bool,
    /// What to say where the command cannot answer for the server now alone.
    pub remark_on_now: Option<&'static str>,
    /// What to show while the command runs, unless it shows its own progress.
    pub progress_label: Option<&'static str>,
}

impl CommandSpec {
    pub const fn new(name: &'static str, kind: CommandKind) -> Self {
        Self {
            name,
            kind,
            formats: &[Format::Text, Format::Json],
            described_options: &[],
            hidden_options: &[],
            arguments_open_over_ssh: None,
            needs_project_without_errors: true,
            prints_load_warnings: true,
            ends_with_server_notice: false,
            remark_on_now: None,
            progress_label: None,
        }
    }

    pub const fn reading(name: &'static str) -> Self {
        Self {
            ends_with_server_notice: true,
            progress_label: Some("Working"),
            ..Self::new(name, CommandKind::Reading)
        }
    }

    pub const fn writing(name: &'static str) -> Self {
        Self::new(name, CommandKind::Writing).remarking_on_now(
            "--now has no effect on an edit, which is planned for the server after the next release",
        )
    }

    pub const fn remarking_on_now(mut self, remark: &'static str) -> Self {
        self.remark_on_now = Some(remark);
        self
    }

    pub const fn with_formats(mut self, formats: &'static [Format]) -> Self {
        self.formats = formats;
        self
    }

    pub const fn describing_options(mut self, ids: &'static [&'static str]) -> Self {
        self.described_options = ids;
        self
    }

    pub const fn hiding_options(mut self, ids: &'static [&'static str]) -> Self {
        self.hidden_options = ids;
        self
    }

    /// Opens the command to SSH clients, with these of its arguments and no others. None of them
    /// may name a file, unless the session refuses that file over SSH, as it does a spreadsheet.
    pub const fn over_ssh(mut self, ids: &'static [&'static str]) -> Self {
        self.arguments_open_over_ssh = Some(ids);
        self
    }

    pub const fn despite_project_errors(mut self) -> Self {
        self.needs_project_without_errors = false;
        self
    }

    pub const fn without_load_warnings(mut self) -> Self {
        self.prints_load_warnings = false;
        self
    }

    pub const fn without_server_notice(mut self) -> Self {
        self.ends_with_server_notice = false;
        self
    }

    pub fn choose_format(&self, asked: Option<Format>) -> Result<Format> {
        let format = asked.or(self.formats.first().copied());
        if let Some(format) = format
            && self.formats.contains(&format)
        {
            return Ok(format);
        }
        let offered = self.formats.iter().filter_map(Format::to_possible_value);
        let names = offered.map(|value| value.get_name().to_owned()).join(", ");
        bail!("this command cannot print that format; --format can be {names}")
    }

    pub fn help_for_option(&self, id: &str) -> OptionHelp {
        if self.hidden_options.contains(&id) {
            return OptionHelp::Hidden;
        }
        if self.described_options.contains(&id) {
            return OptionHelp::NameAndDescription;
        }
        let for_any_project = match id {
            "format" | "directory" | "viewer" => OptionHelp::NameAndDescription,
            "edition" | "demo" | "with" | "without" | "log" => OptionHelp::NamedOnly,
            "environment" | "server" | "now" | "deployed" | "bootstrap" => OptionHelp::NamedOnly,
            _ => OptionHelp::Hidden,
        };
        match self.kind {
            CommandKind::Documenting => OptionHelp::Hidden,
            CommandKind::Serving => OptionHelp::NameAndDescription,
            CommandKind::Reading => for_any_project,
            CommandKind::Writing => match id {
                "dry_run" | "reason" | "details" | "module" | "migrate" | "declare_config" => {
                    OptionHelp::NameAndDescription
                }
                "now" => OptionHelp::Hidden,
                "no_migrate" | "commit" | "push" | "read_only" => OptionHelp::NamedOnly,
                _ => for_any_project,
            },
        }
    }
}
