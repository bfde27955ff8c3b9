//! The loop: it sleeps until something happens, takes all that is waiting, and draws once.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use crossterm::event::Event as Input;

use super::device::Terminal;
use crate::check::Finding;
use crate::process::{self, Progress, TerminalAbilities};
use crate::session::{self, Session, Watcher};
use crate::tui::dialogs::{Dialog, Pager};
use crate::tui::draw;
use crate::tui::keys::{self, Console};
use crate::tui::state::{State, TerminalTask};

/// An editor or git changes files in several steps. Reading them waits until that is over.
const SETTLE: Duration = Duration::from_millis(80);
/// Not zero: then crossterm would not look at all.
const SAME_BURST: Duration = Duration::from_micros(200);
const LONGEST_SETTLE: Duration = Duration::from_secs(1);
/// How often a pager that is being filled shows what has come.
const FILLING: Duration = Duration::from_millis(60);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Console,
    /// Returns as soon as there is a viewer, so that a command can run.
    SignInOnly,
}

enum Event {
    Input(Vec<Input>),
    InputClosed,
    DiskChanged,
    Checked(Vec<Finding>),
    /// Of the screen at this position.
    JobDone(usize),
}

pub fn run(session: Session, purpose: Purpose, idle_timeout: Option<Duration>) -> Result<Session> {
    let terminal = Terminal::open()?;
    process::end_on_hangup();
    let (sender, events) = mpsc::channel();
    let now = Instant::now();
    let mut event_loop = EventLoop {
        console: Console::new(session, TerminalAbilities::detect()),
        terminal,
        sender,
        events,
        watcher: None,
        last_key: now,
        disk_changed: None,
        is_checking: false,
    };
    event_loop
        .terminal
        .draw(|frame| draw::frame(frame, &mut event_loop.console))?;
    let keep_reading = event_loop.read_input(purpose);
    if purpose == Purpose::Console {
        event_loop.watch_disk();
    }
    let wants_more =
        |state: &State| purpose == Purpose::Console || state.session.viewer().is_none();
    while event_loop.turn(idle_timeout)? && wants_more(&event_loop.console.state) {
        let _ = keep_reading.send(());
    }
    if purpose == Purpose::SignInOnly && wants_more(&event_loop.console.state) {
        return Err(session::Error::Denied("nobody signed in".to_owned()).into());
    }
    Ok(event_loop.console.state.into_session())
}

struct EventLoop {
    console: Console,
    terminal: Terminal,
    sender: Sender<Event>,
    events: Receiver<Event>,
    watcher: Option<Arc<Mutex<Watcher>>>,
    last_key: Instant,
    /// When the first and the latest change came that have not been read yet.
    disk_changed: Option<(Instant, Instant)>,
    is_checking: bool,
}

impl EventLoop {
    /// Before a command, the thread reads only when told to, so that it takes none of that command's input.
    fn read_input(&self, purpose: Purpose) -> Sender<()> {
        let (sender, (permit, permits)) = (self.sender.clone(), mpsc::channel());
        let burst = || {
            let mut inputs = vec![crossterm::event::read()?];
            while inputs.len() < 4096 && crossterm::event::poll(SAME_BURST)? {
                inputs.push(crossterm::event::read()?);
            }
            std::io::Result::Ok(inputs)
        };
        thread::spawn(move || {
            while let Ok(inputs) = burst() {
                permits.try_iter().for_each(drop);
                if sender.send(Event::Input(inputs)).is_err()
                    || (purpose == Purpose::SignInOnly && permits.recv().is_err())
                {
                    return;
                }
            }
            drop(sender.send(Event::InputClosed));
        });
        permit
    }

    fn watch_disk(&mut self) {
        let sender = self.sender.clone();
        match Watcher::new(move || _ = sender.send(Event::DiskChanged)) {
            Ok(watcher) => self.watcher = Some(Arc::new(Mutex::new(watcher))),
            Err(error) => self
                .console
                .fail(&format_args!("{error}; Ctrl-L reads them again")),
        }
        self.follow_sources();
    }

    fn follow_sources(&self) {
        self.watcher
            .iter()
            .for_each(|watcher| self.console.state.session.watch(Arc::clone(watcher)));
    }

