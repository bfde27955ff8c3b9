//! Taking over the terminal, and the one way of giving it back.

use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::terminal::{
    BeginSynchronizedUpdate, Clear, ClearType, EndSynchronizedUpdate, EnterAlternateScreen, LeaveAlternateScreen,
};
use crossterm::{cursor, queue, style};
use ratatui::backend::CrosstermBackend;
use ratatui::layout::Rect;
use ratatui::{Frame, TerminalOptions, Viewport};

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
    queue!(bytes, EnterAlternateScreen, EnableBracketedPaste, cursor::Hide)?;
    send(&bytes)
}

/// For quitting, errors, panics, signals and Ctrl-Z alike. Errors are ignored: the terminal may be gone.
fn give_back() {
    let mut taken = taken();
    if std::mem::take(&mut *taken) {
        let mut bytes = Vec::new();
        let reset = style::SetAttribute(style::Attribute::Reset);
        let composed =
            queue!(bytes, EndSynchronizedUpdate, reset, DisableBracketedPaste, LeaveAlternateScreen, cursor::Show);
        drop(crossterm::terminal::disable_raw_mode());
        drop(composed.and_then(|()| send(&bytes)));
    }
}

/// Collects a frame, so that it goes out in one write.
#[derive(Clone, Default)]
struct FrameBuffer(std::rc::Rc<std::cell::RefCell<Vec<u8>>>);

impl Write for FrameBuffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub struct Terminal {
    buffer: FrameBuffer,
    /// `None` while what is on the screen is unknown.
    screen: Option<(Rect, ratatui::Terminal<CrosstermBackend<FrameBuffer>>)>,
}

impl Terminal {
    pub fn open() -> io::Result<Self> {
        crate::process::at_exit(give_back);
        take()?;
        Ok(Self { buffer: FrameBuffer::default(), screen: None })
    }

    pub fn forget_screen(&mut self) {
        self.screen = None;
    }

    pub fn draw(&mut self, render: impl FnOnce(&mut Frame<'_>)) -> io::Result<()> {
        let size = rustix::termios::tcgetwinsize(io::stdout())?;
        let area = Rect::new(0, 0, size.ws_col.min(LARGEST.0), size.ws_row.min(LARGEST.1));
        // A terminal that was never given a size reports none.
        let area = if (area.width, area.height) == (0, 0) { Rect::new(0, 0, 80, 24) } else { area };
        let (_, screen) = match self.screen.take().filter(|(known, _)| *known == area) {
            Some(known) => self.screen.insert(known),
            None => {
                self.buffer.0.borrow_mut().clear();
                queue!(self.buffer, Clear(ClearType::All))?;
                let options = TerminalOptions { viewport: Viewport::Fixed(area) };
                self.screen.insert((
                    area,
                    ratatui::Terminal::with_options(CrosstermBackend::new(self.buffer.clone()), options)?,
                ))
            }
        };
        screen.draw(render)?;
        send_if_taken(|bytes| {
            queue!(bytes, BeginSynchronizedUpdate)?;
            bytes.append(&mut self.buffer.0.borrow_mut());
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
            let last_row = rustix::termios::tcgetwinsize(io::stdout())?.ws_row.saturating_sub(1);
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
