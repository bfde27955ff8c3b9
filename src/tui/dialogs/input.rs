//! What keys and pasted text do in each sort of dialog.

use crossterm::event::KeyEvent;

use super::form::FormResponse;
use super::outcome::{Dialog, Form, Outcome, Picker};
use super::pager::Pager;
use super::pickers::{field_picker, module_picker, unlock_confirmation};
use super::preview::{Page, Preview};
use crate::tui::key::{Key, KeyHint, key};
use crate::tui::state::State;

impl Dialog {
    pub fn press(&mut self, event: KeyEvent, state: &State) -> Outcome {
        let pressed = Key::of(event);
        if let Self::Preview(preview) = self
            && preview.takes_key_for_reason(event, &state.session)
        {
            return Outcome::Nothing;
        }
        match self {
            _ if pressed == Key::ESC => Outcome::Close,
            Self::Picker(picker) => press_in_picker(picker, event, state),
            Self::Advice(advice) if pressed == key('y') => Outcome::Copy(advice.pager.plain_text()),
            Self::Advice(_) if pressed == key('q') => Outcome::Close,
            Self::Advice(advice) => advice.press(pressed, state).into(),
            Self::Form(form) => press_in_form(form, event, state),
            Self::Pager(pager) if pressed == key('y') => Outcome::Copy(pager.plain_text()),
            Self::Pager(pager) => press_in_pager(pager, pressed),
            Self::Preview(preview) => press_in_preview(preview, pressed, state),
        }
    }

    pub fn paste(&mut self, text: &str, state: &State) -> Outcome {
        match self {
            Self::Picker(picker) => picker.paste(text),
            Self::Form(form) => match field_picker(state, form.focused_field(), text) {
                Some(picker) => return picker.into(),
                None => form.paste(text),
            },
            Self::Preview(preview) => preview.paste(text),
            Self::Advice(_) | Self::Pager(_) => {}
        }
        Outcome::Nothing
    }

    /// For the footer, without the key that closes the dialog.
    pub fn hints(&self) -> Vec<KeyHint> {
        match self {
            Self::Picker(picker) => picker.hints(),
            Self::Advice(advice) => advice.hints(),
            Self::Form(form) => form.hints(),
            Self::Pager(_) => vec![KeyHint::new("j/k", "scroll"), KeyHint::new("y", "copy")],
            Self::Preview(preview) => preview.hints(),
        }
    }
}

fn press_in_picker(picker: &mut Picker, event: KeyEvent, state: &State) -> Outcome {
    if Key::of(event) != Key::ENTER {
        picker.press(event);
        return Outcome::Nothing;
    }
    match picker.pick(state) {
        Some(outcome) => Outcome::Picked(Box::new(outcome)),
        None => Outcome::Nothing,
    }
}

fn press_in_form(form: &mut Form, event: KeyEvent, state: &State) -> Outcome {
    match form.press(event) {
        FormResponse::Nothing => Outcome::Nothing,
        FormResponse::OpenPicker { typed } => {
            field_picker(state, form.focused_field(), &typed).into()
        }
        FormResponse::Missing { label } => Outcome::Fail(format!("{label} is required")),
        FormResponse::Complete => form.submit(state),
    }
}

fn press_in_pager(pager: &mut Pager, pressed: Key) -> Outcome {
    if [Key::ENTER, Key::BACKSPACE, key('q')].contains(&pressed) {
        return Outcome::Close;
    }
    pager.scroll(pressed);
    Outcome::Nothing
}

fn press_in_preview(preview: &mut Preview, pressed: Key, state: &State) -> Outcome {
    for (letter, page) in [('d', Page::Yaml), ('v', Page::Details)] {
        if pressed == key(letter) {
            preview.switch_to(page, state.presenter());
            return Outcome::Nothing;
        }
    }
    let proposal = &preview.proposal;
    if pressed == Key::ENTER {
        return match proposal.unlocked.len() {
            0 => Outcome::Write,
            system_items => unlock_confirmation(system_items).into(),
        };
    }
    if pressed == key('m') && preview.can_choose_module() {
        return module_picker(state, proposal.request.clone()).into();
    }
    let mut variations = preview.variations().into_iter();
    if let Some(variation) = variations.find(|variation| variation.hint.key == pressed.name()) {
        let mut request = proposal.request.clone();
        (variation.apply)(&mut request);
        return request.into();
    }
    press_in_pager(&mut preview.pager, pressed)
}
