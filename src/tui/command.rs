//! What dialogs and actions ask the console to do, and the doing of it.

use super::action::Action;
use super::app::{App, Effect};
use super::dialog::{Dialog, Form, Pager, Picker, Preview};
use super::entry::Entry;
use crate::answers::{Sheet, Tone};
use crate::edit::{Handle, Intent, Request};
use crate::hcm::Name;
use crate::security::password::Password;
use crate::session::{self, Applied, MAX_ATTEMPTS, Proposal, Step};

pub enum Command {
    Nothing,
    /// Closes the dialog on top.
    Close,
    Open(Dialog),
    Run(Action),
    GoTo(Handle),
    /// Plans an edit, and shows its preview.
    Propose(Request),
    /// Writes the edit of the preview on top.
    Write,
    /// Opens a picker for the form's field in focus.
    PickForField(Option<char>),
    FillField(Vec<Name>),
    PickModule,
    SignIn(Name),
    SignInWithPassword(String, Password),
    ChangeOwnPassword {
        old: Password,
        new: Password,
    },
    Copy(String),
    Fail(String),
}

impl From<Picker> for Command {
    fn from(picker: Picker) -> Self {
        Self::Open(picker.into())
    }
}

impl From<Form> for Command {
    fn from(form: Form) -> Self {
        Self::Open(form.into())
    }
}

impl From<Sheet> for Command {
    fn from(sheet: Sheet) -> Self {
        Self::Open(Dialog::Pager(Pager::new(sheet)))
    }
}

impl<T: Into<Self>> From<session::Result<T>> for Command {
    fn from(outcome: session::Result<T>) -> Self {
        outcome.map_or_else(|error| Self::Fail(error.to_string()), Into::into)
    }
}

impl Command {
    pub fn propose(intents: impl IntoIterator<Item = Intent>) -> Self {
        // Names come from pickers here, so an unknown one was entered on purpose.
        Self::Propose(Request { allow_unknown: true, ..Request::new(intents) })
    }
}

impl App {
    pub fn execute(&mut self, command: Command) {
        match command {
            Command::Nothing => {}
            // There is nothing behind the first picker or the sign-in form.
            Command::Close if self.session.viewer().is_none() => {}
            Command::Close => _ = self.dialogs.pop(),
            Command::Open(dialog) => self.dialogs.push(dialog),
            Command::Run(action) => self.run(action),
            Command::GoTo(handle) => self.go_to(&handle),
            Command::Propose(request) => match self.session.propose(request) {
                Ok(proposal) => self.preview(proposal, false),
                Err(error) => self.fail(&error),
            },
            Command::Write => self.write(),
            Command::PickForField(typed) => {
                let Some(Dialog::Form(form)) = self.dialogs.last() else { return };
                self.dialogs.extend(super::forms::picker_for_field(self, form, typed).map(Dialog::from));
            }
            Command::FillField(names) => {
                if let Some(Dialog::Form(form)) = self.dialogs.last_mut() {
                    form.fill(names);
                }
            }
            Command::PickModule => self.dialogs.extend(super::edits::module_picker(self).map(Dialog::from)),
            Command::SignIn(name) => match self.session.sign_in(&name) {
                Ok(()) => self.start_afresh(),
                Err(error) => {
                    self.dialogs.push(super::asks::viewer_picker(self).into());
                    self.fail(&error);
                }
            },
            Command::SignInWithPassword(name, password) => match self.session.sign_in_with_password(&name, &password) {
                Ok(()) => self.start_afresh(),
                Err(error) => self.password_refused(error),
            },
            Command::ChangeOwnPassword { old, new } => {
                let outcome = self.session.change_own_password(&old, new);
                self.follow_session();
                match outcome {
                    Ok(_) => {
                        self.dialogs.clear();
                        self.inform("Your password is changed here. A running CMS keeps the one that it has.");
                    }
                    Err(error) => self.password_refused(error),
                }
            }
            Command::Copy(text) => {
                let what =
                    if text.contains('\n') { crate::text::count(text.lines().count(), "line") } else { text.clone() };
                self.inform(format!("Copied {what}"));
                self.effects.push(Effect::Copy(text));
            }
            Command::Fail(reason) => self.fail(&reason),
        }
    }

