//! The session, the screen that is shown, and how both follow the files and the viewer.

use std::path::PathBuf;
use std::sync::Arc;

use super::background::{BackgroundTask, JobStatus, TaskResult, check_job, content_job};
use super::outline::Outline;
use super::pulling::Pulling;
use crate::edit::NodeRef;
use crate::model::Principal;
use crate::output::{Line, Presenter, Tone, UserOrder};
use crate::process::TerminalAbilities;
use crate::session::{self, GatedModel, Session, UnfinishedTerm};
use crate::tui::rows::{self, ContentRow, Row, ScreenData};
use crate::tui::screens::Screen;

/// What only the event loop can do.
pub enum TerminalTask {
    Quit,
    QuitWithError(session::Error),
    Copy(String),
    Suspend,
    OpenInEditor(FileLine),
    Redraw,
}

pub struct FileLine {
    pub file: PathBuf,
    pub line: u32,
}

/// The detail pane, laid out for one row at one size.
pub struct DetailLayout {
    pub row: Option<Row>,
    pub width: usize,
    pub height: usize,
    pub title: String,
    pub lines: Vec<Line>,
}

/// A place to go back to.
struct Bookmark {
    screen: Screen,
    rows_to_cursor: Vec<Row>,
}

pub struct State {
    pub session: Session,
    pub data: ScreenData,
    pub abilities: TerminalAbilities,
    pub screen: Screen,
    /// One for each of `Screen::ALL`.
    outlines: [Outline; Screen::ALL.len()],
    /// Where references were followed from, the latest last.
    bookmarks: Vec<Bookmark>,
    /// Whether the cursor has yet to go to the strongest folder of `data.principal`.
    awaits_strongest_folder: bool,
    pub message: Option<Line>,
    /// The review sheet that this viewer wrote last, as its path was typed.
    pub review_file: Option<String>,
    pub detail: Option<DetailLayout>,
    /// The first line of the detail that is in view.
    pub detail_top: usize,
    /// How many rows were in view in the last frame.
    pub page_height: usize,
    check_status: JobStatus,
    content_status: JobStatus,
    last_reload_failed: bool,
    pub pulling: Pulling,
    pub terminal_tasks: Vec<TerminalTask>,
}

impl State {
    pub fn new(session: Session, abilities: TerminalAbilities) -> Self {
        Self {
            data: ScreenData::new(session.gated()),
            session,
            abilities,
            screen: Screen::Users,
            outlines: Screen::ALL.map(Outline::new),
            bookmarks: Vec::new(),
            awaits_strongest_folder: false,
            message: None,
            review_file: None,
            detail: None,
            detail_top: 0,
            page_height: 20,
            check_status: JobStatus::Due,
            content_status: JobStatus::Due,
            last_reload_failed: false,
            pulling: Pulling::default(),
            terminal_tasks: Vec::new(),
        }
    }

    pub fn gated(&self) -> &GatedModel {
        &self.data.gated
    }

    pub fn presenter(&self) -> Presenter<'_> {
        self.data.presenter()
    }

    pub fn inform(&mut self, text: impl AsRef<str>) {
        self.message = Some(Tone::Good.of(text));
    }

    pub fn quit_with_error(&mut self, error: session::Error) {
        self.terminal_tasks.push(TerminalTask::QuitWithError(error));
    }

    pub fn is_quitting(&self) -> bool {
        let mut tasks = self.terminal_tasks.iter();
        tasks.any(|task| matches!(task, TerminalTask::Quit | TerminalTask::QuitWithError(_)))
    }
}

/// Following the viewer and the files.
impl State {
    /// A new viewer must find nothing of what the last one saw.
    pub fn reset_for_new_viewer(&mut self) {
        self.data = ScreenData::new(self.session.gated());
        self.outlines = Screen::ALL.map(Outline::new);
        self.bookmarks.clear();
        self.review_file = None;
        self.invalidate_everything();
        let mut screens = Screen::ALL.into_iter();
        let first_open = screens.find(|screen| screen.lock(self.gated()).is_none());
        self.screen = first_open.unwrap_or(Screen::Users);
        if let Some(notice) = self.session.take_recovery_notice() {
            self.message = Some(Tone::Warn.of(notice));
        }
    }

    fn invalidate_everything(&mut self) {
        for screen in Screen::ALL {
            self.invalidate_screen(screen);
        }
        self.check_status.invalidate();
        self.content_status.invalidate();
    }

    fn invalidate_screen(&mut self, screen: Screen) {
        self.outlines[screen.position()].invalidate();
        self.detail = None;
    }

    /// Catches up with a session that may have read or written files. Says whether it had.
    pub fn follow_session(&mut self) -> bool {
        let gated = self.session.gated();
        if gated.has_same_model_as(self.gated()) {
            return false;
        }
        self.data.set_model(gated);
        self.invalidate_everything();
        true
    }

    /// Reads the files again. Says whether anything on the screen may have changed.
    pub fn reload(&mut self) -> session::Result<bool> {
        // Content files are no part of the model, so the session cannot tell if one has changed.
        self.content_status.invalidate();
        let was_read_only = self.session.read_only_because();
        let failed_before = std::mem::replace(&mut self.last_reload_failed, true);
        self.session.refresh()?;
        self.last_reload_failed = false;
        let has_changed = self.follow_session()
            || failed_before
            || was_read_only != self.session.read_only_because();
        if has_changed {
            // What was said of the files as they were may no longer hold.
            self.message = None;
        }
        Ok(has_changed)
    }

