//! Taking over the terminal, and the one way of giving it back.

use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::terminal::{
    BeginSynchronizedUpdate, Clear, ClearType, EndSynchronizedUpdate, EnterAlternateScreen,
    LeaveAlternateScreen,
};
use crossterm::{cursor, queue, style};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::wire;
use crate::tui::draw::Drawn;

/// A client says how large its terminal is, and must not be able to claim all memory by that.
const LARGEST: (u16, u16) = (1000, 500);

/// Whether the console has the terminal. Held for each write, so that nothing is drawn after it was given back.
static TAKEN: Mutex<bool> = Mutex::new(false);

fn taken() -> MutexGuard<'static, bool> {
    TAKEN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn send(bytes: &[u8]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(bytes).and_then(|()| out.flush())
}

fn send_if_taken(compose: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> io::Result<()> {
    let mut bytes = Vec::new();
    compose(&mut bytes)?;
    let taken = taken();
    if *taken { send(&bytes) } else { Ok(()) }
}

fn take() -> io::Result<()> {
    let mut taken = taken();
    crossterm::terminal::enable_raw_mode()?;
    *taken = true;
    let mut bytes = Vec::new();
    queue!(
        bytes,
        EnterAlternateScreen,
        EnableBracketedPaste,
        cursor::Hide
    )?;
    send(&bytes)
}

/// For quitting, errors, panics, signals and Ctrl-Z alike. Errors are ignored: the terminal may be gone.
fn give_back() {
    let mut taken = taken();
    if std::mem::take(&mut *taken) {
        let mut bytes = Vec::new();
        let reset = style::SetAttribute(style::Attribute::Reset);
        let composed = queue!(
            bytes,
            EndSynchronizedUpdate,
            reset,
            DisableBracketedPaste,
            LeaveAlternateScreen,
            cursor::Show
        );
        drop(crossterm::terminal::disable_raw_mode());
        drop(composed.and_then(|()| send(&bytes)));
    }
}

pub struct Terminal {
    /// `None` while what is on the screen is unknown.
    screen: Option<Buffer>,
}

impl Terminal {
    pub fn open() -> io::Result<Self> {
        crate::process::at_exit(give_back);
        take()?;
        Ok(Self { screen: None })
    }

    pub fn forget_screen(&mut self) {
        self.screen = None;
    }

    /// The whole frame goes out in one write.
    pub fn draw(&mut self, render: impl FnOnce(&mut Buffer) -> Drawn) -> io::Result<()> {
        let size = rustix::termios::tcgetwinsize(io::stdout())?;
        let size = (size.ws_col.min(LARGEST.0), size.ws_row.min(LARGEST.1));
        // A terminal that was never given a size reports none.
        let (width, height) = if size == (0, 0) { (80, 24) } else { size };
        let mut frame = Buffer::empty(Rect::new(0, 0, width, height));
        let Drawn {
            cursor: caret,
            list,
        } = render(&mut frame);
        let changes = wire::changes(self.screen.as_ref(), &frame, list);
        self.screen = Some(frame);
        send_if_taken(|bytes| {
            queue!(
                bytes,
                BeginSynchronizedUpdate,
                cursor::Hide,
                style::Print(changes)
            )?;
            caret.into_iter().try_for_each(|caret| {
                queue!(bytes, cursor::MoveTo(caret.x, caret.y), cursor::Show)
            })?;
            queue!(bytes, EndSynchronizedUpdate)
        })
    }

    /// Through OSC 52, which reaches the clipboard of the client across SSH.
    pub fn copy(&self, text: &str) -> io::Result<()> {
        send_if_taken(|bytes| queue!(bytes, CopyToClipboard::to_clipboard_from(text)))
    }

    /// Returns once the shell continues the process.
    pub fn suspend(&mut self) -> io::Result<()> {
        give_back();
        rustix::process::kill_current_process_group(rustix::process::Signal::TSTP)?;
        self.forget_screen();
        take()
    }

    /// Writes over the last line from any thread. The next frame must then be drawn whole.
    pub fn show_progress(text: &str) {
        drop(send_if_taken(|bytes| {
            let last_row = rustix::termios::tcgetwinsize(io::stdout())?
                .ws_row
                .saturating_sub(1);
            queue!(
                bytes,
                cursor::MoveTo(0, last_row),
                Clear(ClearType::CurrentLine),
                style::Print(format_args!(" {text}"))
            )
        }));
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        give_back();
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    /// Runs itself a second time, in a pseudo-terminal, and there it panics.
    #[test]
    fn a_panic_gives_the_terminal_back_before_it_is_reported() {
        const IS_CHILD: &str = "PANIC_IN_THE_TERMINAL";
        if std::env::var_os(IS_CHILD).is_some() {
            crate::process::end_in_good_order().unwrap();
            let _terminal = super::Terminal::open().unwrap();
            std::thread::spawn(|| panic!("on purpose")).join().unwrap();
        }
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["a_panic_gives_the_terminal_back", "--nocapture"]);
        command.env(IS_CHILD, "1");
        let (mut child, mut output) = (pair.slave.spawn_command(command).unwrap(), Vec::new());
        drop(pair.slave);
        drop(
            pair.master
                .try_clone_reader()
                .unwrap()
                .read_to_end(&mut output),
        );
        assert_eq!(child.wait().unwrap().exit_code(), 101);
        let output = String::from_utf8(output).unwrap();
        assert!(
            output
                .split_once("\x1b[?1049l")
                .is_some_and(|(_, after)| after.contains("on purpose")),
            "{output}"
        );
        assert!(format!("{:?}", pair.master.get_termios().unwrap().local_flags).contains("ICANON"));
    }
}
