//! What the console needs of a screen.

use crate::tui::action::{Action, Availability, Binding};
use crate::tui::dialogs::Outcome;
use crate::tui::state::{State, Tree};

pub struct Screen {
    /// For help and the palette.
    pub description: &'static str,
    pub tree: fn() -> Box<dyn Tree>,
    pub keys: Option<&'static dyn ScreenKeys>,
}

impl Screen {
    pub const fn new(description: &'static str, tree: fn() -> Box<dyn Tree>) -> Self {
        Self {
            description,
            tree,
            keys: None,
        }
    }

    pub const fn with(self, keys: &'static dyn ScreenKeys) -> Self {
        Self {
            keys: Some(keys),
            ..self
        }
    }
}

/// A screen's own keys, and what it makes of the common ones. It is asked on every screen, and gives `None` for
/// what it leaves as it is.
pub trait ScreenKeys {
    fn bindings(&self) -> &'static [Binding];

    fn availability(&self, state: &State, action: Action) -> Option<Availability>;

    fn outcome(&self, state: &State, action: Action) -> Option<Outcome>;

    /// For the footer. An empty one leaves the key out.
    fn hint(&self, state: &State, action: Action) -> Option<&'static str>;
}
