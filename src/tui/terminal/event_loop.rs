//! The loop sleeps until something happens, takes all that is waiting, and draws once.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use crossterm::event::Event as Input;

use super::device::Terminal;
use super::editor::Editor;
use crate::process::{self, Progress, TerminalAbilities};
use crate::session::{self, ProjectWatcher, Session};
use crate::tui::console::Console;
use crate::tui::draw;
use crate::tui::state::{FileLine, TaskResult, TerminalTask};

/// An editor or git changes files in several steps, so they are read after a pause of this length.
const PAUSE_BEFORE_RELOAD: Duration = Duration::from_millis(80);
/// Files that keep changing are read after this long all the same.
const LONGEST_WAIT_FOR_RELOAD: Duration = Duration::from_secs(1);
/// Keys that come this soon after each other share a frame. With zero, crossterm would not look.
const SAME_BURST: Duration = Duration::from_micros(200);
const LONGEST_BURST: usize = 4096;
/// How often a pager that is being filled shows what has come.
const PAGER_REFRESH: Duration = Duration::from_millis(60);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RunMode {
    Console,
    /// Returns as soon as there is a viewer, so that a command can run.
    SignInOnly,
}

enum Event {
    Input(Vec<Input>),
    InputClosed,
    FilesChanged,
    JobDone(Box<TaskResult>),
}

/// Changes on disk that have not been read yet.
#[derive(Clone, Copy)]
struct UnreadChanges {
    first: Instant,
    latest: Instant,
}

impl UnreadChanges {
    fn reload_time(self) -> Instant {
        (self.latest + PAUSE_BEFORE_RELOAD).min(self.first + LONGEST_WAIT_FOR_RELOAD)
    }
}

pub fn run(session: Session, purpose: RunMode, idle_timeout: Option<Duration>) -> Result<Session> {
    let terminal = Terminal::open()?;
    process::exit_on_hangup();
    let (sender, events) = mpsc::channel();
    let mut event_loop = EventLoop {
        console: Console::new(session, TerminalAbilities::detect()),
        terminal,
        sender,
        events,
        watcher: None,
        idle_timeout,
        last_key: Instant::now(),
        unread_changes: None,
        needs_drawing: false,
        has_taken_input: false,
        has_quit: false,
    };
    event_loop.draw()?;
    let permit_reading = spawn_input_thread(event_loop.sender.clone());
    if purpose == RunMode::Console {
        event_loop.start_watching_files();
    }
    loop {
        event_loop.turn()?;
        let has_viewer = event_loop.console.state.session.viewer().is_some();
        match purpose {
            RunMode::Console if event_loop.has_quit => break,
            RunMode::SignInOnly if has_viewer => break,
            RunMode::SignInOnly if event_loop.has_quit => {
                return Err(session::Error::Denied("nobody signed in".to_owned()).into());
            }
            RunMode::Console | RunMode::SignInOnly => {}
        }
        if std::mem::take(&mut event_loop.has_taken_input) {
            _ = permit_reading.send(());
        }
    }
    Ok(event_loop.console.state.session)
}

/// After each burst of keys the thread waits for a permit. So it takes none of the input of an
/// editor or a command that those keys start. The permits are sent through what this returns.
fn spawn_input_thread(events: Sender<Event>) -> Sender<()> {
    let (permit_sender, permits) = mpsc::channel();
    thread::spawn(move || {
        while let Ok(inputs) = read_burst() {
            if events.send(Event::Input(inputs)).is_err() || permits.recv().is_err() {
                return;
            }
        }
        _ = events.send(Event::InputClosed);
    });
    permit_sender
}

fn read_burst() -> io::Result<Vec<Input>> {
    let mut inputs = vec![crossterm::event::read()?];
    while inputs.len() < LONGEST_BURST && crossterm::event::poll(SAME_BURST)? {
        inputs.push(crossterm::event::read()?);
    }
    Ok(inputs)
}

fn has_passed(deadline: Option<Instant>) -> bool {
    deadline.is_some_and(|deadline| Instant::now() >= deadline)
}

struct EventLoop {
    console: Console,
    terminal: Terminal,
    sender: Sender<Event>,
    events: Receiver<Event>,
    watcher: Option<Arc<Mutex<ProjectWatcher>>>,
    idle_timeout: Option<Duration>,
    last_key: Instant,
    unread_changes: Option<UnreadChanges>,
    needs_drawing: bool,
    /// Whether the thread that reads the keys waits for a permit to go on.
    has_taken_input: bool,
    has_quit: bool,
}