    fn password_refused(&mut self, error: session::Error) {
        if let Some(Dialog::Form(form)) = self.dialogs.last_mut() {
            form.clear_secrets();
        }
        self.fail(&error);
        self.wrong_passwords += usize::from(matches!(error, session::Error::Denied(_)));
        if self.wrong_passwords >= MAX_ATTEMPTS {
            self.effects.push(Effect::End(session::Error::Denied(format!(
                "{MAX_ATTEMPTS} failed attempts to give a password"
            ))));
        } else if self.session.viewer().is_none() && !matches!(error, session::Error::Denied(_)) {
            self.effects.push(Effect::End(error));
        }
    }

    fn go_to(&mut self, handle: &Handle) {
        let Some((screen, trail)) = Entry::trail_to(&self.gated.model, handle) else {
            return self.fail(&format_args!("there is no {} here to go to", handle.name()));
        };
        if let Some(needs) = screen.lock(&self.gated) {
            return self.fail(&format!("the {} screen needs {needs}", screen.title()));
        }
        self.history.push((self.screen, self.outline().trail(self.outline().cursor)));
        self.reveal(screen, &trail);
    }

    pub fn reveal(&mut self, screen: super::screen::Screen, trail: &[Entry]) {
        self.screen = screen;
        let (outline, material) = self.outline_mut();
        outline.reveal(trail, material);
    }

    fn preview(&mut self, proposal: Proposal, is_replanned: bool) {
        self.dialogs.pop_if(|dialog| matches!(dialog, Dialog::Preview(_)));
        if proposal.plan.files.is_empty() {
            self.dialogs.clear();
            self.message = Some(Tone::Warn.of(format!("Nothing to change. {}", proposal.plan.notes.join(" "))));
            return;
        }
        let mut sheet = self.presenter().preview(&proposal);
        if is_replanned {
            let mut notice = Sheet::titled(&sheet.title);
            notice
                .text(
                    Tone::Warn.of("The files changed on disk, so nothing was written. This is the edit planned again."),
                )
                .gap()
                .append(sheet);
            sheet = notice;
        }
        self.dialogs.push(Dialog::Preview(Box::new(Preview { pager: Pager::new(sheet), proposal })));
    }

    fn write(&mut self) {
        let Some(Dialog::Preview(preview)) = self.dialogs.pop() else { return };
        let outcome = self.session.apply(preview.proposal);
        self.follow_session();
        match outcome {
            Ok(Applied::Written(proposal)) => {
                self.dialogs.clear();
                self.outline_mut().0.marks.clear();
                self.show_result(&proposal.request);
                self.inform(format!("Written: {}. Press u to undo.", proposal.request.summary()));
                // Freeing the old model takes longer than anyone should wait for.
                rayon::spawn(move || drop(proposal));
            }
            Ok(Applied::PlannedAgain(proposal)) => self.preview(proposal, true),
            Err(error) => self.fail(&error),
        }
    }

    /// Puts the cursor on what an edit has made.
    fn show_result(&mut self, request: &Request) {
        let made = match request.intents.first() {
            Some(Intent::Create { handle, .. }) => handle.clone(),
            Some(Intent::Rename { handle, name } | Intent::Clone { handle, name }) => handle.renamed(name),
            _ => return,
        };
        if let Some((screen, trail)) = Entry::trail_to(&self.gated.model, &made) {
            self.reveal(screen, &trail);
        }
    }

    pub fn step(&mut self, step: Step) {
        let outcome = self.session.step(step);
        self.follow_session();
        match (outcome, step) {
            (Ok(summary), Step::Undo) => self.inform(format!("Undone: {summary}")),
            (Ok(summary), Step::Redo) => self.inform(format!("Redone: {summary}")),
            (Err(error), _) => self.fail(&format_args!("cannot {}: {error}", ["undo", "redo"][step as usize])),
        }
    }
}
