//! What a line of the table holds, and what the function of a verb gives.

use crate::model::ItemKind;
use crate::output::Tone;
use crate::session;
use crate::tui::dialogs::Outcome;
use crate::tui::key::Key;
use crate::tui::screens::Screen;
use crate::tui::state::State;

/// What a verb would do here and now, or why it cannot.
///
/// The footer asks for every offer in every frame. So a verb checks only what is quick, and leaves
/// the work to its action, which runs when the key is pressed.
pub(super) type Offer<'s> = Result<Action<'s>, Refusal>;

pub(super) enum Refusal {
    /// The viewer may not. The reason names the userrole or the guard, and is logged.
    Denied(String),
    /// The verb belongs on another row. The text says where.
    NotHere(&'static str),
    /// It would do nothing, and that is not worth saying.
    NoEffect,
}

impl From<session::Error> for Refusal {
    fn from(error: session::Error) -> Self {
        Self::Denied(error.to_string())
    }
}

pub(super) struct Action<'s> {
    run: Box<dyn FnOnce() -> Outcome + 's>,
    footer: Footer,
}

enum Footer {
    AsInTable,
    Instead(&'static str),
    Hidden,
}

impl<'s> Action<'s> {
    pub fn new<T: Into<Outcome>>(run: impl FnOnce() -> T + 's) -> Self {
        Self {
            run: Box::new(|| run().into()),
            footer: Footer::AsInTable,
        }
    }

    /// An action that changes what is shown, and no file.
    pub fn change_state(change: impl FnOnce(&mut State) + 'static) -> Self {
        Self::new(|| Outcome::change_state(change))
    }

    /// The footer shows this instead of the hint in the table.
    pub fn with_hint(mut self, hint: &'static str) -> Self {
        self.footer = Footer::Instead(hint);
        self
    }

    pub fn without_hint(mut self) -> Self {
        self.footer = Footer::Hidden;
        self
    }
}

/// Passes if any of the checks does. Otherwise it gives the first refusal, or `if_none` if there
/// was nothing to check.
pub(super) fn require_any(
    checks: impl IntoIterator<Item = session::Result<()>>,
    if_none: Refusal,
) -> Result<(), Refusal> {
    let mut first_error = None;
    for check in checks {
        match check {
            Ok(()) => return Ok(()),
            Err(error) => _ = first_error.get_or_insert(error),
        }
    }
    Err(first_error.map_or(if_none, Refusal::from))
}

/// Passes for a viewer who may change something.
pub(super) fn require_editor(state: &State) -> Result<(), Refusal> {
    let checks = ItemKind::ALL.map(|kind| state.session.may_change(kind));
    require_any(checks, Refusal::NoEffect)
}

/// The refusal of an edit that belongs on another row. Someone who may change nothing on this
/// screen is told that instead, since moving would not help them.
pub(super) fn edit_not_here(state: &State, where_instead: &'static str) -> Refusal {
    let kind = state.screen.kinds().first();
    match kind.map(|kind| state.session.may_change(*kind)) {
        Some(Err(error)) => error.into(),
        Some(Ok(())) | None => Refusal::NotHere(where_instead),
    }
}

pub(super) fn require_local(state: &State) -> Result<(), Refusal> {
    if state.session.is_remote() {
        return Err(Refusal::Denied("that is not available over SSH".to_owned()));
    }
    Ok(())
}

pub(super) fn require_writable(state: &State) -> Result<(), Refusal> {
    match state.session.read_only_because() {
        Some(why) => Err(Refusal::Denied(format!("this session is read-only: {why}"))),
        None => Ok(()),
    }
}

/// The headings of the help.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    Change,
    Ask,
    Move,
    Session,
}

impl Topic {
    pub const ALL: [Self; 4] = [Self::Ask, Self::Change, Self::Move, Self::Session];

    pub fn title(self) -> &'static str {
        match self {
            Self::Change => "Change",
            Self::Ask => "Ask",
            Self::Move => "Move around",
            Self::Session => "Session",
        }
    }
}

