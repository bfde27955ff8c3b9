//! What lies over the panes: pickers, forms, sheets to read, and the preview of an edit.

mod form;
mod picker;

use crossterm::event::{Event, KeyCode, KeyEvent};
use tui_input::Input;
use tui_input::backend::crossterm::EventHandler;

pub use form::{Control, Field, Form};
pub use picker::{Choice, Picker, Tag};

use super::action::{Action, Key, Motion};
use super::command::Command;
use crate::answers::{Line, Sheet};
use crate::edit::Request;
use crate::review::Hazard;
use crate::session::Proposal;

/// In characters. A paste by accident must not make every later key slow.
const LONGEST_INPUT: usize = 10_000;

/// Says whether the text changed.
pub fn edit_text(input: &mut Input, event: KeyEvent) -> bool {
    event.code != KeyCode::Tab && input.handle_event(&Event::Key(event)).is_some_and(|change| change.value)
}

/// A field has one line, so line breaks become spaces.
pub fn paste_text(input: &mut Input, text: &str) {
    let text = text.trim_end_matches(['\r', '\n']).replace("\r\n", " ").replace(['\r', '\n'], " ");
    let pasted: Vec<_> = text.chars().take(LONGEST_INPUT.saturating_sub(input.value().len())).collect();
    let mut chars: Vec<_> = input.value().chars().collect();
    let cursor = input.cursor().min(chars.len());
    chars.splice(cursor..cursor, pasted.iter().copied());
    *input = Input::new(chars.into_iter().collect()).with_cursor(cursor + pasted.len());
}

pub struct Pager {
    pub sheet: Sheet,
    pub top: usize,
    pub page: usize,
    /// The lines, and the width that they were laid out for.
    pub layout: Option<(usize, Vec<Line>)>,
}

impl Pager {
    pub fn new(sheet: Sheet) -> Self {
        Self { sheet, top: 0, page: 10, layout: None }
    }

    fn press(&mut self, key: Key) -> Command {
        let motion = match (Action::for_key(key), key) {
            (Some(Action::Move(motion) | Action::ScrollDetail(motion)), _) => motion,
            (_, Key::Plain(KeyCode::Char(' '))) => Motion::PageDown,
            (_, Key::Plain(KeyCode::Esc | KeyCode::Enter | KeyCode::Backspace | KeyCode::Char('q'))) => {
                return Command::Close;
            }
            _ => return Command::Nothing,
        };
        let places = self.layout.as_ref().map_or(1, |(_, lines)| lines.len().saturating_sub(self.page) + 1);
        self.top = motion.apply(self.top, places, self.page);
        Command::Nothing
    }
}

pub struct Preview {
    pub pager: Pager,
    pub proposal: Proposal,
}

impl Preview {
    pub fn can_declare_config(&self) -> bool {
        self.proposal.request.declare_config
            || self.proposal.plan.review.deploy.iter().any(|it| it.hazard == Hazard::ValueIgnored)
    }

    fn press(&mut self, key: Key) -> Command {
        let request = &self.proposal.request;
        match key {
            Key::Plain(KeyCode::Enter) => Command::Write,
            Key::Plain(KeyCode::Char('m')) => Command::PickModule,
            Key::Plain(KeyCode::Char('c')) if self.can_declare_config() => {
                Command::Propose(Request { declare_config: !request.declare_config, ..request.clone() })
            }
            _ => self.pager.press(key),
        }
    }
}

pub enum Dialog {
    Picker(Box<Picker>),
    Form(Form),
    Pager(Pager),
    Preview(Box<Preview>),
}

impl From<Picker> for Dialog {
    fn from(picker: Picker) -> Self {
        Self::Picker(Box::new(picker))
    }
}

impl From<Form> for Dialog {
    fn from(form: Form) -> Self {
        Self::Form(form)
    }
}

impl Dialog {
    /// Enter in a picker or form needs the whole console, so it does not come here.
    pub fn press(&mut self, event: KeyEvent) -> Command {
        match self {
            Self::Picker(_) | Self::Form(_) if event.code == KeyCode::Esc => Command::Close,
            Self::Picker(picker) => {
                picker.press(event);
                Command::Nothing
            }
            Self::Form(form) => form.press(event),
            Self::Pager(pager) if event.code == KeyCode::Char('y') => Command::Copy(
                pager.sheet.layout(usize::MAX / 2, false).iter().map(|line| line.plain() + "\n").collect(),
            ),
            Self::Pager(pager) => pager.press(Key::of(event)),
            Self::Preview(preview) => preview.press(Key::of(event)),
        }
    }

    /// Gives the text back if it belongs in a picker that has yet to open.
    pub fn paste<'t>(&mut self, text: &'t str) -> Option<&'t str> {
        match self {
            Self::Picker(picker) => picker.paste(text),
            Self::Form(form) if form.wanted_names().is_some() => return Some(text),
            Self::Form(form) => form.paste(text),
            Self::Pager(_) | Self::Preview(_) => {}
        }
        None
    }

    /// Keys and what they do, for the footer.
    pub fn hints(&self) -> Vec<(&'static str, &'static str)> {
        let mut hints = match self {
            Self::Picker(picker) => picker.hints(),
            Self::Form(form) => form.hints(),
            Self::Pager(_) => return vec![("j/k", "scroll"), ("y", "copy"), ("esc", "close")],
            Self::Preview(preview) => {
                let config = if preview.proposal.request.declare_config { "keep as system" } else { "declare config" };
                let config = preview.can_declare_config().then_some(("c", config));
                [("enter", "write"), ("m", "module")].into_iter().chain(config).chain([("j/k", "scroll")]).collect()
            }
        };
        hints.push(("esc", "cancel"));
        hints
    }
}
