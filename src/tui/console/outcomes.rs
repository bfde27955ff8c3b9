//! The console, and how it carries out each outcome.

use std::fmt::Display;

use super::help::{help, palette};
use crate::edit::{Intent, Job, NodeRef, PeopleJob, Request};
use crate::model::password::Password;
use crate::output::{
    EditStage, Medium, Presenter, Sheet, Tone, advice_for_console, what_follows_saving,
};
use crate::process::TerminalAbilities;
use crate::session::{self, Applied, MAX_SIGN_IN_ATTEMPTS, Proposal, Session, UndoDirection};
use crate::text::{capitalised, count_of, sentence};
use crate::tui::dialogs::{Dialog, Outcome, Pager, Preview};
use crate::tui::screens::Screen;
use crate::tui::state::{State, TerminalTask};
use crate::tui::verbs::{sign_in_form, viewer_picker};

pub struct Console {
    pub state: State,
    /// The last one is on top and gets the keys.
    pub dialogs: Vec<Dialog>,
    wrong_passwords: usize,
}

impl Console {
    pub fn new(session: Session, abilities: TerminalAbilities) -> Self {
        let mut console = Self {
            state: State::new(session, abilities),
            dialogs: Vec::new(),
            wrong_passwords: 0,
        };
        if console.state.session.viewer().is_some() {
            console.reset_for_new_viewer();
        } else if console.state.session.is_remote() {
            console.carry_out(sign_in_form().into());
        } else {
            console.carry_out(viewer_picker(&console.state).into());
        }
        console
    }

    pub(super) fn carry_out(&mut self, outcome: Outcome) {
        match outcome {
            Outcome::Nothing => {}
            Outcome::Fail(reason) => self.fail(reason),
            Outcome::ChangeState(change) => change(&mut self.state),
            Outcome::StartInBackground { note, start } => {
                start(&mut self.state);
                if let Some(Dialog::Form(form)) = self.dialogs.last_mut() {
                    form.clear_secrets();
                    form.error = Some(Tone::Accent.of(note));
                }
            }
            Outcome::GoTo(node) => {
                if let Err(error) = self.state.go_to(&node) {
                    self.fail(error);
                }
            }
            Outcome::Copy(text) => self.copy(text),
            Outcome::CopyUsers { csv, count } => {
                let users = count_of(count, "user");
                self.state
                    .inform(format!("Copied {users} to the clipboard, as CSV."));
                self.state.terminal_tasks.push(TerminalTask::Copy(csv));
            }
            Outcome::Reload => {
                self.reload();
                self.state.terminal_tasks.push(TerminalTask::Redraw);
            }

            Outcome::Open(dialog) => self.dialogs.push(dialog),
            Outcome::OpenHelp => self.carry_out(help(&self.state).into()),
            Outcome::OpenPalette => self.carry_out(palette(&self.state).into()),
            // Nothing lies behind the first picker or the sign-in form.
            Outcome::Close if self.state.session.viewer().is_none() => {}
            Outcome::Close => _ = self.dialogs.pop(),
            Outcome::Picked(outcome) => {
                self.dialogs.pop();
                self.carry_out(*outcome);
            }
            Outcome::FillField(names) => {
                if let Some(Dialog::Form(form)) = self.dialogs.last_mut() {
                    form.fill_focused_field(names);
                }
            }

            Outcome::Propose(request) => match self.state.session.propose(*request) {
                Ok(proposal) => self.show_preview(proposal, None),
                Err(error) => self.refuse_edit(&error),
            },
            Outcome::Write => self.write(),
            Outcome::UndoOrRedo(direction) => self.undo_or_redo(direction),

            Outcome::SignIn(user) => self.sign_in(&user),
            Outcome::SignInWithPassword { user, password } => {
                match self.state.session.sign_in_with_password(&user, &password) {
                    Ok(()) => self.reset_for_new_viewer(),
                    Err(error) => self.refuse_password(error),
                }
            }
            Outcome::ChangeOwnPassword { old, new } => self.change_own_password(&old, new),
        }
    }

