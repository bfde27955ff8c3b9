//! Labelled fields, filled in by keyboard. A field is looked up by its label.

use crossterm::event::{KeyCode, KeyEvent};
use tui_input::Input;

use super::text_input::{edit_text, paste_text};
use crate::hcm::Name;
use crate::model::ItemKind;
use crate::output::{Line, Sheet};
use crate::tui::key::{Key, KeyHint};
use crate::tui::state::State;

pub enum Control {
    Text(Input),
    Secret(Input),
    Toggle(bool),
    Select {
        options: Vec<FieldOption>,
        selected: usize,
    },
    Names(NameList),
}

pub struct FieldOption {
    pub label: String,
    pub hint: &'static str,
}

impl FieldOption {
    pub fn new(label: &str, hint: &'static str) -> Self {
        let label = label.to_owned();
        Self { label, hint }
    }
}

/// Names that are chosen with a picker.
pub struct NameList {
    pub names: Vec<Name>,
    /// `None` for privileges.
    pub(super) kind: Option<ItemKind>,
    pub(super) takes_many: bool,
    pub(super) offers_system_users: bool,
    /// The picker offers no other names than these.
    pub(super) only_offered: Option<Vec<Name>>,
}

impl Control {
    pub fn text(&self) -> String {
        match self {
            Self::Text(input) | Self::Secret(input) => input.value().to_owned(),
            Self::Toggle(true) => "yes".to_owned(),
            Self::Toggle(false) => "no".to_owned(),
            Self::Select { options, selected } => options[*selected].label.clone(),
            Self::Names(list) => list.names.join(", "),
        }
    }

    fn press(&mut self, event: KeyEvent) -> FormResponse {
        let pressed = Key::of(event);
        match self {
            Self::Text(input) | Self::Secret(input) => _ = edit_text(input, event),
            Self::Toggle(is_on) => match pressed {
                Key::SPACE | Key::LEFT | Key::RIGHT => *is_on = !*is_on,
                Key::Plain(KeyCode::Char('y')) => *is_on = true,
                Key::Plain(KeyCode::Char('n')) => *is_on = false,
                _ => {}
            },
            Self::Select { options, selected } => match pressed {
                Key::SPACE | Key::RIGHT => *selected = (*selected + 1) % options.len(),
                Key::LEFT => *selected = (*selected + options.len() - 1) % options.len(),
                _ => {}
            },
            Self::Names(list) => match pressed {
                Key::BACKSPACE | Key::DELETE => _ = list.names.pop(),
                Key::Plain(KeyCode::Char(letter)) => {
                    let typed = letter.to_string().replace(' ', "");
                    return FormResponse::OpenPicker { typed };
                }
                _ => {}
            },
        }
        FormResponse::Nothing
    }
}

/// The option that another field must have selected.
#[derive(Clone, Copy)]
struct Condition {
    field: &'static str,
    selected: usize,
}

pub struct Field {
    pub label: &'static str,
    pub control: Control,
    pub is_required: bool,
    /// For a field that people would take to be required.
    pub says_optional: bool,
    hint: &'static str,
    shown_if: Option<Condition>,
    initial_text: String,
}

impl Field {
    fn new(label: &'static str, control: Control) -> Self {
        Self {
            label,
            initial_text: control.text(),
            control,
            is_required: false,
            says_optional: false,
            hint: "",
            shown_if: None,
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

    pub fn select(label: &'static str, options: Vec<FieldOption>, selected: usize) -> Self {
        Self::new(label, Control::Select { options, selected })
    }

    fn name_list(label: &'static str, kind: Option<ItemKind>, takes_many: bool) -> Self {
        let list = NameList {
            names: Vec::new(),
            kind,
            takes_many,
            offers_system_users: false,
            only_offered: None,
        };
        Self::new(label, Control::Names(list))
    }

    pub fn one_name(label: &'static str, kind: ItemKind) -> Self {
        Self::name_list(label, Some(kind), false)
    }

    pub fn names(label: &'static str, kind: ItemKind) -> Self {
        Self::name_list(label, Some(kind), true)
    }

    pub fn privileges(label: &'static str) -> Self {
        Self::name_list(label, None, true)
    }

    /// The names that a field of names starts with.
    pub fn with_names(mut self, names: impl IntoIterator<Item = Name>) -> Self {
        if let Control::Names(list) = &mut self.control {
            list.names = names.into_iter().collect();
        }
        self.initial_text = self.control.text();
        self
    }

    pub fn offering_system_users(mut self) -> Self {
        if let Control::Names(list) = &mut self.control {
            list.offers_system_users = true;
        }
        self
    }

    pub fn offering_only(mut self, names: Vec<Name>) -> Self {
        if let Control::Names(list) = &mut self.control {
            list.only_offered = Some(names);
        }
        self
    }

    pub fn required(mut self) -> Self {
        self.is_required = true;
        self
    }

    pub fn optional(mut self) -> Self {
        self.says_optional = true;
        self
    }

    pub fn with_hint(mut self, hint: &'static str) -> Self {
        self.hint = hint;
        self
    }

    /// Hides the field unless the field with that label has this option selected.
    pub fn shown_if(mut self, field: &'static str, selected: usize) -> Self {
        self.shown_if = Some(Condition { field, selected });
        self
    }

    pub fn hint(&self) -> &'static str {
        if let Control::Select { options, selected } = &self.control {
            options[*selected].hint
        } else {
            self.hint
        }
    }

    pub fn is_missing(&self) -> bool {
        self.is_required && self.control.text().is_empty()
    }
}

/// What has to happen after a key in a form.
pub(super) enum FormResponse {
    Nothing,
    /// For the focused field.
    OpenPicker {
        typed: String,
    },
    /// Enter was pressed in a required field that is empty.
    Missing {
        label: &'static str,
    },
    /// Enter was pressed, and every required field is filled.
    Complete,
}

type OnSubmit<T> = Box<dyn Fn(&State, &Form<T>) -> T>;

/// Comes to a `T` when it is submitted.
pub struct Form<T> {
    pub title: String,
    /// Stands above the fields, where there is room.
    pub introduction: Sheet,
    /// What Enter does, for the footer.
    submit_hint: &'static str,
    fields: Vec<Field>,
    /// A position in `fields`.
    focus: usize,
    pub error: Option<Line>,
    on_submit: OnSubmit<T>,
}

impl<T> Form<T> {
    pub fn new(
        title: impl Into<String>,
        submit_hint: &'static str,
        fields: Vec<Field>,
        on_submit: impl Fn(&State, &Self) -> T + 'static,
    ) -> Self {
        Self {
            title: title.into(),
            introduction: Sheet::default(),
            submit_hint,
            fields,
            focus: 0,
            error: None,
            on_submit: Box::new(on_submit),
        }
    }

