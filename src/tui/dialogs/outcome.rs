//! The sorts of dialog, and what a key comes to. Each can hold the other.

use super::pager::Pager;
use super::preview::Preview;
use super::{advice, form, picker};
use crate::edit::{Intent, Job, NodeRef, Request};
use crate::hcm::Name;
use crate::model::password::Password;
use crate::output::Sheet;
use crate::session::{self, UndoDirection};
use crate::tui::state::State;

pub type Advice = advice::Advice<Outcome>;
pub type Form = form::Form<Outcome>;
pub type Picker = picker::Picker<Outcome>;

pub enum Dialog {
    Picker(Box<Picker>),
    Advice(Box<Advice>),
    Form(Form),
    Pager(Pager),
    Preview(Box<Preview>),
}

/// What a verb, or a key in a dialog, asks the console to do.
pub enum Outcome {
    Nothing,
    Fail(String),
    /// Changes what is shown, and no file.
    ChangeState(Box<dyn FnOnce(&mut State)>),
    /// Starts work on another thread. The form on top stays open, shows the note and forgets its passwords.
    StartInBackground {
        note: &'static str,
        start: Box<dyn FnOnce(&mut State)>,
    },
    GoTo(NodeRef),
    Copy(String),
    CopyUsers {
        csv: String,
        count: usize,
    },
    Reload,

    Open(Dialog),
    OpenHelp,
    OpenPalette,
    /// Closes the dialog on top.
    Close,
    /// Closes the picker on top, and then carries out what the pick came to.
    Picked(Box<Outcome>),
    /// Puts names into the focused field of the form on top.
    FillField(Vec<Name>),

    /// Plans an edit, and shows its preview.
    Propose(Box<Request>),
    /// Writes the edit of the preview on top.
    Write,
    UndoOrRedo(UndoDirection),

    SignIn(Name),
    SignInWithPassword {
        user: String,
        password: Password,
    },
    ChangeOwnPassword {
        old: Password,
        new: Password,
    },
}

impl Outcome {
    pub fn change_state(change: impl FnOnce(&mut State) + 'static) -> Self {
        Self::ChangeState(Box::new(change))
    }

    pub fn propose(intents: impl IntoIterator<Item = Intent>) -> Self {
        Self::propose_from_console(Request::new(intents))
    }

    pub fn propose_job(job: Job) -> Self {
        Self::propose_from_console(Request {
            job: Some(job),
            ..Request::default()
        })
    }

    fn propose_from_console(request: Request) -> Self {
        Self::from(Request {
            // Names come from pickers here, so an unknown one was entered on purpose.
            allow_unknown: true,
            // The preview asks before it passes a system flag.
            unlock: true,
            ..request
        })
    }
}

impl From<Request> for Outcome {
    fn from(request: Request) -> Self {
        Self::Propose(Box::new(request))
    }
}

impl From<Picker> for Outcome {
    fn from(picker: Picker) -> Self {
        Self::Open(Dialog::Picker(Box::new(picker)))
    }
}

impl From<Form> for Outcome {
    fn from(form: Form) -> Self {
        Self::Open(Dialog::Form(form))
    }
}

impl From<Pager> for Outcome {
    fn from(pager: Pager) -> Self {
        Self::Open(Dialog::Pager(pager))
    }
}

impl From<Sheet> for Outcome {
    fn from(sheet: Sheet) -> Self {
        Pager::new(sheet).into()
    }
}

impl<T: Into<Self>> From<session::Result<T>> for Outcome {
    fn from(result: session::Result<T>) -> Self {
        match result {
            Ok(value) => value.into(),
            Err(error) => Self::Fail(error.to_string()),
        }
    }
}

impl<T: Into<Self>> From<Option<T>> for Outcome {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Nothing, Into::into)
    }
}