    /// Shows an error in the form that led to it, if any, so that the input can be corrected.
    pub fn fail(&mut self, error: impl Display) {
        let message = advice_for_console(&error.to_string());
        let line = Tone::Bad.of(format!("! {}", sentence(&message)));
        if let Some(Dialog::Form(form)) = self.dialogs.last_mut() {
            form.error = Some(line);
        } else {
            self.state.message = Some(line);
        }
    }

    /// Reads the files again. Says whether the screen needs drawing.
    pub fn reload(&mut self) -> bool {
        self.state.reload().unwrap_or_else(|error| {
            self.fail(error);
            true
        })
    }

    /// The pager on top, if parts of it are still to come.
    pub fn filling_pager(&mut self) -> Option<&mut Pager> {
        let Dialog::Pager(pager) = self.dialogs.last_mut()? else {
            return None;
        };
        pager.is_filling().then_some(pager)
    }

    fn copy(&mut self, text: String) {
        if text.contains('\n') {
            let lines = count_of(text.lines().count(), "line");
            self.state
                .inform(format!("Copied {lines} to the clipboard."));
        } else {
            self.state.inform(format!("Copied {text}"));
        }
        self.state.terminal_tasks.push(TerminalTask::Copy(text));
    }
}

/// Edits.
impl Console {
    /// A form has no room for all the wrong rows of a file, so they get a page above it.
    fn refuse_edit(&mut self, error: &session::Error) {
        let (session::Error::Plan(_), Some([first, rest @ ..])) = (error, error.lines()) else {
            return self.fail(error);
        };
        self.fail(first);
        let mut sheet = Sheet::titled("Wrong rows");
        sheet
            .text(Tone::Bad.of(capitalised(&sentence(first))))
            .gap();
        for line in rest {
            sheet.indented(0, 2, capitalised(&sentence(line)));
        }
        self.carry_out(sheet.into());
    }

    /// It takes the place of an earlier preview. The warning goes above its text.
    fn show_preview(&mut self, proposal: Proposal, warning: Option<&str>) {
        self.dialogs
            .pop_if(|dialog| matches!(dialog, Dialog::Preview(_)));
        // What there is to say about a file does not fit the message line.
        let is_from_file = matches!(
            proposal.request.people_job(),
            Some(PeopleJob::Import(_) | PeopleJob::Review(_))
        );
        if !proposal.changes_files() && !is_from_file {
            self.dialogs.clear();
            let notes = proposal.notes().join(" ");
            self.state.message = Some(Tone::Warn.of(format!("Nothing to change. {notes}")));
            return;
        }
        let gated = self.state.session.gated_for_edits();
        let mut sheet = Presenter::new(&gated, Medium::Tui).preview(&proposal, EditStage::Planned);
        if !proposal.changes_files() {
            self.dialogs.clear();
            return self.carry_out(sheet.into());
        }
        if let Some(warning) = warning {
            let mut with_warning = Sheet::titled(&sheet.title);
            with_warning
                .text(Tone::Warn.of(warning))
                .gap()
                .append(sheet);
            sheet = with_warning;
        }
        let preview = Preview::new(sheet, proposal);
        self.dialogs.push(Dialog::Preview(Box::new(preview)));
    }

    fn write(&mut self) {
        let Some(Dialog::Preview(preview)) = self.dialogs.pop() else {
            return;
        };
        let result = self.state.session.apply(&preview.proposal);
        self.state.follow_session();
        match result {
            Ok(Applied::WrittenAsPreviewed) => self.show_saved(&preview.proposal),
            Ok(Applied::Written(proposal)) => self.show_saved(&proposal),
            Ok(Applied::PlannedAgain(proposal)) => {
                let warning = "The files changed on disk, so nothing was saved. \
                               This is the edit planned again.";
                self.show_preview(proposal, Some(warning));
            }
            // The edit itself is not at fault, so the preview stays with its reason, and Enter tries again.
            Err(error @ (session::Error::Project(_) | session::Error::Invalid(_))) => {
                self.dialogs.push(Dialog::Preview(preview));
                self.fail(error);
            }
            Err(error) => self.fail(error),
        }
    }

