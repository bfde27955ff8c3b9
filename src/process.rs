//! The process and its surroundings: how it ends, what its terminal can show, and signs of life.

use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, poll};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

use crate::session::hold_off_writes;

/// A terminal that no longer reads must not keep the process alive.
const CLEANUP_PATIENCE: Duration = Duration::from_millis(400);
const PROGRESS_AFTER: Duration = Duration::from_millis(200);

type Cleanup = Box<dyn FnOnce() + Send>;

static CLEANUPS: Mutex<Vec<Cleanup>> = Mutex::new(Vec::new());

/// Runs however the process ends: by returning, by a signal or by a panic. The latest runs first.
pub fn at_exit(cleanup: impl FnOnce() + Send + 'static) {
    CLEANUPS
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .push(Box::new(cleanup));
}

pub fn clean_up() {
    // Held to the end, so that a second caller does not exit under the first.
    let mut cleanups = CLEANUPS.lock().unwrap_or_else(PoisonError::into_inner);
    while let Some(cleanup) = cleanups.pop() {
        let (done, finished) = mpsc::channel::<()>();
        thread::spawn(move || {
            cleanup();
            drop(done);
        });
        let _ = finished.recv_timeout(CLEANUP_PATIENCE);
    }
}

fn end_by(signal: i32) -> ! {
    let _no_write_in_progress = hold_off_writes();
    clean_up();
    std::process::exit(128 + signal)
}

/// From here on a signal lets a write finish first, and a panic restores the terminal.
pub fn end_in_good_order() -> std::io::Result<()> {
    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    thread::spawn(move || signals.forever().next().map(end_by));
    // Caught, a limit on the size of files becomes an error of the write, which is then undone.
    signal_hook::flag::register(SIGXFSZ, Arc::new(AtomicBool::new(false)))?;
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        clean_up();
        report(panic);
        std::process::exit(101);
    }));
    Ok(())
}

/// Ends the process when the other end of its output goes away, which no signal is sure to tell.
pub fn end_on_hangup() {
    thread::spawn(|| {
        let mut output = [PollFd::from_borrowed_fd(
            rustix::stdio::stdout(),
            PollFlags::empty(),
        )];
        while poll(&mut output, None) == Err(rustix::io::Errno::INTR) {}
        if output[0]
            .revents()
            .intersects(PollFlags::HUP | PollFlags::ERR)
        {
            end_by(SIGHUP);
        }
    });
}

fn variable(name: &str) -> Option<String> {
    std::env::var_os(name)
        .filter(|value| !value.is_empty())
        .map(|value| value.to_string_lossy().to_lowercase())
}

/// What a terminal here can show.
#[derive(Debug, Clone, Copy)]
pub struct TerminalAbilities {
    pub colour: bool,
    pub ascii_only: bool,
}

impl TerminalAbilities {
    pub fn detect() -> Self {
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"]
            .into_iter()
            .find_map(variable)
            .unwrap_or_default();
        Self {
            colour: variable("NO_COLOR").is_none() && variable("TERM").as_deref() != Some("dumb"),
            ascii_only: !locale.replace('-', "").contains("utf8"),
        }
    }
}

/// Shows that work goes on, once it has taken long enough to wonder. It stops when dropped.
pub struct Progress {
    stop: Option<Sender<()>>,
    ticker: Option<JoinHandle<()>>,
}

impl Progress {
    /// `show` gets the text to show, and `None` at the end if it showed any.
    pub fn start(label: &'static str, show: impl Fn(Option<&str>) + Send + 'static) -> Self {
        let ((stop, stopped), started) = (mpsc::channel(), Instant::now());
        let ticker = thread::spawn(move || {
            let mut spinner = ['|', '/', '-', '\\'].into_iter().cycle();
            let mut shown = false;
            while stopped.recv_timeout(PROGRESS_AFTER) == Err(RecvTimeoutError::Timeout) {
                show(Some(&format!(
                    "{} {label} ({:.1} s)",
                    spinner.next().unwrap_or(' '),
                    started.elapsed().as_secs_f32()
                )));
                shown = true;
            }
            if shown {
                show(None);
            }
        });
        Self {
            stop: Some(stop),
            ticker: Some(ticker),
        }
    }

    /// On standard error, if that is a terminal.
    pub fn on_stderr(label: &'static str) -> Option<Self> {
        use std::io::{IsTerminal, Write};
        let show = |text: Option<&str>| {
            _ = write!(std::io::stderr(), "\r\x1b[K{}", text.unwrap_or_default())
        };
        std::io::stderr()
            .is_terminal()
            .then(|| Self::start(label, show))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.stop.take();
        self.ticker.take().map(JoinHandle::join);
    }
}
