//! Taking over the terminal, sending frames to it, and the one way of giving it back.

use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::style::{Attribute, Print, SetAttribute};
use crossterm::terminal::{
    BeginSynchronizedUpdate, Clear, ClearType, EndSynchronizedUpdate, EnterAlternateScreen,
    LeaveAlternateScreen,
};
use crossterm::{cursor, queue};
use ratatui::backend::{Backend, CrosstermBackend};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

/// A client says how large its terminal is, and must not be able to claim all memory by that.
const MOST_COLUMNS: u16 = 1000;
const MOST_ROWS: u16 = 500;

/// Whether the console has the terminal. Each write holds the lock, so that nothing is drawn after
/// another thread has given the terminal back.
static IS_TAKEN: Mutex<bool> = Mutex::new(false);

fn lock_is_taken() -> MutexGuard<'static, bool> {
    IS_TAKEN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn send(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes)?;
    stdout.flush()
}

fn send_if_taken(bytes: &[u8]) -> io::Result<()> {
    let is_taken = lock_is_taken();
    if *is_taken { send(bytes) } else { Ok(()) }
}

fn take() -> io::Result<()> {
    let mut is_taken = lock_is_taken();
    crossterm::terminal::enable_raw_mode()?;
    *is_taken = true;
    let mut bytes = Vec::new();
    queue!(
        bytes,
        EnterAlternateScreen,
        EnableBracketedPaste,
        cursor::Hide
    )?;
    send(&bytes)
}

/// For quitting, errors, panics, signals and Ctrl-Z alike. Errors are ignored, since the terminal
/// may be gone.
fn give_back() {
    let mut is_taken = lock_is_taken();
    if !std::mem::take(&mut *is_taken) {
        return;
    }
    let mut bytes = Vec::new();
    _ = queue!(
        bytes,
        EndSynchronizedUpdate,
        SetAttribute(Attribute::Reset),
        DisableBracketedPaste,
        LeaveAlternateScreen,
        cursor::Show
    );
    _ = crossterm::terminal::disable_raw_mode();
    _ = send(&bytes);
}

fn terminal_area() -> io::Result<Rect> {
    let size = rustix::termios::tcgetwinsize(io::stdout())?;
    // A terminal that was never given a size reports none.
    if size.ws_col == 0 && size.ws_row == 0 {
        return Ok(Rect::new(0, 0, 80, 24));
    }
    Ok(Rect::new(
        0,
        0,
        size.ws_col.min(MOST_COLUMNS),
        size.ws_row.min(MOST_ROWS),
    ))
}

/// It uses ratatui's backend without ratatui's `Terminal`, which would send a frame in several
/// writes and trust any size.
pub struct Terminal {
    /// `None` while what is on the screen is unknown.
    last_frame: Option<Buffer>,
}

impl Terminal {
    pub fn open() -> io::Result<Self> {
        crate::process::at_exit(give_back);
        take()?;
        Ok(Self { last_frame: None })
    }

    /// The next frame is then sent whole.
    pub fn forget_last_frame(&mut self) {
        self.last_frame = None;
    }

    /// Sends the cells that differ from the last frame. `render` gives the place of the text cursor.
    pub fn draw(&mut self, render: impl FnOnce(&mut Buffer) -> Option<Position>) -> io::Result<()> {
        let area = terminal_area()?;
        let mut frame = Buffer::empty(area);
        let text_cursor = render(&mut frame);

        let mut bytes = Vec::new();
        queue!(bytes, BeginSynchronizedUpdate, cursor::Hide)?;
        let last_frame = match self.last_frame.take() {
            Some(last_frame) if last_frame.area == area => last_frame,
            _ => {
                queue!(bytes, SetAttribute(Attribute::Reset), Clear(ClearType::All))?;
                Buffer::empty(area)
            }
        };
        if !area.is_empty() {
            CrosstermBackend::new(&mut bytes).draw(last_frame.diff_iter(&frame))?;
        }
        if let Some(position) = text_cursor {
            queue!(bytes, cursor::MoveTo(position.x, position.y), cursor::Show)?;
        }
        queue!(bytes, EndSynchronizedUpdate)?;
        self.last_frame = Some(frame);
        send_if_taken(&bytes)
    }

    /// Through OSC 52, which reaches the clipboard of the client across SSH.
    pub fn copy(&self, text: &str) -> io::Result<()> {
        let mut bytes = Vec::new();
        queue!(bytes, CopyToClipboard::to_clipboard_from(text))?;
        send_if_taken(&bytes)
    }

    /// Returns once the shell continues the process.
    pub fn suspend(&mut self) -> io::Result<()> {
        let stop = || rustix::process::kill_current_process_group(rustix::process::Signal::TSTP);
        Ok(self.lend(stop)??)
    }

    /// Gives the terminal back while another program uses it.
    pub fn lend<T>(&mut self, use_terminal: impl FnOnce() -> T) -> io::Result<T> {
        give_back();
        let result = use_terminal();
        self.forget_last_frame();
        take()?;
        Ok(result)
    }

    /// Writes over the last line from any thread. The next frame must then be sent whole.
    pub fn show_progress(text: &str) -> io::Result<()> {
        let last_row = terminal_area()?.height.saturating_sub(1);
        let mut bytes = Vec::new();
        queue!(
            bytes,
            cursor::MoveTo(0, last_row),
            Clear(ClearType::CurrentLine),
            Print(format_args!(" {text}"))
        )?;
        send_if_taken(&bytes)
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
            crate::process::install_exit_handlers().unwrap();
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