    pub fn introduced_by(self, introduction: Sheet) -> Self {
        Self {
            introduction,
            ..self
        }
    }

    fn is_shown(&self, field: &Field) -> bool {
        let condition = field.shown_if;
        condition.is_none_or(|condition| self.selected(condition.field) == condition.selected)
    }

    pub fn shown_fields(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(|field| self.is_shown(field))
    }

    pub fn focused_field(&self) -> &Field {
        &self.fields[self.focus]
    }

    fn control(&self, label: &str) -> Option<&Control> {
        let field = self.fields.iter().find(|field| field.label == label)?;
        Some(&field.control)
    }

    /// A field that the form does not have reads as empty, here and in the methods below.
    pub fn text(&self, label: &str) -> String {
        self.control(label).map(Control::text).unwrap_or_default()
    }

    pub fn trimmed_text(&self, label: &str) -> String {
        self.text(label).trim().to_owned()
    }

    pub fn names(&self, label: &str) -> &[Name] {
        let Some(Control::Names(list)) = self.control(label) else {
            return &[];
        };
        &list.names
    }

    pub fn is_on(&self, label: &str) -> bool {
        matches!(self.control(label), Some(Control::Toggle(true)))
    }

    pub fn selected(&self, label: &str) -> usize {
        let Some(Control::Select { selected, .. }) = self.control(label) else {
            return 0;
        };
        *selected
    }

    pub fn is_changed(&self, label: &str) -> bool {
        let mut shown = self.shown_fields();
        shown.any(|field| field.label == label && field.control.text() != field.initial_text)
    }

    pub fn fill_focused_field(&mut self, picked: Vec<Name>) {
        let Control::Names(list) = &mut self.fields[self.focus].control else {
            return;
        };
        if list.takes_many {
            list.names.retain(|name| !picked.contains(name));
            list.names.extend(picked);
        } else {
            list.names = picked;
        }
    }

    /// Also moves the focus to the first of them.
    pub fn clear_secrets(&mut self) {
        for (index, field) in self.fields.iter_mut().enumerate().rev() {
            if let Control::Secret(input) = &mut field.control {
                input.reset();
                self.focus = index;
            }
        }
    }

    pub(super) fn press(&mut self, event: KeyEvent) -> FormResponse {
        match Key::of(event) {
            Key::ENTER => return self.go_to_missing_field(),
            Key::TAB | Key::DOWN => self.move_focus(1),
            Key::SHIFT_TAB | Key::UP => self.move_focus(self.fields.len() - 1),
            _ => return self.fields[self.focus].control.press(event),
        }
        FormResponse::Nothing
    }

    /// Steps round the fields until one is shown. The focused one is, so this ends.
    fn move_focus(&mut self, step: usize) {
        loop {
            self.focus = (self.focus + step) % self.fields.len();
            if self.is_shown(self.focused_field()) {
                return;
            }
        }
    }

    /// Enter leads through the required fields before it submits.
    fn go_to_missing_field(&mut self) -> FormResponse {
        self.error = None;
        let mut fields = self.fields.iter();
        let Some(missing) = fields.position(|field| self.is_shown(field) && field.is_missing())
        else {
            return FormResponse::Complete;
        };
        let was_focused = self.focus == missing;
        self.focus = missing;
        let field = self.focused_field();
        if matches!(field.control, Control::Names(_)) {
            let typed = String::new();
            FormResponse::OpenPicker { typed }
        } else if was_focused {
            FormResponse::Missing { label: field.label }
        } else {
            FormResponse::Nothing
        }
    }

    pub(super) fn submit(&self, state: &State) -> T {
        (self.on_submit)(state, self)
    }

    pub(super) fn paste(&mut self, text: &str) {
        let control = &mut self.fields[self.focus].control;
        if let Control::Text(input) | Control::Secret(input) = control {
            paste_text(input, text);
        }
    }

    pub(super) fn hints(&self) -> Vec<KeyHint> {
        let mut hints = vec![KeyHint::new("enter", self.submit_hint)];
        match self.focused_field().control {
            Control::Text(_) | Control::Secret(_) => {}
            Control::Toggle(_) | Control::Select { .. } => {
                hints.push(KeyHint::new("space", "change"));
            }
            Control::Names(_) => {
                hints.push(KeyHint::new("space", "choose"));
                hints.push(KeyHint::new("backspace", "remove"));
            }
        }
        if self.fields.len() > 1 {
            hints.push(KeyHint::new("tab", "next field"));
        }
        hints
    }
}
