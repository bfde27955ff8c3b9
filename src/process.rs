//! The process and its surroundings: how it ends, what its terminal can show, and the spinner for long work.

use std::io::{IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, poll};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

use crate::session::hold_off_writes;

/// A terminal that no longer reads must not keep the process alive.
const CLEANUP_TIME_LIMIT: Duration = Duration::from_millis(400);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(200);
const SPINNER: [char; 4] = ['|', '/', '-', '\\'];

type Cleanup = Box<dyn FnOnce() + Send>;

static CLEANUPS: Mutex<Vec<Cleanup>> = Mutex::new(Vec::new());
static CHILD_HAS_TERMINAL: AtomicBool = AtomicBool::new(false);

/// Registers a cleanup that runs however the process ends: by returning, by a signal or by a panic.
pub fn at_exit(cleanup: impl FnOnce() + Send + 'static) {
    CLEANUPS
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .push(Box::new(cleanup));
}

/// Runs the registered cleanups, the latest first.
pub fn run_cleanups() {
    // The lock is held to the end, so that a second caller does not exit under the first.
    let mut cleanups = CLEANUPS.lock().unwrap_or_else(PoisonError::into_inner);
    while let Some(cleanup) = cleanups.pop() {
        let (done, finished) = mpsc::channel::<()>();
        thread::spawn(move || {
            cleanup();
            drop(done);
        });
        let _ = finished.recv_timeout(CLEANUP_TIME_LIMIT);
    }
}

fn exit_for_signal(signal: i32) -> ! {
    let _no_write_in_progress = hold_off_writes();
    run_cleanups();
    std::process::exit(128 + signal)
}

fn ends_process(signal: &i32) -> bool {
    !(matches!(*signal, SIGINT | SIGQUIT) && CHILD_HAS_TERMINAL.load(Ordering::SeqCst))
}

/// While an editor runs, a key such as Ctrl-C is meant for the editor, though both get the signal.
pub fn leaving_interrupts_to_child<T>(run_child: impl FnOnce() -> T) -> T {
    CHILD_HAS_TERMINAL.store(true, Ordering::SeqCst);
    let result = run_child();
    CHILD_HAS_TERMINAL.store(false, Ordering::SeqCst);
    result
}

/// From here on a signal lets a write finish first, and a panic restores the terminal.
pub fn install_exit_handlers() -> std::io::Result<()> {
    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    thread::spawn(move || signals.forever().find(ends_process).map(exit_for_signal));
    // With this signal caught, a limit on the size of files makes the write fail, and it is then undone.
    signal_hook::flag::register(SIGXFSZ, Arc::new(AtomicBool::new(false)))?;
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        run_cleanups();
        report(panic);
        std::process::exit(101);
    }));
    Ok(())
}

/// Ends the process when the other end of its output goes away, which no signal is sure to tell.
pub fn exit_on_hangup() {
    thread::spawn(|| {
        let stdout = PollFd::from_borrowed_fd(rustix::stdio::stdout(), PollFlags::empty());
        let mut polled = [stdout];
        while poll(&mut polled, None) == Err(rustix::io::Errno::INTR) {}
        let events = polled[0].revents();
        if events.intersects(PollFlags::HUP | PollFlags::ERR) {
            exit_for_signal(SIGHUP);
        }
    });
}

/// The value of an environment variable in lower case. An empty one counts as not set.
fn variable(name: &str) -> Option<String> {
    let value = std::env::var_os(name).filter(|value| !value.is_empty())?;
    Some(value.to_string_lossy().to_lowercase())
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
        let (stop, stopped) = mpsc::channel();
        let started = Instant::now();
        let ticker = thread::spawn(move || {
            let mut frame = 0;
            while stopped.recv_timeout(PROGRESS_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let spinner = SPINNER[frame % SPINNER.len()];
                let seconds = started.elapsed().as_secs_f32();
                show(Some(&format!("{spinner} {label} ({seconds:.1} s)")));
                frame += 1;
            }
            if frame > 0 {
                show(None);
            }
        });
        Self {
            stop: Some(stop),
            ticker: Some(ticker),
        }
    }

    /// Shows it on standard error, if that is a terminal.
    pub fn on_stderr(label: &'static str) -> Option<Self> {
        const CLEAR_LINE: &str = "\r\x1b[K";
        if !std::io::stderr().is_terminal() {
            return None;
        }
        Some(Self::start(label, |text| {
            let text = text.unwrap_or_default();
            drop(write!(std::io::stderr(), "{CLEAR_LINE}{text}"));
        }))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        // Dropping the sender wakes the ticker, which clears its line before anything else is printed.
        self.stop = None;
        if let Some(ticker) = self.ticker.take() {
            drop(ticker.join());
        }
    }
}
