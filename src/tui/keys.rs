//! From a key or a paste to whatever has the focus, and from an action to its effect.

use crossterm::event::{KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::action::{Action, Key, Motion};
use super::app::{App, Effect};
use super::command::Command;
use super::dialog::{Dialog, edit_text, paste_text};
use super::entry::Entry;
use super::offer::Offer;
use super::{asks, edits, present};
use crate::edit::Handle;
use crate::session::Step;

impl App {
    pub fn press(&mut self, event: KeyEvent) {
        if event.kind == KeyEventKind::Release {
            return;
        }
        // No action has an Alt key. It is how an Esc looks when the next key arrives in the same packet.
        if event.modifiers.contains(KeyModifiers::ALT) {
            self.press(KeyCode::Esc.into());
            return self.press(KeyEvent::new(event.code, event.modifiers - KeyModifiers::ALT));
        }
        let event = match Key::of(event) {
            Key::Control('h') => KeyCode::Backspace.into(),
            Key::Control('j' | 'm') => KeyCode::Enter.into(),
            _ => event,
        };
        let key = Key::of(event);
        self.message = None;
        self.outline_mut();
        match (key, self.dialogs.last_mut()) {
            (Key::Control('c'), _) => self.effects.push(Effect::Quit),
            (Key::Control('z' | 'l'), _) | (_, None)
                if !self.is_filtering || matches!(key, Key::Control('z' | 'l')) =>
            {
                Action::for_key(key).into_iter().for_each(|action| self.run(action));
            }
            (_, None) => self.press_in_filter(event),
            (_, Some(Dialog::Picker(picker))) if key == Key::Plain(KeyCode::Enter) => {
                if let Some(picked) = picker.picked()
                    && let Some(Dialog::Picker(picker)) = self.dialogs.pop()
                {
                    self.execute((picker.on_pick)(self, picked));
                }
            }
            (_, Some(Dialog::Form(form))) if key == Key::Plain(KeyCode::Enter) => {
                let command = form.go_to_what_is_missing().unwrap_or_else(|| match self.dialogs.last() {
                    Some(Dialog::Form(form)) => (form.on_submit)(self, form),
                    _ => Command::Nothing,
                });
                self.execute(command);
            }
            (_, Some(dialog)) => {
                let command = dialog.press(event);
                self.execute(command);
            }
        }
    }

    /// Pasted text goes to a field, or nowhere.
    pub fn paste(&mut self, text: &str) {
        match self.dialogs.last_mut() {
            Some(dialog) => {
                if let Some(text) = dialog.paste(text) {
                    self.execute(Command::PickForField(None));
                    self.dialogs.last_mut().map(|picker| picker.paste(text));
                }
            }
            None if self.is_filtering => {
                paste_text(&mut self.outline_mut().0.filter, text);
                self.filter_changed();
            }
            None => self.fail(&"pasted text needs a field; press / or : first"),
        }
    }

    fn filter_changed(&mut self) {
        self.outline_mut().0.filter_changed();
        self.outline_mut().0.go_to_first_item();
    }

    fn press_in_filter(&mut self, event: KeyEvent) {
        match event.code {
            KeyCode::Enter | KeyCode::Tab => self.is_filtering = false,
            KeyCode::Esc => {
                self.is_filtering = false;
                self.drop_filter();
            }
            KeyCode::Up | KeyCode::Down | KeyCode::PageUp | KeyCode::PageDown => {
                Action::for_key(Key::of(event)).into_iter().for_each(|action| self.run(action));
            }
            _ if edit_text(&mut self.outline_mut().0.filter, event) => self.filter_changed(),
            _ => {}
        }
    }

    fn drop_filter(&mut self) {
        let outline = self.outline_mut().0;
        outline.filter.reset();
        outline.filter_changed();
    }

    pub fn run(&mut self, action: Action) {
        match self.offer(action) {
            Offer::Yes => self.perform(action),
            Offer::NotHere(hint) => {
                self.message = Some(crate::answers::Tone::Faint.of(hint)).filter(|_| !hint.is_empty())
            }
            Offer::Denied(reason) => {
                self.session.log_refusal(&format!("{action:?}").to_lowercase(), &reason);
                self.fail(&reason);
            }
        }
    }

    fn perform(&mut self, action: Action) {
        let (page, screen) = (self.page, self.screen);
        let (outline, material) = self.outline_mut();
        match action {
            Action::Move(motion) => outline.travel(motion, page),
            Action::Expand if outline.rows.get(outline.cursor).is_some_and(|row| row.is_open) => {
                outline.travel(Motion::Down, page)
            }
            Action::Expand => _ = outline.open(outline.cursor, material),
            Action::Collapse if outline.close() => {}
            Action::Collapse => outline.cursor = outline.parent_of(outline.cursor).unwrap_or(outline.cursor),
            Action::Follow => match outline.current().and_then(destination) {
                Some(handle) => self.execute(Command::GoTo(handle)),
                None => _ = outline.close() || outline.open(outline.cursor, material),
            },
            Action::Back => self.history.pop().into_iter().for_each(|(screen, trail)| self.reveal(screen, &trail)),
            Action::Show(screen) => self.screen = screen,
            Action::NextScreen => self.screen = screen.shifted(1),
            Action::PreviousScreen => self.screen = screen.shifted(-1),
            Action::ScrollDetail(motion) => self.detail_top = motion.apply(self.detail_top, usize::MAX, page / 2),
            Action::Filter => {
                outline.prepare_filter(material.gated);
                self.is_filtering = true;
            }
            Action::Clear if outline.marks.is_empty() => self.drop_filter(),
            Action::Clear => outline.marks.clear(),
            Action::Mark => {
                if let Some(entry) = outline.current().cloned().filter(|entry| !outline.marks.remove(entry)) {
                    outline.marks.insert(entry);
                }
                outline.travel(Motion::Down, page);
            }
            Action::MarkAll => outline.marks.extend(outline.siblings().cloned().collect::<Vec<_>>()),
            Action::Undo => self.step(Step::Undo),
            Action::Redo => self.step(Step::Redo),
            Action::Copy | Action::CopyPlace => {
                let Some((name, place)) = self.current().map(|entry| present::identity_of(&self.gated.model, entry))
                else {
                    return;
                };
                let text = if action == Action::Copy { Some(name) } else { place };
                let copy = |text: String| Command::Copy(crate::text::safe(&text).into_owned());
                self.execute(text.map_or_else(|| Command::Fail("this row has no place in a file".into()), copy));
            }
            Action::Refresh => {
                self.reload();
                self.effects.push(Effect::Redraw);
            }
            Action::Suspend => self.effects.push(Effect::Suspend),
            Action::Quit => self.effects.push(Effect::Quit),
            other => self.execute(
                edits::command(self, other).or_else(|| asks::command(self, other)).unwrap_or(Command::Nothing),
            ),
        }
    }
}

/// Where Enter leads from a row that is a reference.
pub fn destination(entry: &Entry) -> Option<Handle> {
    match entry {
        Entry::Link(_, kind, name) => Some(Handle::item(*kind, name)),
        Entry::Permission(handle) => Some(Handle::clone(handle)),
        Entry::Problem(problem) => problem.0.node.clone().map(Handle::Node),
        _ => None,
    }
}
