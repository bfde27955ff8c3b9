//! Prints the reply of a command: in colour only on a terminal, and silently when the pipe closes.

use std::borrow::Cow;
use std::io::{self, BufWriter, IsTerminal, Write};

use anyhow::{Result, bail};

use crate::output::{Line, Sheet, Tone};
use crate::process::TerminalAbilities;
use crate::text;

/// On a narrower terminal, wrapping makes a table harder to read than long lines do.
const NARROWEST_WRAP: u16 = 40;
const UNLIMITED_WIDTH: usize = usize::MAX / 2;

/// How a command that did not fail ends: with exit code 0 or 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ExitStatus {
    Yes,
    No,
}

impl ExitStatus {
    pub fn no_if(is_negative: bool) -> Self {
        if is_negative { Self::No } else { Self::Yes }
    }
}

pub enum Printout {
    Sheet(Sheet),
    /// Text that is already safe for a terminal.
    Verbatim(String),
}

/// What the `run` of a command returns.
pub struct Reply {
    pub printout: Printout,
    pub outcome: ExitStatus,
    pub reports_a_written_edit: bool,
}

impl Reply {
    fn new(printout: Printout) -> Self {
        Self {
            printout,
            outcome: ExitStatus::Yes,
            reports_a_written_edit: false,
        }
    }

    pub fn sheet(sheet: Sheet) -> Self {
        Self::new(Printout::Sheet(sheet))
    }

    pub fn verbatim(text: String) -> Self {
        Self::new(Printout::Verbatim(text))
    }

    pub fn nothing() -> Self {
        Self::verbatim(String::new())
    }

    pub fn json(value: &impl serde::Serialize) -> Result<Self> {
        let json = serde_json::to_string_pretty(value)?;
        Ok(Self::verbatim(text::safe_json(&json).into_owned() + "\n"))
    }

    pub fn with_outcome(self, outcome: ExitStatus) -> Self {
        Self { outcome, ..self }
    }

    pub fn print(self) -> Result<ExitStatus> {
        if let Err(error) = self.printout.print() {
            // A failing exit code would say that nothing was written.
            if !self.reports_a_written_edit {
                return Err(error);
            }
            complain(&format!("the edit is done, but {error}"));
        }
        Ok(self.outcome)
    }
}

impl Printout {
    /// Returns whether the output is still being read.
    pub fn print(&self) -> Result<bool> {
        let mut out = BufWriter::new(io::stdout().lock());
        let written = match self {
            Self::Verbatim(text) => out.write_all(text.as_bytes()),
            Self::Sheet(sheet) => print_sheet(sheet, &mut out),
        };
        match written.and_then(|()| out.flush()) {
            Ok(()) => Ok(true),
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
            Err(error) => bail!("the output cannot be written: {error}"),
        }
    }
}

fn print_sheet(sheet: &Sheet, out: &mut impl Write) -> io::Result<()> {
    let on_terminal = io::stdout().is_terminal();
    let mut abilities = TerminalAbilities::detect();
    abilities.colour &= on_terminal;
    // A pipe gets names as they are, in any locale.
    let in_ascii = abilities.ascii_only && on_terminal;
    let width = match rustix::termios::tcgetwinsize(io::stdout()) {
        Ok(size) if size.ws_col >= NARROWEST_WRAP => usize::from(size.ws_col),
        _ => UNLIMITED_WIDTH,
    };
    if !sheet.title.is_empty() {
        let title = Tone::Strong.of(&sheet.title).in_ascii_if(in_ascii);
        print_line(&title, &abilities, out)?;
    }
    for line in sheet.layout(width, in_ascii) {
        print_line(&line, &abilities, out)?;
    }
    Ok(())
}

fn print_line(line: &Line, abilities: &TerminalAbilities, out: &mut impl Write) -> io::Result<()> {
    for span in line.spans() {
        let mut text = Cow::from(&span.text);
        // The corner of a tree is xmadmin's own sign and no name, so it follows the locale in a pipe too.
        if abilities.ascii_only && span.tone == Tone::Faint {
            text = text.replace('└', "`").into();
        }
        match ansi_code(span.tone) {
            Some(code) if abilities.colour => write!(out, "\x1b[{code}m{text}\x1b[0m")?,
            _ => write!(out, "{text}")?,
        }
    }
    writeln!(out)
}

fn ansi_code(tone: Tone) -> Option<u8> {
    match tone {
        Tone::Plain => None,
        Tone::Strong => Some(1),
        Tone::Faint => Some(2),
        Tone::Bad => Some(31),
        Tone::Good => Some(32),
        Tone::Warn => Some(35),
        Tone::Accent => Some(36),
    }
}

pub fn error_line(line: &str) {
    // There is nowhere left to report that standard error is closed.
    drop(writeln!(
        io::stderr(),
        "{}",
        text::escape_for_terminal(line)
    ));
}

/// Prints a message on standard error. One that starts with `file:line:column:` gets no prefix, so
/// that editors can jump to it.
pub fn complain(message: &str) {
    if starts_with_location(message) {
        error_line(message);
    } else {
        error_line(&format!("xmadmin: {message}"));
    }
}

fn starts_with_location(message: &str) -> bool {
    let location = message.split(": ").next().unwrap_or_default();
    let mut parts = location.rsplit(':');
    let is_number = |part: &str| part.parse::<u32>().is_ok();
    parts.next().is_some_and(is_number) && parts.next().is_some_and(is_number)
}
