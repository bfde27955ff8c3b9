//! The state of the console, apart from its dialogs.

mod outline;
mod tree;

use std::any::Any;
use std::sync::Arc;

pub use outline::Outline;
pub use tree::{Counts, Filter, Job, Material, Roots, Tree};

use crate::check::Finding;
use crate::model::Kind;
use crate::output::{Line, Medium, Presenter, Tone};
use crate::process::TerminalAbilities;
use crate::session::{self, GatedModel, Session};
use crate::tui::rows::Entry;

/// What only the event loop can do.
pub enum TerminalTask {
    Quit,
    End(session::Error),
    Copy(String),
    Suspend,
    Redraw,
}

/// The detail pane, laid out for one row at one width.
pub struct Detail {
    pub entry: Option<Entry>,
    pub width: usize,
    pub title: String,
    pub lines: Vec<Line>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Checking {
    Due,
    Running,
    Done,
}

pub struct State {
    pub session: Session,
    pub gated: GatedModel,
    pub abilities: TerminalAbilities,
    /// A position in the table of screens.
    pub screen: usize,
    outlines: Vec<Outline>,
    /// Where references were followed from.
    pub history: Vec<(usize, Vec<Entry>)>,
    pub is_filtering: bool,
    pub message: Option<Line>,
    pub detail: Option<Detail>,
    pub detail_top: usize,
    /// The height of the panes when they were last drawn.
    pub page: usize,
    /// `None` until the first check is done.
    pub findings: Option<Vec<Arc<Finding>>>,
    checking: Checking,
    failed_to_reload: bool,
    pub wrong_passwords: usize,
    pub terminal_tasks: Vec<TerminalTask>,
}

impl State {
    pub fn new(
        session: Session,
        abilities: TerminalAbilities,
        trees: impl Iterator<Item = Box<dyn Tree>>,
    ) -> Self {
        Self {
            gated: session.gated(),
            session,
            abilities,
            screen: 0,
            outlines: trees.map(Outline::new).collect(),
            history: Vec::new(),
            is_filtering: false,
            message: None,
            detail: None,
            detail_top: 0,
            page: 20,
            findings: None,
            checking: Checking::Due,
            failed_to_reload: false,
            wrong_passwords: 0,
            terminal_tasks: Vec::new(),
        }
    }

    pub fn into_session(self) -> Session {
        self.session
    }

    /// For a new viewer, who must find nothing of what the last one saw.
    pub fn start_afresh(&mut self, trees: impl Iterator<Item = Box<dyn Tree>>) {
        (self.outlines, self.findings) = (trees.map(Outline::new).collect(), None);
        self.history.clear();
        self.model_changed();
        let first_open = self
            .trees()
            .position(|tree| tree.lock(&self.gated).is_none());
        self.screen = first_open.unwrap_or(0);
        if let Some(notice) = self.session.take_recovery_notice() {
            self.message = Some(Tone::Warn.of(notice));
        }
    }

    pub fn model_changed(&mut self) {
        self.gated = self.session.gated();
        self.outlines.iter_mut().for_each(Outline::invalidate);
        (self.detail, self.checking) = (None, Checking::Due);
    }

    /// Says whether anything changed.
    pub fn reload(&mut self) -> session::Result<bool> {
        self.outlines
            .iter_mut()
            .for_each(|outline| outline.tree.files_changed());
        let was_read_only = self.session.read_only_because();
        match self.session.refresh() {
            Ok(_) => {
                let has_changed = self.follow_session()
                    | std::mem::take(&mut self.failed_to_reload)
                    | (was_read_only != self.session.read_only_because());
                // What was said of the files as they were may no longer hold.
                self.message.take_if(|_| has_changed);
                Ok(has_changed)
            }
            Err(error) => {
                self.failed_to_reload = true;
                Err(error)
            }
        }
    }

    /// Catches up with a session that has read or written files. Says whether it had.
    pub fn follow_session(&mut self) -> bool {
        let is_behind = !Arc::ptr_eq(&self.gated.model, &self.session.gated().model);
        if is_behind {
            self.model_changed();
        }
        is_behind
    }

    pub fn take_background_work(&mut self) -> Option<impl FnOnce() -> Vec<Finding> + Send + use<>> {
        (self.checking == Checking::Due && self.session.viewer().is_some()).then(|| {
            self.checking = Checking::Running;
            let (warm_up, checker) = (self.session.warm_up(), self.session.checker().ok());
            move || {
                warm_up();
                checker.map(|check| check()).unwrap_or_default()
            }
        })
    }