    /// The caller runs each job on another thread, and hands its result to `finish_job`.
    pub fn take_due_jobs(&mut self) -> Vec<BackgroundTask> {
        let mut jobs = Vec::from_iter(self.pulling.due.take());
        if self.session.viewer().is_none() {
            return jobs;
        }
        if self.content_status == JobStatus::Due
            && self.screen == Screen::Content
            && let Some(job) = content_job(&self.session)
        {
            self.content_status = JobStatus::Running;
            jobs.push(job);
        }
        if self.check_status == JobStatus::Due {
            self.check_status = JobStatus::Running;
            jobs.push(check_job(&self.session));
        }
        jobs
    }

    /// Says whether the screen needs drawing.
    pub fn finish_job(&mut self, result: TaskResult) -> bool {
        match result {
            // The console takes this one, since it ends in a dialog.
            TaskResult::Pulled(_) => false,
            TaskResult::Findings(findings) => {
                if !self.check_status.finish() {
                    return false;
                }
                self.data.findings = Some(findings.into_iter().map(Arc::new).collect());
                self.invalidate_screen(Screen::Problems);
                // The tabs show the number of problems on every screen.
                Screen::Problems.lock(self.gated()).is_none()
            }
            TaskResult::Content(mut content) => {
                if !self.content_status.finish() {
                    // Old nodes will do until the next reading, but only for the present viewer.
                    content = content.and_then(|content| content.with_model(self.gated()));
                }
                self.data.content = content;
                self.invalidate_screen(Screen::Content);
                self.screen == Screen::Content
            }
        }
    }
}

/// The rows of the screen that is shown.
impl State {
    /// What the viewer lacks to open the screen, if it is locked.
    pub fn screen_lock(&self) -> Option<&str> {
        self.screen.lock(self.gated())
    }

    pub fn outline(&self) -> &Outline {
        &self.outlines[self.screen.position()]
    }

    pub fn outline_mut(&mut self) -> &mut Outline {
        self.refresh_rows();
        &mut self.outlines[self.screen.position()]
    }

    /// Makes the rows again if they are out of date. Each key and each frame starts with this.
    pub fn refresh_rows(&mut self) {
        let outline = &mut self.outlines[self.screen.position()];
        outline.refresh(&self.data);
        if self.screen == Screen::Content
            && let Some(tree) = self.data.tree()
            && std::mem::take(&mut self.awaits_strongest_folder)
            && let Some(principal) = &self.data.principal
            && let Some(folder) = tree.strongest_folder_of(principal)
        {
            outline.reveal_content(&folder, &self.data);
        }
    }

    pub fn current_row(&self) -> Option<&Row> {
        self.outline().current_row()
    }

    pub fn current_content_row(&self) -> Option<&ContentRow> {
        let Row::Content(row) = self.current_row()? else {
            return None;
        };
        Some(row)
    }

    /// The marked rows, or else the one under the cursor.
    pub fn selection(&self) -> impl Iterator<Item = &Row> {
        let marks = &self.outline().marks;
        let current = self.current_row().filter(|_| marks.is_empty());
        marks.iter().chain(current)
    }

    /// The term that is being typed, on the one screen whose filter has terms.
    pub fn unfinished_term(&self) -> Option<UnfinishedTerm<'_>> {
        if self.screen != Screen::Users {
            return None;
        }
        self.gated().unfinished_term(self.outline().filter.value())
    }

    pub fn sort_users(&mut self, order: UserOrder) {
        self.data.users.sort_by(order);
        self.invalidate_screen(Screen::Users);
        self.outline_mut().go_to_first_item();
    }

    pub fn unfold_current_row(&mut self) {
        let outline = &mut self.outlines[self.screen.position()];
        outline.unfold(outline.cursor, &self.data);
    }

    fn reveal(&mut self, screen: Screen, rows_to_cursor: &[Row]) {
        self.screen = screen;
        self.outlines[screen.position()].reveal(rows_to_cursor, &self.data);
    }

    /// Puts the cursor on a node, if a screen shows it.
    pub fn reveal_node(&mut self, node: &NodeRef) {
        if let Some((kind, rows)) = rows::rows_leading_to(node, self.gated()) {
            self.reveal(Screen::of(kind), &rows);
        }
    }

    /// As `reveal_node`, and `go_back` returns from there.
    pub fn go_to(&mut self, node: &NodeRef) -> session::Result<()> {
        self.gated().require(node.kind().owner().as_slice())?;
        let Some((kind, rows)) = rows::rows_leading_to(node, self.gated()) else {
            let reason = format!("{} is not defined in this project", node.name());
            return Err(session::Error::Invalid(reason));
        };
        self.add_bookmark();
        self.reveal(Screen::of(kind), &rows);
        Ok(())
    }

    fn add_bookmark(&mut self) {
        self.bookmarks.push(Bookmark {
            screen: self.screen,
            rows_to_cursor: self.outline().rows_to_cursor(),
        });
    }

    pub fn can_go_back(&self) -> bool {
        !self.bookmarks.is_empty()
    }

    pub fn go_back(&mut self) {
        if let Some(bookmark) = self.bookmarks.pop() {
            self.reveal(bookmark.screen, &bookmark.rows_to_cursor);
        }
    }

    /// Shows the Content screen for a user or group, or for nobody in particular.
    pub fn show_content_for(&mut self, principal: Option<Principal>) {
        self.data.principal = principal;
        self.awaits_strongest_folder = self.screen != Screen::Content;
        if self.screen != Screen::Content {
            self.add_bookmark();
            self.screen = Screen::Content;
        }
        self.invalidate_screen(Screen::Content);
    }
}