    fn show_saved(&mut self, proposal: &Proposal) {
        self.dialogs.clear();
        self.state.outline_mut().marks.clear();
        if let Some(node) = node_made_by(&proposal.request, self.state.screen) {
            self.state.reveal_node(&node);
        }
        let summary = proposal.request.summary();
        let next = what_follows_saving(&self.state.session, proposal);
        let saved = Tone::Good.of(format!("Saved: {summary}. Press u to undo. "));
        self.state.message = Some(saved.and(Tone::Plain, next));
    }

    fn undo_or_redo(&mut self, direction: UndoDirection) {
        let (verb, done) = match direction {
            UndoDirection::Undo => ("undo", "Undone"),
            UndoDirection::Redo => ("redo", "Redone"),
        };
        let result = self.state.session.undo_or_redo(direction);
        self.state.follow_session();
        match result {
            Ok(summary) => self.state.inform(format!("{done}: {summary}")),
            Err(error) => self.fail(format!("cannot {verb}: {error}")),
        }
    }
}

/// The node that the cursor should go to after an edit. A job makes many, so of those it is the
/// first that was renamed or copied on this screen.
fn node_made_by(request: &Request, screen: Screen) -> Option<NodeRef> {
    let is_shown_for_job = |intent: &&Intent| {
        matches!(intent, Intent::Rename { .. } | Intent::CopyForTeam { .. })
            && matches!(intent.node(), NodeRef::Item(kind, _) if Screen::of(kind) == screen)
    };
    let intent = match request.job {
        None | Some(Job::People(_)) => request.intents.first()?,
        Some(_) => request.intents.iter().find(is_shown_for_job)?,
    };
    match intent {
        Intent::Create { .. } => Some(intent.node()),
        Intent::Rename { name, .. }
        | Intent::Clone { name, .. }
        | Intent::CopyForTeam { name, .. } => Some(intent.node().renamed(name)),
        Intent::Amend { .. } | Intent::SetPassword { .. } | Intent::Delete(_) => None,
    }
}

/// Viewers and their passwords.
impl Console {
    fn reset_for_new_viewer(&mut self) {
        self.dialogs.clear();
        self.state.reset_for_new_viewer();
    }

    fn sign_in(&mut self, user: &str) {
        match self.state.session.sign_in(user) {
            Ok(()) => self.reset_for_new_viewer(),
            Err(error) => {
                self.carry_out(viewer_picker(&self.state).into());
                self.fail(error);
            }
        }
    }

    fn change_own_password(&mut self, old: &Password, new: Password) {
        let result = self.state.session.change_own_password(old, new);
        self.state.follow_session();
        match result {
            Ok(_) => {
                self.dialogs.clear();
                let text =
                    "Your password is changed in the YAML. The running CMS still has your old one.";
                self.state.inform(text);
            }
            Err(error) => self.refuse_password(error),
        }
    }

    fn refuse_password(&mut self, error: session::Error) {
        if let Some(Dialog::Form(form)) = self.dialogs.last_mut() {
            form.clear_secrets();
        }
        self.fail(&error);
        if matches!(error, session::Error::Denied(_)) {
            self.wrong_passwords += 1;
            if self.wrong_passwords >= MAX_SIGN_IN_ATTEMPTS {
                let reason = format!("{MAX_SIGN_IN_ATTEMPTS} failed attempts to give a password");
                self.state.quit_with_error(session::Error::Denied(reason));
            }
        } else if self.state.session.viewer().is_none() {
            // Another attempt to sign in would meet the same error.
            self.state.quit_with_error(error);
        }
    }
}
