//! The state with its dialogs, and the carrying out of actions and outcomes.

use std::fmt::Display;

use super::availability::availability;
use super::{edits, forms, palette, questions, teams};
use crate::edit::{Intent, NodeRef, Request};
use crate::output::{Sheet, Tone};
use crate::process::TerminalAbilities;
use crate::session::{self, Applied, MAX_ATTEMPTS, Proposal, Session, Step};
use crate::text::sentence;
use crate::tui::action::{Action, Availability, Motion};
use crate::tui::dialogs::{Dialog, Outcome, Pager, Preview};
use crate::tui::rows::{self, Entry};
use crate::tui::screens::{SCREENS, fresh_trees, screen_keys};
use crate::tui::state::{State, TerminalTask};

pub struct Console {
    pub state: State,
    /// The last one is on top and gets the keys.
    pub dialogs: Vec<Dialog>,
}

impl Console {
    pub fn new(session: Session, abilities: TerminalAbilities) -> Self {
        let mut console = Self {
            state: State::new(session, abilities, fresh_trees()),
            dialogs: Vec::new(),
        };
        match console.state.session.viewer() {
            Some(_) => console.start_afresh(),
            None if console.state.session.is_remote() => {
                console.dialogs.push(forms::sign_in().into())
            }
            None => console
                .dialogs
                .push(palette::viewer_picker(&console.state).into()),
        }
        console
    }

    fn start_afresh(&mut self) {
        self.dialogs.clear();
        self.state.start_afresh(fresh_trees());
    }

    /// Says whether the screen needs drawing.
    pub fn reload(&mut self) -> bool {
        self.state
            .reload()
            .inspect_err(|error| self.fail(error))
            .unwrap_or(true)
    }

    /// In the form that led to it, if there is one, so that what was typed can be corrected.
    pub fn fail(&mut self, error: &dyn Display) {
        let line = Tone::Bad.of(format!("! {}", sentence(&error.to_string())));
        match self.dialogs.last_mut() {
            Some(Dialog::Form(form)) => form.error = Some(line),
            _ => self.state.message = Some(line),
        }
    }

    pub fn carry_out(&mut self, outcome: Outcome) {
        match outcome {
            Outcome::Nothing => {}
            // There is nothing behind the first picker or the sign-in form.
            Outcome::Close if self.state.session.viewer().is_none() => {}
            Outcome::Close => _ = self.dialogs.pop(),
            Outcome::Open(dialog) => self.dialogs.push(dialog),
            Outcome::Change(change) => change(&mut self.state),
            Outcome::Run(action) => self.run(action),
            Outcome::GoTo(handle) => self.go_to(&handle),
            Outcome::Propose(request) => match self.state.session.propose(*request) {
                Ok(proposal) => self.preview(proposal, false),
                Err(error) => self.fail(&error),
            },
            Outcome::Write => self.write(),
            Outcome::PickForField(typed) => {
                let Some(Dialog::Form(form)) = self.dialogs.last() else {
                    return;
                };
                self.dialogs
                    .extend(forms::picker_for_field(&self.state, form, typed).map(Dialog::from));
            }
            Outcome::FillField(names) => {
                if let Some(Dialog::Form(form)) = self.dialogs.last_mut() {
                    form.fill(names);
                }
            }
            Outcome::PickModule => {
                let Some(Dialog::Preview(preview)) = self.dialogs.last() else {
                    return;
                };
                self.dialogs.push(
                    edits::module_picker(&self.state, preview.proposal.request.clone()).into(),
                );
            }
            Outcome::SignIn(name) => match self.state.session.sign_in(&name) {
                Ok(()) => self.start_afresh(),
                Err(error) => {
                    self.dialogs
                        .push(palette::viewer_picker(&self.state).into());
                    self.fail(&error);
                }
            },
            Outcome::SignInWithPassword(name, password) => {
                match self.state.session.sign_in_with_password(&name, &password) {
                    Ok(()) => self.start_afresh(),
                    Err(error) => self.password_refused(error),
                }
            }
            Outcome::ChangeOwnPassword { old, new } => {
                let result = self.state.session.change_own_password(&old, new);
                self.state.follow_session();
                match result {
                    Ok(_) => {
                        self.dialogs.clear();
                        self.state.inform("Your password is changed here. A running CMS keeps the one that it has.");
                    }
                    Err(error) => self.password_refused(error),
                }
            }
            Outcome::Copy(text) => {
                let what = if text.contains('\n') {
                    crate::text::count(text.lines().count(), "line")
                } else {
                    text.clone()
                };
                self.state.inform(format!("Copied {what}"));
                self.state.terminal_tasks.push(TerminalTask::Copy(text));
            }
            Outcome::Fail(reason) => self.fail(&reason),
        }
    }