impl EventLoop {
    fn turn(&mut self) -> Result<()> {
        self.start_due_jobs();
        let idle_time = self
            .idle_timeout
            .and_then(|timeout| self.last_key.checked_add(timeout));
        let reload_time = self.unread_changes.map(UnreadChanges::reload_time);
        let pager_time = self
            .console
            .filling_pager()
            .map(|_| Instant::now() + PAGER_REFRESH);
        let deadline = [idle_time, reload_time, pager_time]
            .into_iter()
            .flatten()
            .min();
        let events = self.wait_for_events(deadline);
        if has_passed(idle_time) {
            let reason = "the console was idle for too long, and has ended".to_owned();
            self.console
                .state
                .quit_with_error(session::Error::Denied(reason));
        }

        let was_progress_shown = Arc::new(AtomicBool::new(false));
        let progress = start_progress(Arc::clone(&was_progress_shown));
        for event in events {
            self.take_event(event)?;
        }
        if has_passed(reload_time) {
            self.unread_changes = None;
            self.needs_drawing |= self.console.reload();
            self.watch_current_sources();
        }
        if let Some(pager) = self.console.filling_pager() {
            self.needs_drawing |= pager.take_new_parts();
        }
        drop(progress);
        if was_progress_shown.load(Ordering::Relaxed) {
            self.terminal.forget_last_frame();
            self.needs_drawing = true;
        }

        self.run_terminal_tasks()?;
        if self.needs_drawing && !self.has_quit {
            self.draw()?;
        }
        Ok(())
    }

    /// Gives all that is waiting once there is something, or nothing at the deadline.
    fn wait_for_events(&self, deadline: Option<Instant>) -> Vec<Event> {
        let first = match deadline {
            Some(deadline) => {
                let timeout = deadline.saturating_duration_since(Instant::now());
                self.events.recv_timeout(timeout).ok()
            }
            None => self.events.recv().ok(),
        };
        first.into_iter().chain(self.events.try_iter()).collect()
    }

    fn take_event(&mut self, event: Event) -> Result<()> {
        match event {
            Event::Input(inputs) => {
                for input in inputs {
                    self.take_input(input);
                }
                self.has_taken_input = true;
                self.needs_drawing = true;
            }
            Event::InputClosed => bail!("the terminal is gone"),
            Event::FilesChanged => {
                let latest = Instant::now();
                let first = self.unread_changes.map_or(latest, |unread| unread.first);
                self.unread_changes = Some(UnreadChanges { first, latest });
            }
            Event::JobDone(result) => self.needs_drawing |= self.console.finish_job(*result),
        }
        Ok(())
    }

    fn take_input(&mut self, input: Input) {
        if self.console.state.is_quitting() {
            return;
        }
        match input {
            Input::Key(key) => {
                self.last_key = Instant::now();
                self.console.press(key);
            }
            Input::Paste(text) => {
                self.last_key = Instant::now();
                self.console.paste(&text);
            }
            Input::Resize(..) => self.terminal.forget_last_frame(),
            Input::FocusGained | Input::FocusLost | Input::Mouse(_) => {}
        }
    }

    fn run_terminal_tasks(&mut self) -> Result<()> {
        for task in std::mem::take(&mut self.console.state.terminal_tasks) {
            match task {
                TerminalTask::Quit => self.has_quit = true,
                TerminalTask::QuitWithError(error) => return Err(error.into()),
                TerminalTask::Copy(text) => self.terminal.copy(&text)?,
                TerminalTask::Suspend => self.terminal.suspend()?,
                TerminalTask::OpenInEditor(place) => self.open_in_editor(&place)?,
                TerminalTask::Redraw => self.terminal.forget_last_frame(),
            }
        }
        Ok(())
    }

    fn open_in_editor(&mut self, place: &FileLine) -> io::Result<()> {
        let outcome = match Editor::from_environment() {
            Ok(editor) => self.terminal.lend(|| editor.open(place))?,
            Err(error) => Err(error),
        };
        self.console.reload();
        self.watch_current_sources();
        if let Err(error) = outcome {
            self.console.fail(error);
        }
        Ok(())
    }

    fn draw(&mut self) -> io::Result<()> {
        self.needs_drawing = false;
        self.terminal
            .draw(|buffer| draw::frame(buffer, &mut self.console))
    }

    fn start_due_jobs(&mut self) {
        for job in self.console.state.take_due_jobs() {
            let sender = self.sender.clone();
            thread::spawn(move || _ = sender.send(Event::JobDone(Box::new(job()))));
        }
    }

    fn start_watching_files(&mut self) {
        let sender = self.sender.clone();
        let root = self.console.state.session.root();
        match ProjectWatcher::new(root, move || _ = sender.send(Event::FilesChanged)) {
            Ok(watcher) => self.watcher = Some(Arc::new(Mutex::new(watcher))),
            Err(error) => self
                .console
                .fail(format!("{error}; press ctrl-l to read the files again")),
        }
        self.watch_current_sources();
    }

    /// A reload may have found new modules or folders.
    fn watch_current_sources(&self) {
        if let Some(watcher) = &self.watcher {
            self.console.state.session.watch(Arc::clone(watcher));
        }
    }
}

/// Shows a spinner in the last line if the work of this turn takes long.
fn start_progress(was_shown: Arc<AtomicBool>) -> Progress {
    Progress::start("Working", move |text| {
        was_shown.store(true, Ordering::Relaxed);
        _ = Terminal::show_progress(text.unwrap_or_default());
    })
}