    /// Says whether they were still wanted.
    pub fn take_findings(&mut self, findings: Vec<Finding>) -> bool {
        let is_wanted = self.checking == Checking::Running;
        if is_wanted {
            (self.findings, self.checking) = (
                Some(findings.into_iter().map(Arc::new).collect()),
                Checking::Done,
            );
            self.outlines
                .iter_mut()
                .filter(|outline| outline.tree.shows_findings())
                .for_each(Outline::invalidate);
            self.detail = None;
        }
        is_wanted
            && self
                .trees()
                .any(|tree| tree.shows_findings() && tree.lock(&self.gated).is_none())
    }

    /// The current screen's, with its position.
    pub fn take_job(&mut self) -> Option<(usize, Job)> {
        self.session.viewer()?;
        Some((
            self.screen,
            self.outlines[self.screen].tree.take_job(&self.session)?,
        ))
    }

    pub fn remake_rows(&mut self, screen: usize) {
        self.outlines[screen].mark_stale();
        self.detail = None;
    }

    pub fn presenter(&self) -> Presenter<'_> {
        Presenter::new(&self.gated, Medium::Console)
    }

    pub fn material(&self) -> Material<'_> {
        Material {
            gated: &self.gated,
            findings: self.findings.as_deref(),
        }
    }

    pub fn trees(&self) -> impl ExactSizeIterator<Item = &dyn Tree> {
        self.outlines.iter().map(|outline| &*outline.tree)
    }

    pub fn tree(&self) -> &dyn Tree {
        &*self.outline().tree
    }

    /// The current screen's tree, if it is of this type.
    pub fn tree_as<T: Tree>(&self) -> Option<&T> {
        (self.tree() as &dyn Any).downcast_ref()
    }

    /// Goes to the screen with this type of tree, and changes that.
    pub fn switch_to<T: Tree>(&mut self, change: impl FnOnce(&mut T)) {
        let Some(screen) = self.trees().position(|tree| (tree as &dyn Any).is::<T>()) else {
            return;
        };
        if screen != self.screen {
            self.remember_place();
            self.screen = screen;
        }
        (&mut *self.outlines[screen].tree as &mut dyn Any)
            .downcast_mut()
            .map(change);
        self.remake_rows(screen);
    }

    pub fn remember_place(&mut self) {
        self.history
            .push((self.screen, self.outline().trail(self.outline().cursor)));
    }

    /// What it would take to open the current screen.
    pub fn lock(&self) -> Option<&str> {
        self.tree().lock(&self.gated)
    }

    pub fn screen_of(&self, kind: Kind) -> Option<(usize, &dyn Tree)> {
        self.trees()
            .enumerate()
            .find(|(_, tree)| tree.kinds().contains(&kind))
    }

    pub fn reveal(&mut self, screen: usize, trail: &[Entry]) {
        self.screen = screen;
        let (outline, material) = self.outline_mut();
        outline.reveal(trail, material);
    }

    pub fn outline(&self) -> &Outline {
        &self.outlines[self.screen]
    }

    /// Up to date, with what it takes to unfold it further.
    pub fn outline_mut(&mut self) -> (&mut Outline, Material<'_>) {
        let material = Material {
            gated: &self.gated,
            findings: self.findings.as_deref(),
        };
        let outline = &mut self.outlines[self.screen];
        outline.refresh(material);
        (outline, material)
    }

    pub fn current(&self) -> Option<&Entry> {
        self.outline().current()
    }

    /// The marked rows, or else the one under the cursor.
    pub fn selection(&self) -> impl Iterator<Item = &Entry> + Clone {
        let marks = &self.outline().marks;
        marks
            .iter()
            .chain(self.current().filter(|_| marks.is_empty()))
    }

    pub fn inform(&mut self, text: impl AsRef<str>) {
        self.message = Some(Tone::Good.of(text));
    }

    pub fn end_idle(&mut self) {
        self.terminal_tasks
            .push(TerminalTask::End(session::Error::Denied(
                "the console was idle for too long, and has ended".into(),
            )));
    }

    pub fn is_ending(&self) -> bool {
        self.terminal_tasks
            .iter()
            .any(|task| matches!(task, TerminalTask::Quit | TerminalTask::End(_)))
    }
}
