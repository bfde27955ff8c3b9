//! Runs the user's own editor on one line of a file.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, anyhow, ensure};

use crate::process;
use crate::tui::state::FileLine;

/// The editor that `$VISUAL` or `$EDITOR` names, with its arguments.
pub struct Editor {
    program: String,
    arguments: Vec<String>,
}

impl Editor {
    pub fn from_environment() -> Result<Self> {
        for variable in ["VISUAL", "EDITOR"] {
            let value = std::env::var(variable).unwrap_or_default();
            let words = shell_words::split(&value)
                .with_context(|| format!("{variable} has a quote that is never closed"))?;
            if let Some((program, arguments)) = words.split_first() {
                return Ok(Self {
                    program: program.clone(),
                    arguments: arguments.to_vec(),
                });
            }
        }
        Err(anyhow!(
            "No editor is set. Set VISUAL or EDITOR, such as EDITOR=nano, and start xmadmin again"
        ))
    }

    /// Returns when the editor ends.
    pub fn open(&self, place: &FileLine) -> Result<()> {
        let mut command = Command::new(&self.program);
        command
            .args(&self.arguments)
            .args(self.arguments_for(place));
        let program = &self.program;
        let status = process::leaving_interrupts_to_child(|| command.status())
            .map_err(|error| anyhow!("The editor {program} cannot be started: {error}"))?;
        ensure!(status.success(), "The editor {program} failed ({status})");
        Ok(())
    }

    /// Most editors take `+LINE FILE`. The others would create a file of that name.
    fn arguments_for(&self, place: &FileLine) -> Vec<OsString> {
        let FileLine { file, line } = place;
        let mut file_and_line = file.clone().into_os_string();
        file_and_line.push(format!(":{line}"));
        let name = Path::new(&self.program).file_stem().unwrap_or_default();
        match name.to_str().unwrap_or_default() {
            "code" | "code-insiders" | "codium" | "cursor" => vec!["--goto".into(), file_and_line],
            "subl" | "zed" | "hx" => vec![file_and_line],
            "idea" | "kate" | "mate" => vec!["--line".into(), line.to_string().into(), file.into()],
            _ => vec![format!("+{line}").into(), file.into()],
        }
    }
}
