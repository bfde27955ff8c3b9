//! From a key or a paste to whatever has the focus.

use crossterm::event::{KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::outcomes::Console;
use crate::tui::dialogs::{edit_text, paste_text};
use crate::tui::key::{Key, ctrl};
use crate::tui::state::TerminalTask;
use crate::tui::verbs::verb_for;

impl Console {
    pub fn press(&mut self, event: KeyEvent) {
        if event.kind == KeyEventKind::Release {
            return;
        }
        // No verb has an Alt key. Alt is how an Esc looks when the next key comes in the same packet.
        if event.modifiers.contains(KeyModifiers::ALT) {
            self.press(KeyCode::Esc.into());
            self.press(KeyEvent::new(
                event.code,
                event.modifiers - KeyModifiers::ALT,
            ));
            return;
        }
        // Some terminals send these for Backspace and Enter.
        let event = match Key::of(event) {
            Key::Control('h') => KeyCode::Backspace.into(),
            Key::Control('j' | 'm') => KeyCode::Enter.into(),
            _ => event,
        };
        self.state.message = None;
        self.state.refresh_rows();

        let key = Key::of(event);
        if key == ctrl('c') {
            self.state.terminal_tasks.push(TerminalTask::Quit);
        } else if key == ctrl('z') || key == ctrl('l') {
            self.run_verb_for(key);
        } else if let Some(dialog) = self.dialogs.last_mut() {
            let outcome = dialog.press(event, &self.state);
            self.carry_out(outcome);
        } else if self.state.outline().is_typing_filter {
            self.press_in_filter(event);
        } else {
            self.run_verb_for(key);
        }
    }

    fn run_verb_for(&mut self, key: Key) {
        let session = &self.state.session;
        let works_before_sign_in = key == ctrl('z') && !session.is_remote();
        if session.viewer().is_none() && !works_before_sign_in {
            return;
        }
        if let Some(verb) = verb_for(key) {
            self.carry_out(verb.run(&self.state));
        }
    }

    fn press_in_filter(&mut self, event: KeyEvent) {
        let completed = self.state.unfinished_term().and_then(|term| term.completed);
        match Key::of(event) {
            Key::TAB if completed.is_some() => {
                self.state.outline_mut().filter = completed.unwrap_or_default().into();
                self.apply_filter();
            }
            Key::ENTER | Key::TAB => {
                let outline = self.state.outline_mut();
                outline.is_typing_filter = false;
                // A term that is still unfinished now counts as wrong.
                outline.invalidate();
            }
            Key::ESC => {
                let outline = self.state.outline_mut();
                outline.is_typing_filter = false;
                outline.clear_filter();
            }
            key @ (Key::UP | Key::DOWN | Key::PAGE_UP | Key::PAGE_DOWN) => self.run_verb_for(key),
            _ => {
                if edit_text(&mut self.state.outline_mut().filter, event) {
                    self.apply_filter();
                }
            }
        }
    }

    fn apply_filter(&mut self) {
        self.state.outline_mut().invalidate();
        self.state.outline_mut().go_to_first_item();
    }

    /// Pasted text goes to a field, or nowhere. It never counts as keys.
    pub fn paste(&mut self, text: &str) {
        if let Some(dialog) = self.dialogs.last_mut() {
            let outcome = dialog.paste(text, &self.state);
            self.carry_out(outcome);
        } else if self.state.outline().is_typing_filter {
            paste_text(&mut self.state.outline_mut().filter, text);
            self.apply_filter();
        } else {
            self.fail("To paste text, first press / to find a row or : to find a command");
        }
    }
}
