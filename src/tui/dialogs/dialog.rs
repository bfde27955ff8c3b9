//! The kinds of dialog, and the outcomes of a key. Each may hold the other.

use crossterm::event::{KeyCode, KeyEvent};

use super::form::{self, Need};
use super::pager::Pager;
use super::picker::{self, Choice, Tag};
use crate::edit::{Intent, Job, Migrate, NodeRef, Request, Unbound};
use crate::hcm::Name;
use crate::model::password::Password;
use crate::output::Sheet;
use crate::session::{self, Proposal};
use crate::text::count;
use crate::tui::action::{Action, Key};
use crate::tui::state::State;

pub type Form = form::Form<Outcome>;
pub type Picker = picker::Picker<Outcome>;

/// What an action, or a key in a dialog, comes to.
pub enum Outcome {
    Nothing,
    /// Closes the dialog on top.
    Close,
    Open(Dialog),
    Run(Action),
    /// Changes what is shown, and no file.
    Change(Box<dyn FnOnce(&mut State)>),
    GoTo(NodeRef),
    /// Plans an edit, and shows its preview.
    Propose(Box<Request>),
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

impl From<Picker> for Outcome {
    fn from(picker: Picker) -> Self {
        Self::Open(picker.into())
    }
}

impl From<Form> for Outcome {
    fn from(form: Form) -> Self {
        Self::Open(form.into())
    }
}

impl From<Sheet> for Outcome {
    fn from(sheet: Sheet) -> Self {
        Self::Open(Dialog::Pager(Pager::new(sheet)))
    }
}

impl<T: Into<Self>> From<session::Result<T>> for Outcome {
    fn from(result: session::Result<T>) -> Self {
        result.map_or_else(|error| Self::Fail(error.to_string()), Into::into)
    }
}

impl Outcome {
    pub fn propose(intents: impl IntoIterator<Item = Intent>) -> Self {
        Self::plan(Request::new(intents))
    }

    pub fn propose_job(job: Job) -> Self {
        Self::plan(Request {
            job: Some(job),
            ..Request::default()
        })
    }

    pub fn of_request(request: Request) -> Self {
        Self::Propose(Box::new(request))
    }

    fn plan(request: Request) -> Self {
        // Names come from pickers here, so an unknown one was entered on purpose.
        // A system flag that is passed is confirmed after the preview.
        Self::of_request(Request {
            allow_unknown: true,
            unlock: true,
            ..request
        })
    }
}

impl From<Need> for Outcome {
    fn from(need: Need) -> Self {
        match need {
            Need::Nothing => Self::Nothing,
            Need::Picker(typed) => Self::PickForField(typed),
            Need::Text(label) => Self::Fail(format!("{label} is required")),
        }
    }
}

fn press_in_pager(pager: &mut Pager, key: Key, action: Option<Action>) -> Outcome {
    if matches!(
        key,
        Key::Plain(KeyCode::Esc | KeyCode::Enter | KeyCode::Backspace | KeyCode::Char('q'))
    ) {
        return Outcome::Close;
    }
    pager.scroll(key, action);
    Outcome::Nothing
}

pub struct Preview {
    pub pager: Pager,
    pub proposal: Proposal,
}

impl Preview {
    pub fn can_declare_config(&self) -> bool {
        self.proposal.request.declare_config
            || self
                .proposal
                .plan
                .review
                .deploy
                .iter()
                .any(|it| it.yields_to_config)
    }

    /// What the key for a migration does now, if anything.
    fn migration_key(&self) -> Option<(&'static str, Migrate)> {
        let (plan, request) = (&self.proposal.plan, &self.proposal.request);
        match request.migrate.is_wanted() {
            true => (!plan.review.steps.added.is_empty()).then_some(("no migration", Migrate::No)),
            false => plan.could_migrate.then_some(("migrate", Migrate::Yes)),
        }
    }

    fn has_module(&self) -> bool {
        !matches!(self.proposal.request.job, Some(Job::Expect(_)))
    }

    fn offers_twins(&self) -> bool {
        self.proposal
            .plan
            .unbound
            .iter()
            .any(Unbound::has_room_for_twin)
    }

    fn confirmation(&self) -> Picker {
        let title = format!(
            "This changes {}",
            count(self.proposal.unlocked.len(), "system item")
        );
        let choices = vec![
            Choice::new("No, leave it locked", Tag::Option(0)),
            Choice::new("Yes, unlock and write", Tag::Option(1)),
        ];
        Picker::new(title, choices, |_, picked| match picked[0].tag {
            Tag::Option(1) => Outcome::Write,
            _ => Outcome::Nothing,
        })
    }

    fn press(&mut self, key: Key, action: Option<Action>) -> Outcome {
        let request = &self.proposal.request;
        match key {
            Key::Plain(KeyCode::Enter) if self.proposal.unlocked.is_empty() => Outcome::Write,
            Key::Plain(KeyCode::Enter) => self.confirmation().into(),
            Key::Plain(KeyCode::Char('t')) if self.offers_twins() => Outcome::of_request(Request {
                escaped_twins: true,
                ..request.clone()
            }),
            Key::Plain(KeyCode::Char('M')) => match self.migration_key() {
                Some((_, migrate)) => Outcome::of_request(Request {
                    migrate,
                    ..request.clone()
                }),
                None => Outcome::Nothing,
            },
            Key::Plain(KeyCode::Char('K')) if self.proposal.plan.members_to_carry > 0 => {
                Outcome::of_request(Request {
                    carry_members: !request.carry_members,
                    ..request.clone()
                })
            }
            Key::Plain(KeyCode::Char('m')) if self.has_module() => Outcome::PickModule,
            Key::Plain(KeyCode::Char('c')) if self.can_declare_config() => {
                Outcome::of_request(Request {
                    declare_config: !request.declare_config,
                    ..request.clone()
                })
            }
            _ => press_in_pager(&mut self.pager, key, action),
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
    /// Enter in a picker or form needs the whole console, so it does not come here. The action is what the key means
    /// outside dialogs.
    pub fn press(&mut self, event: KeyEvent, action: Option<Action>) -> Outcome {
        match self {
            Self::Picker(_) | Self::Form(_) if event.code == KeyCode::Esc => Outcome::Close,
            Self::Picker(picker) => {
                picker.press(event);
                Outcome::Nothing
            }
            Self::Form(form) => form.press(event).into(),
            Self::Pager(pager) if event.code == KeyCode::Char('y') => Outcome::Copy(
                pager
                    .sheet
                    .layout(usize::MAX / 2, false)
                    .iter()
                    .map(|line| line.plain() + "\n")
                    .collect(),
            ),
            Self::Pager(pager) => press_in_pager(pager, Key::of(event), action),
            Self::Preview(preview) => preview.press(Key::of(event), action),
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
                let config = if preview.proposal.request.declare_config {
                    "keep as system"
                } else {
                    "declare config"
                };
                let config = preview.can_declare_config().then_some(("c", config));
                let twins = preview.offers_twins().then_some(("t", "add twins"));
                let carry = if preview.proposal.request.carry_members {
                    "leave members"
                } else {
                    "keep members"
                };
                [("enter", "write")]
                    .into_iter()
                    .chain(preview.migration_key().map(|(words, _)| ("M", words)))
                    .chain(config)
                    .chain((preview.proposal.plan.members_to_carry > 0).then_some(("K", carry)))
                    .chain(twins)
                    .chain(preview.has_module().then_some(("m", "module")))
                    .chain([("j/k", "scroll")])
                    .collect()
            }
        };
        hints.push(("esc", "cancel"));
        hints
    }
}
