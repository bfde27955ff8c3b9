//! Labelled fields, filled in by keyboard.

use crossterm::event::{KeyCode, KeyEvent};
use tui_input::Input;

use super::text::{edit_text, paste_text};
use crate::hcm::Name;
use crate::model::Kind;
use crate::output::Line;
use crate::tui::action::Key;
use crate::tui::state::State;

pub enum Control {
    Text(Input),
    Secret(Input),
    Toggle(bool),
    /// Labels with their hints, and the one chosen.
    Choice(Vec<(String, &'static str)>, usize),
    /// Picked from a list: of items of a kind, or with `None` of privileges.
    Names {
        kind: Option<Kind>,
        takes_many: bool,
        names: Vec<Name>,
    },
}

impl Control {
    pub fn text(&self) -> String {
        match self {
            Self::Text(input) | Self::Secret(input) => input.value().to_owned(),
            Self::Toggle(is_on) => (if *is_on { "yes" } else { "no" }).to_owned(),
            Self::Choice(options, chosen) => options[*chosen].0.clone(),
            Self::Names { names, .. } => names.join(", "),
        }
    }
}

pub struct Field {
    pub label: &'static str,
    pub control: Control,
    hint: &'static str,
    pub is_required: bool,
    /// Shown only while the choice with this label has this position.
    condition: Option<(&'static str, usize)>,
    initial: String,
}

impl Field {
    fn new(label: &'static str, control: Control) -> Self {
        Self {
            label,
            initial: control.text(),
            control,
            hint: "",
            is_required: false,
            condition: None,
        }
    }

    pub fn text(label: &'static str, text: &str) -> Self {
        Self::new(label, Control::Text(Input::new(text.to_owned())))
    }

    pub fn secret(label: &'static str) -> Self {
        Self::new(label, Control::Secret(Input::default()))
    }

    pub fn toggle(label: &'static str, is_on: bool) -> Self {
        Self::new(label, Control::Toggle(is_on))
    }

    pub fn choice(
        label: &'static str,
        options: Vec<(String, &'static str)>,
        chosen: usize,
    ) -> Self {
        Self::new(label, Control::Choice(options, chosen))
    }

    pub fn name(label: &'static str, kind: Kind) -> Self {
        Self::new(
            label,
            Control::Names {
                kind: Some(kind),
                takes_many: false,
                names: Vec::new(),
            },
        )
    }

    pub fn names(label: &'static str, kind: Option<Kind>) -> Self {
        Self::new(
            label,
            Control::Names {
                kind,
                takes_many: true,
                names: Vec::new(),
            },
        )
    }

    pub fn holding(mut self, held: Vec<Name>) -> Self {
        if let Control::Names { names, .. } = &mut self.control {
            *names = held;
        }
        Self {
            initial: self.control.text(),
            ..self
        }
    }

    pub fn required(self) -> Self {
        Self {
            is_required: true,
            ..self
        }
    }

    pub fn hint(self, hint: &'static str) -> Self {
        Self { hint, ..self }
    }

    pub fn only_if(self, condition: (&'static str, usize)) -> Self {
        Self {
            condition: Some(condition),
            ..self
        }
    }

    pub fn advice(&self) -> &'static str {
        match &self.control {
            Control::Choice(options, chosen) => options[*chosen].1,
            _ => self.hint,
        }
    }
}

/// What a form needs before it can go on.
pub enum Need {
    Nothing,
    /// For the field in focus, with the letter that was typed.
    Picker(Option<char>),
    /// In the required field with this label.
    Text(&'static str),
}

type OnSubmit<T> = Box<dyn Fn(&State, &Form<T>) -> T>;

/// Comes to a `T` when it is submitted.
pub struct Form<T> {
    pub title: String,
    /// What Enter does, in a word.
    verb: &'static str,
    fields: Vec<Field>,
    pub focus: usize,
    pub error: Option<Line>,
    pub on_submit: OnSubmit<T>,
}

impl<T> Form<T> {
    pub fn new(
        title: impl Into<String>,
        verb: &'static str,
        fields: Vec<Field>,
        on_submit: impl Fn(&State, &Self) -> T + 'static,
    ) -> Self {
        Self {
            title: title.into(),
            verb,
            fields,
            focus: 0,
            error: None,
            on_submit: Box::new(on_submit),
        }
    }

    pub fn shown(&self) -> impl DoubleEndedIterator<Item = (usize, &Field)> + Clone {
        self.fields.iter().enumerate().filter(|(_, field)| {
            field
                .condition
                .is_none_or(|(label, wanted)| self.choice(label) == wanted)
        })
    }

    pub fn focused(&self) -> &Field {
        &self.fields[self.focus]
    }

    fn control(&self, label: &str) -> Option<&Control> {
        self.fields
            .iter()
            .find(|field| field.label == label)
            .map(|field| &field.control)
    }

    /// Empty for a field that this form does not have; likewise for the other readers.
    pub fn text(&self, label: &str) -> String {
        self.control(label).map(Control::text).unwrap_or_default()
    }

    pub fn names(&self, label: &str) -> &[Name] {
        if let Some(Control::Names { names, .. }) = self.control(label) {
            names
        } else {
            &[]
        }
    }

    pub fn is_on(&self, label: &str) -> bool {
        matches!(self.control(label), Some(Control::Toggle(true)))
    }

    pub fn choice(&self, label: &str) -> usize {
        if let Some(Control::Choice(_, chosen)) = self.control(label) {
            *chosen
        } else {
            0
        }
    }

    pub fn is_changed(&self, label: &str) -> bool {
        self.shown()
            .any(|(_, field)| field.label == label && field.control.text() != field.initial)
    }

    /// If the field in focus is filled from a picker: its label, its kind, and whether it takes many.
    pub fn wanted_names(&self) -> Option<(&'static str, Option<Kind>, bool)> {
        let Field {
            label,
            control: Control::Names {
                kind, takes_many, ..
            },
            ..
        } = self.focused()
        else {
            return None;
        };
        Some((label, *kind, *takes_many))
    }

    pub fn fill(&mut self, picked: Vec<Name>) {
        if let Control::Names {
            names, takes_many, ..
        } = &mut self.fields[self.focus].control
        {
            names.retain(|name| *takes_many && !picked.contains(name));
            names.extend(picked);
        }
    }

    pub fn clear_secrets(&mut self) {
        for (index, field) in self.fields.iter_mut().enumerate().rev() {
            if let Control::Secret(input) = &mut field.control {
                input.reset();
                self.focus = index;
            }
        }
    }

    /// Enter leads through the required fields before it submits.
    pub fn go_to_what_is_missing(&mut self) -> Option<Need> {
        self.error = None;
        let (missing, _) = self
            .shown()
            .find(|(_, field)| field.is_required && field.control.text().is_empty())?;
        let was_there = std::mem::replace(&mut self.focus, missing) == missing;
        Some(match self.wanted_names() {
            Some(_) => Need::Picker(None),
            None if was_there => Need::Text(self.focused().label),
            None => Need::Nothing,
        })
    }

    fn shift_focus(&mut self, forwards: bool) {
        let mut shown = self.shown().map(|(index, _)| index);
        let next = match forwards {
            true => shown
                .clone()
                .find(|index| *index > self.focus)
                .or_else(|| shown.next()),
            false => shown
                .clone()
                .rfind(|index| *index < self.focus)
                .or_else(|| shown.next_back()),
        };
        drop(shown);
        self.focus = next.unwrap_or(0);
    }

    pub fn press(&mut self, event: KeyEvent) -> Need {
        use KeyCode::{BackTab, Backspace, Char, Delete, Down, Left, Right, Tab, Up};
        match (Key::of(event), &mut self.fields[self.focus].control) {
            (Key::Plain(Tab | Down), _) => self.shift_focus(true),
            (Key::Plain(BackTab | Up), _) => self.shift_focus(false),
            (_, Control::Text(input) | Control::Secret(input)) => _ = edit_text(input, event),
            (Key::Plain(Char(' ') | Left | Right), Control::Toggle(is_on)) => *is_on = !*is_on,
            (Key::Plain(Char(letter @ ('y' | 'n'))), Control::Toggle(is_on)) => {
                *is_on = letter == 'y'
            }
            (Key::Plain(Char(' ') | Right), Control::Choice(options, chosen)) => {
                *chosen = (*chosen + 1) % options.len()
            }
            (Key::Plain(Left), Control::Choice(options, chosen)) => {
                *chosen = (*chosen + options.len() - 1) % options.len()
            }
            (Key::Plain(Backspace | Delete), Control::Names { names, .. }) => _ = names.pop(),
            (Key::Plain(Char(letter)), Control::Names { .. }) => {
                return Need::Picker(Some(letter).filter(|it| *it != ' '));
            }
            _ => {}
        }
        Need::Nothing
    }

    pub fn paste(&mut self, text: &str) {
        if let Control::Text(input) | Control::Secret(input) = &mut self.fields[self.focus].control
        {
            paste_text(input, text);
        }
    }

    pub fn hints(&self) -> Vec<(&'static str, &'static str)> {
        let own: &[_] = match self.focused().control {
            Control::Text(_) | Control::Secret(_) => &[],
            Control::Toggle(_) | Control::Choice(..) => &[("space", "change")],
            Control::Names { .. } => &[("space", "pick"), ("backspace", "take out")],
        };
        let next = (self.fields.len() > 1).then_some(("tab", "next field"));
        [("enter", self.verb)]
            .into_iter()
            .chain(own.iter().copied())
            .chain(next)
            .collect()
    }
}