/// To whom the help and the palette show a verb. That should not depend on the row.
#[derive(Clone, Copy)]
pub(super) enum Audience {
    Editors,
    UserEditors,
    ViewersWithAnOpenScreen,
    UnlessDenied,
    UnlessRefused,
}

type OfferFn = for<'s> fn(&'s State) -> Offer<'s>;

pub struct Verb {
    pub topic: Topic,
    /// For the log of refusals.
    name: &'static str,
    pub keys: &'static [Key],
    offer: OfferFn,
    /// For the help and the palette.
    pub description: &'static str,
    /// Further words that the palette finds it by, with spaces between them.
    pub search_words: &'static str,
    /// For the footer.
    hint: Option<&'static str>,
    /// Whether the hint is about the screen or the session, and not about the selected row.
    pub has_general_hint: bool,
    audience: Audience,
    is_in_help: bool,
    is_in_palette: bool,
}

pub(super) const fn verb(
    topic: Topic,
    name: &'static str,
    keys: &'static [Key],
    offer: OfferFn,
    description: &'static str,
) -> Verb {
    let audience = match topic {
        Topic::Change => Audience::Editors,
        Topic::Ask | Topic::Move => Audience::UnlessDenied,
        Topic::Session => Audience::UnlessRefused,
    };
    Verb {
        topic,
        name,
        keys,
        offer,
        description,
        search_words: "",
        hint: None,
        has_general_hint: false,
        audience,
        is_in_help: true,
        is_in_palette: true,
    }
}

impl Verb {
    pub(super) const fn found_by(mut self, search_words: &'static str) -> Self {
        self.search_words = search_words;
        self
    }

    /// Puts the verb in the footer's second line while it applies.
    pub(super) const fn general_hint(mut self, hint: &'static str) -> Self {
        self.has_general_hint = true;
        self.hint(hint)
    }

    /// Puts the verb in the footer's first line while it applies to the selected row.
    pub(super) const fn hint(mut self, hint: &'static str) -> Self {
        self.hint = Some(hint);
        self
    }

    pub(super) const fn listed(mut self, audience: Audience) -> Self {
        self.audience = audience;
        self
    }

    pub(super) const fn not_in_help(mut self) -> Self {
        self.is_in_help = false;
        self
    }

    pub(super) const fn not_in_palette(mut self) -> Self {
        self.is_in_palette = false;
        self
    }

    pub fn run(&self, state: &State) -> Outcome {
        match (self.offer)(state) {
            Ok(action) => (action.run)(),
            Err(Refusal::Denied(reason)) => {
                state.session.log_refusal(self.name, &reason);
                Outcome::Fail(reason)
            }
            Err(Refusal::NotHere(text)) => {
                Outcome::change_state(move |state| state.message = Some(Tone::Faint.of(text)))
            }
            Err(Refusal::NoEffect) => Outcome::Nothing,
        }
    }

    /// What the footer says of it on the current row.
    pub fn footer_hint(&self, state: &State) -> Option<&'static str> {
        let usual_hint = self.hint?;
        match (self.offer)(state).ok()?.footer {
            Footer::AsInTable => Some(usual_hint),
            Footer::Instead(hint) => Some(hint),
            Footer::Hidden => None,
        }
    }

    fn is_for_viewer(&self, state: &State) -> bool {
        match self.audience {
            Audience::Editors => require_editor(state).is_ok(),
            Audience::UserEditors => state.session.may_change(ItemKind::User).is_ok(),
            Audience::ViewersWithAnOpenScreen => {
                let mut screens = Screen::ALL.into_iter();
                screens.any(|screen| screen.lock(state.gated()).is_none())
            }
            Audience::UnlessDenied => !matches!((self.offer)(state), Err(Refusal::Denied(_))),
            Audience::UnlessRefused => (self.offer)(state).is_ok(),
        }
    }

    pub fn shows_in_help(&self, state: &State) -> bool {
        self.is_in_help && self.is_for_viewer(state)
    }

    /// A verb that belongs on another row is offered too, and says so when it is picked.
    pub fn shows_in_palette(&self, state: &State) -> bool {
        self.is_in_palette
            && self.is_for_viewer(state)
            && !matches!((self.offer)(state), Err(Refusal::NoEffect))
    }
}
