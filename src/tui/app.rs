//! The state of the console.

use std::fmt::Display;
use std::sync::Arc;

use super::dialog::Dialog;
use super::entry::Entry;
use super::outline::{Material, Outline};
use super::screen::Screen;
use crate::answers::{Line, Medium, Presenter, Tone};
use crate::process::Abilities;
use crate::review::Finding;
use crate::session::{self, GatedModel, Session};
use crate::text::sentence;

/// What only the event loop can do.
pub enum Effect {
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

pub struct App {
    pub session: Session,
    pub gated: GatedModel,
    pub abilities: Abilities,
    pub screen: Screen,
    outlines: [Outline; 6],
    /// Where references were followed from.
    pub history: Vec<(Screen, Vec<Entry>)>,
    /// The last one is on top and gets the keys.
    pub dialogs: Vec<Dialog>,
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
    pub effects: Vec<Effect>,
}

impl App {
    pub fn new(session: Session, abilities: Abilities) -> Self {
        let mut app = Self {
            gated: session.gated(),
            session,
            abilities,
            screen: Screen::Users,
            outlines: Screen::ALL.map(Outline::new),
            history: Vec::new(),
            dialogs: Vec::new(),
            is_filtering: false,
            message: None,
            detail: None,
            detail_top: 0,
            page: 20,
            findings: None,
            checking: Checking::Due,
            failed_to_reload: false,
            wrong_passwords: 0,
            effects: Vec::new(),
        };
        match app.session.viewer() {
            Some(_) => app.start_afresh(),
            None if app.session.is_remote() => app.dialogs.push(super::forms::sign_in().into()),
            None => app.dialogs.push(super::asks::viewer_picker(&app).into()),
        }
        app
    }

    pub fn into_session(self) -> Session {
        self.session
    }

    /// For a new viewer, who must find nothing of what the last one saw.
    pub fn start_afresh(&mut self) {
        (self.outlines, self.findings) = (Screen::ALL.map(Outline::new), None);
        self.history.clear();
        self.dialogs.clear();
        self.model_changed();
        self.screen =
            Screen::ALL.into_iter().find(|screen| screen.lock(&self.gated).is_none()).unwrap_or(Screen::Users);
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
    pub fn reload(&mut self) -> bool {
        let was_read_only = self.session.read_only_because();
        match self.session.refresh() {
            Ok(_) => {
                let has_changed = self.follow_session()
                    | std::mem::take(&mut self.failed_to_reload)
                    | (was_read_only != self.session.read_only_because());
                // What was said of the files as they were may no longer hold.
                self.message.take_if(|_| has_changed);
                has_changed
            }
            Err(error) => {
                self.failed_to_reload = true;
                self.fail(&error);
                true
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
            (self.findings, self.checking) = (Some(findings.into_iter().map(Arc::new).collect()), Checking::Done);
            self.outlines[Screen::Problems as usize].invalidate();
            self.detail = None;
        }
        is_wanted && Screen::Problems.lock(&self.gated).is_none()
    }

    pub fn presenter(&self) -> Presenter<'_> {
        Presenter::new(&self.gated, Medium::Console)
    }

    pub fn outline(&self) -> &Outline {
        &self.outlines[self.screen as usize]
    }

    /// Up to date, with what it takes to unfold it further.
    pub fn outline_mut(&mut self) -> (&mut Outline, Material<'_>) {
        let material = Material { gated: &self.gated, findings: self.findings.as_deref().unwrap_or_default() };
        let outline = &mut self.outlines[self.screen as usize];
        outline.refresh(material);
        (outline, material)
    }

    pub fn current(&self) -> Option<&Entry> {
        self.outline().current()
    }

    pub fn inform(&mut self, text: impl AsRef<str>) {
        self.message = Some(Tone::Good.of(text));
    }

    /// In the form that led to it, if there is one, so that what was typed can be corrected.
    pub fn fail(&mut self, error: &dyn Display) {
        let line = Tone::Bad.of(format!("! {}", sentence(&error.to_string())));
        match self.dialogs.last_mut() {
            Some(Dialog::Form(form)) => form.error = Some(line),
            _ => self.message = Some(line),
        }
    }

    pub fn end_idle(&mut self) {
        self.effects
            .push(Effect::End(session::Error::Denied("the console was idle for too long, and has ended".into())));
    }

    pub fn is_ending(&self) -> bool {
        self.effects.iter().any(|effect| matches!(effect, Effect::Quit | Effect::End(_)))
    }
}