    fn password_refused(&mut self, error: session::Error) {
        if let Some(Dialog::Form(form)) = self.dialogs.last_mut() {
            form.clear_secrets();
        }
        self.fail(&error);
        self.state.wrong_passwords += usize::from(matches!(error, session::Error::Denied(_)));
        if self.state.wrong_passwords >= MAX_ATTEMPTS {
            self.state
                .terminal_tasks
                .push(TerminalTask::End(session::Error::Denied(format!(
                    "{MAX_ATTEMPTS} failed attempts to give a password"
                ))));
        } else if self.state.session.viewer().is_none()
            && !matches!(error, session::Error::Denied(_))
        {
            self.state.terminal_tasks.push(TerminalTask::End(error));
        }
    }

    fn go_to(&mut self, handle: &NodeRef) {
        let found = Entry::trail_to(&self.state.gated.model, handle);
        let Some(((screen, tree), trail)) =
            found.and_then(|(kind, trail)| Some((self.state.screen_of(kind)?, trail)))
        else {
            return self.fail(&format_args!("there is no {} here to go to", handle.name()));
        };
        if let Some(needs) = tree.lock(&self.state.gated) {
            return self.fail(&format!("the {} screen needs {needs}", tree.title()));
        }
        self.state.remember_place();
        self.state.reveal(screen, &trail);
    }

    fn preview(&mut self, proposal: Proposal, is_replanned: bool) {
        self.dialogs
            .pop_if(|dialog| matches!(dialog, Dialog::Preview(_)));
        if proposal.plan.files.is_empty() {
            self.dialogs.clear();
            self.state.message =
                Some(Tone::Warn.of(format!("Nothing to change. {}", proposal.notes().join(" "))));
            return;
        }
        let mut sheet = self.state.presenter().preview(&proposal);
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
        self.dialogs.push(Dialog::Preview(Box::new(Preview {
            pager: Pager::new(sheet),
            proposal,
        })));
    }

    fn write(&mut self) {
        let Some(Dialog::Preview(preview)) = self.dialogs.pop() else {
            return;
        };
        let result = self.state.session.apply(preview.proposal);
        self.state.follow_session();
        match result {
            Ok(Applied::Written(proposal)) => {
                self.dialogs.clear();
                self.state.outline_mut().0.marks.clear();
                self.show_result(&proposal.request);
                self.state.inform(format!(
                    "Written: {}. Press u to undo.",
                    proposal.request.summary()
                ));
                // Freeing the old model takes longer than anyone should wait for.
                rayon::spawn(move || drop(proposal));
            }
            Ok(Applied::PlannedAgain(proposal)) => self.preview(proposal, true),
            Err(error) => self.fail(&error),
        }
    }

    /// Puts the cursor on what an edit has made.
    fn show_result(&mut self, request: &Request) {
        let on_this_screen = |intent: &&Intent| matches!(intent.handle(), NodeRef::Item(kind, _) if self.state.tree().kinds().contains(&kind));
        let renames_or_copies =
            |intent: &&Intent| matches!(intent, Intent::Rename { .. } | Intent::Copy { .. });
        let first = match request.job {
            Some(_) => request
                .intents
                .iter()
                .filter(renames_or_copies)
                .find(on_this_screen),
            None => request.intents.first(),
        };
        let made = match first {
            Some(Intent::Create { handle, .. }) => handle.clone(),
            Some(
                Intent::Rename { handle, name }
                | Intent::Clone { handle, name }
                | Intent::Copy { handle, name, .. },
            ) => handle.renamed(name),
            _ => return,
        };
        if let Some((kind, trail)) = Entry::trail_to(&self.state.gated.model, &made)
            && let Some((screen, _)) = self.state.screen_of(kind)
        {
            self.state.reveal(screen, &trail);
        }
    }

    fn step(&mut self, step: Step) {
        let result = self.state.session.step(step);
        self.state.follow_session();
        match (result, step) {
            (Ok(summary), Step::Undo) => self.state.inform(format!("Undone: {summary}")),
            (Ok(summary), Step::Redo) => self.state.inform(format!("Redone: {summary}")),
            (Err(error), _) => self.fail(&format_args!(
                "cannot {}: {error}",
                ["undo", "redo"][step as usize]
            )),
        }
    }

