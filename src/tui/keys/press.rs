//! From a key or a paste to whatever has the focus.

use crossterm::event::{KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::bindings::action_for;
use super::console::Console;
use crate::tui::action::Key;
use crate::tui::dialogs::{Dialog, Outcome, edit_text, paste_text};
use crate::tui::state::TerminalTask;

pub fn press(console: &mut Console, event: KeyEvent) {
    if event.kind == KeyEventKind::Release {
        return;
    }
    // No action has an Alt key. It is how an Esc looks when the next key arrives in the same packet.
    if event.modifiers.contains(KeyModifiers::ALT) {
        press(console, KeyCode::Esc.into());
        return press(
            console,
            KeyEvent::new(event.code, event.modifiers - KeyModifiers::ALT),
        );
    }
    let event = match Key::of(event) {
        Key::Control('h') => KeyCode::Backspace.into(),
        Key::Control('j' | 'm') => KeyCode::Enter.into(),
        _ => event,
    };
    let key = Key::of(event);
    console.state.message = None;
    console.state.outline_mut();
    match (key, console.dialogs.last_mut()) {
        (Key::Control('c'), _) => console.state.terminal_tasks.push(TerminalTask::Quit),
        (Key::Control('z' | 'l'), _) | (_, None)
            if !console.state.is_filtering || matches!(key, Key::Control('z' | 'l')) =>
        {
            action_for(key)
                .into_iter()
                .for_each(|action| console.run(action));
        }
        (_, None) => press_in_filter(console, event),
        (_, Some(Dialog::Picker(picker))) if key == Key::Plain(KeyCode::Enter) => {
            if let Some(picked) = picker.picked()
                && let Some(Dialog::Picker(picker)) = console.dialogs.pop()
            {
                console.carry_out((picker.on_pick)(&console.state, picked));
            }
        }
        (_, Some(Dialog::Form(form))) if key == Key::Plain(KeyCode::Enter) => {
            let outcome = form
                .go_to_what_is_missing()
                .map(Outcome::from)
                .unwrap_or_else(|| match console.dialogs.last() {
                    Some(Dialog::Form(form)) => (form.on_submit)(&console.state, form),
                    _ => Outcome::Nothing,
                });
            console.carry_out(outcome);
        }
        (_, Some(dialog)) => {
            let outcome = dialog.press(event, action_for(key));
            console.carry_out(outcome);
        }
    }
}

/// Pasted text goes to a field, or nowhere.
pub fn paste(console: &mut Console, text: &str) {
    match console.dialogs.last_mut() {
        Some(dialog) => {
            if let Some(text) = dialog.paste(text) {
                console.carry_out(Outcome::PickForField(None));
                console.dialogs.last_mut().map(|picker| picker.paste(text));
            }
        }
        None if console.state.is_filtering => {
            paste_text(&mut console.state.outline_mut().0.filter, text);
            filter_changed(console);
        }
        None => console.fail(&"pasted text needs a field; press / or : first"),
    }
}

fn filter_changed(console: &mut Console) {
    console.state.outline_mut().0.mark_stale();
    console.state.outline_mut().0.go_to_first_item();
}

fn press_in_filter(console: &mut Console, event: KeyEvent) {
    match event.code {
        KeyCode::Enter | KeyCode::Tab => console.state.is_filtering = false,
        KeyCode::Esc => {
            console.state.is_filtering = false;
            console.state.outline_mut().0.drop_filter();
        }
        KeyCode::Up | KeyCode::Down | KeyCode::PageUp | KeyCode::PageDown => {
            action_for(Key::of(event))
                .into_iter()
                .for_each(|action| console.run(action));
        }
        _ if edit_text(&mut console.state.outline_mut().0.filter, event) => filter_changed(console),
        _ => {}
    }
}