    fn start_background_work(&mut self) {
        if let Some((screen, job)) = self.console.state.take_job() {
            let sender = self.sender.clone();
            thread::spawn(move || {
                job();
                sender.send(Event::JobDone(screen)).is_ok()
            });
        }
        if let Some(work) = (!self.is_checking)
            .then(|| self.console.state.take_background_work())
            .flatten()
        {
            self.is_checking = true;
            let sender = self.sender.clone();
            thread::spawn(move || sender.send(Event::Checked(work())).is_ok());
        }
    }

    fn filling_pager(&mut self) -> Option<&mut Pager> {
        match self.console.dialogs.last_mut() {
            Some(Dialog::Pager(pager)) if pager.is_filling() => Some(pager),
            _ => None,
        }
    }

    /// Says whether to go on.
    fn turn(&mut self, idle_timeout: Option<Duration>) -> Result<bool> {
        self.start_background_work();
        let idle_at = idle_timeout.and_then(|timeout| self.last_key.checked_add(timeout));
        let reload_at = self
            .disk_changed
            .map(|(first, latest)| (latest + SETTLE).min(first + LONGEST_SETTLE));
        let fill_at = self.filling_pager().map(|_| Instant::now() + FILLING);
        let first = match idle_at.into_iter().chain(reload_at).chain(fill_at).min() {
            Some(deadline) => self
                .events
                .recv_timeout(deadline.saturating_duration_since(Instant::now())),
            None => self
                .events
                .recv()
                .map_err(|_| RecvTimeoutError::Disconnected),
        };
        if idle_at.is_some_and(|deadline| Instant::now() >= deadline) {
            self.console.state.end_idle();
        }
        let shown = Arc::new(AtomicBool::new(false));
        let progress = Progress::start("Working", {
            let shown = Arc::clone(&shown);
            move |text| {
                shown.store(true, Ordering::Relaxed);
                Terminal::show_progress(text.unwrap_or_default());
            }
        });
        let mut is_dirty = false;
        for event in first
            .into_iter()
            .chain(self.events.try_iter())
            .collect::<Vec<_>>()
        {
            is_dirty |= self.handle(event)?;
        }
        if reload_at.is_some_and(|deadline| Instant::now() >= deadline) {
            self.disk_changed = None;
            is_dirty |= self.console.reload();
            self.follow_sources();
        }
        is_dirty |= self.filling_pager().is_some_and(Pager::take_new_parts);
        drop(progress);
        for task in std::mem::take(&mut self.console.state.terminal_tasks) {
            match task {
                TerminalTask::Quit => return Ok(false),
                TerminalTask::End(reason) => return Err(reason.into()),
                TerminalTask::Copy(text) => self.terminal.copy(&text)?,
                TerminalTask::Suspend => self.terminal.suspend()?,
                TerminalTask::Redraw => self.terminal.forget_screen(),
            }
        }
        if shown.load(Ordering::Relaxed) {
            self.terminal.forget_screen();
            is_dirty = true;
        }
        if is_dirty {
            self.terminal
                .draw(|frame| draw::frame(frame, &mut self.console))?;
        }
        Ok(true)
    }

    /// Says whether the screen needs drawing.
    fn handle(&mut self, event: Event) -> Result<bool> {
        let now = Instant::now();
        match event {
            Event::InputClosed => bail!("the terminal is gone"),
            Event::DiskChanged => {
                self.disk_changed = Some((self.disk_changed.map_or(now, |(first, _)| first), now));
                return Ok(false);
            }
            Event::Checked(findings) => {
                self.is_checking = false;
                return Ok(self.console.state.take_findings(findings));
            }
            Event::JobDone(screen) => {
                self.console.state.remake_rows(screen);
                return Ok(screen == self.console.state.screen);
            }
            Event::Input(inputs) => {
                for input in inputs {
                    match input {
                        _ if self.console.state.is_ending() => break,
                        Input::Key(key) => keys::press(&mut self.console, key),
                        Input::Paste(text) => keys::paste(&mut self.console, &text),
                        Input::Resize(..) => {
                            self.terminal.forget_screen();
                            continue;
                        }
                        _ => continue,
                    }
                    self.last_key = now;
                }
            }
        }
        Ok(true)
    }
}