    pub fn run(&mut self, action: Action) {
        match availability(&self.state, action) {
            Availability::Yes => {
                match screen_keys().find_map(|keys| keys.outcome(&self.state, action)) {
                    Some(outcome) => self.carry_out(outcome),
                    None => self.perform(action),
                }
            }
            Availability::NotHere(hint) => {
                self.state.message = Some(Tone::Faint.of(hint)).filter(|_| !hint.is_empty())
            }
            Availability::Denied(reason) => {
                self.state
                    .session
                    .log_refusal(&format!("{action:?}").to_lowercase(), &reason);
                self.fail(&reason);
            }
        }
    }

    fn perform(&mut self, action: Action) {
        let (page, screen) = (self.state.page, self.state.screen);
        let (outline, material) = self.state.outline_mut();
        match action {
            Action::Move(motion) => outline.travel(motion, page),
            Action::Expand
                if outline
                    .rows
                    .get(outline.cursor)
                    .is_some_and(|row| row.is_open) =>
            {
                outline.travel(Motion::Down, page)
            }
            Action::Expand => _ = outline.open(outline.cursor, material),
            Action::Collapse if outline.close() => {}
            Action::Collapse => {
                outline.cursor = outline.parent_of(outline.cursor).unwrap_or(outline.cursor)
            }
            Action::Follow => match outline.current().and_then(Entry::destination) {
                Some(handle) => self.carry_out(Outcome::GoTo(handle)),
                None => _ = outline.close() || outline.open(outline.cursor, material),
            },
            Action::Back => self
                .state
                .history
                .pop()
                .into_iter()
                .for_each(|(screen, trail)| self.state.reveal(screen, &trail)),
            Action::Show(screen) => self.state.screen = screen,
            Action::NextScreen => self.state.screen = (screen + 1) % SCREENS.len(),
            Action::PreviousScreen => {
                self.state.screen = (screen + SCREENS.len() - 1) % SCREENS.len()
            }
            Action::ScrollDetail(motion) => {
                self.state.detail_top = motion.apply(self.state.detail_top, usize::MAX, page / 2)
            }
            Action::Filter => {
                outline.tree.prepare_filter(material.gated);
                self.state.is_filtering = true;
            }
            Action::Clear if outline.marks.is_empty() => outline.drop_filter(),
            Action::Clear => outline.marks.clear(),
            Action::Mark => {
                if let Some(entry) = outline
                    .current()
                    .cloned()
                    .filter(|entry| !outline.marks.remove(entry))
                {
                    outline.marks.insert(entry);
                }
                outline.travel(Motion::Down, page);
            }
            Action::MarkAll => outline
                .marks
                .extend(outline.siblings().cloned().collect::<Vec<_>>()),
            Action::Undo => self.step(Step::Undo),
            Action::Redo => self.step(Step::Redo),
            Action::Copy | Action::CopyPlace => {
                let Some((name, place)) = self
                    .state
                    .current()
                    .map(|entry| rows::identity_of(&self.state.gated.model, entry))
                else {
                    return;
                };
                let text = if action == Action::Copy {
                    Some(name)
                } else {
                    place
                };
                let copy = |text: String| Outcome::Copy(crate::text::safe(&text).into_owned());
                self.carry_out(text.map_or_else(
                    || Outcome::Fail("this row has no place in a file".into()),
                    copy,
                ));
            }
            Action::Refresh => {
                self.reload();
                self.state.terminal_tasks.push(TerminalTask::Redraw);
            }
            Action::Suspend => self.state.terminal_tasks.push(TerminalTask::Suspend),
            Action::Quit => self.state.terminal_tasks.push(TerminalTask::Quit),
            Action::SwitchViewer => self.carry_out(palette::viewer_picker(&self.state).into()),
            Action::Palette => self.carry_out(palette::palette(&self.state).into()),
            Action::Help => self.carry_out(palette::help(&self.state).into()),
            other => {
                let outcome = edits::outcome_of(&self.state, other)
                    .or_else(|| questions::outcome_of(&self.state, other))
                    .or_else(|| teams::outcome_of(&self.state, other));
                self.carry_out(outcome.unwrap_or(Outcome::Nothing));
            }
        }
    }
}
