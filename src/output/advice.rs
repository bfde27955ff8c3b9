//! Fits advice to where it is read.
//!
//! The layers below do not know the front end. They name a command or a flag, and after it the way
//! in the console: "`xmadmin user passwd editor` (p in the console)".

use super::presenter::{Medium, Presenter};

const AFTER_KEY: &str = " in the console)";
const FIELD_FOR_MAP: &str = " (in the console, under Other names)";
/// The commands that may be refused without the server data of this run.
const EDITS: [&str; 7] = [
    "user", "group", "userrole", "role", "domain", "folder", "team",
];

impl Presenter<'_> {
    pub(super) fn advice(self, text: &str) -> String {
        match self.medium {
            Medium::Tui => advice_for_console(text),
            Medium::CommandLine => advice_with_options(text, self.server_options),
        }
    }
}

/// Names the key or the field in place of the command or the flag.
pub fn advice_for_console(text: &str) -> String {
    if text.contains(FIELD_FOR_MAP) {
        return text
            .replace(FIELD_FOR_MAP, " in the field Other names")
            .replace("--map ", "");
    }
    with_key_for_command(text).unwrap_or_else(|| text.to_owned())
}

fn with_key_for_command(text: &str) -> Option<String> {
    let (before, rest) = text.split_once(AFTER_KEY)?;
    let (with_command, key) = before.rsplit_once(" (")?;
    let (start, _) = match with_command.strip_suffix('`') {
        Some(open) => open.rsplit_once(" `")?,
        None => with_command.rsplit_once(" --")?,
    };
    (key.len() == 1).then(|| format!("{start} the key {key}{rest}"))
}

/// Adds the options to each edit that the text advises between backticks.
pub fn advice_with_options(text: &str, options: &str) -> String {
    let mut parts = Vec::new();
    for part in text.split('`') {
        let command = part
            .strip_prefix("xmadmin ")
            .and_then(|rest| rest.split_once(' '));
        parts.push(match command {
            Some((noun, _)) if EDITS.contains(&noun) => command_with_options(part, options),
            _ => part.to_owned(),
        });
    }
    parts.join("`")
}

/// The options go last, unless `--` ends the options of the command.
pub(super) fn command_with_options(command: &str, options: &str) -> String {
    if options.is_empty() {
        command.to_owned()
    } else if command.contains(" -- ") {
        command.replacen("xmadmin", &format!("xmadmin {options}"), 1)
    } else {
        format!("{command} {options}")
    }
}
