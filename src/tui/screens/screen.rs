//! What the console needs of a screen.

use crate::tui::state::Tree;

pub struct Screen {
    /// For help and the palette.
    pub description: &'static str,
    pub tree: fn() -> Box<dyn Tree>,
}

impl Screen {
    pub const fn new(description: &'static str, tree: fn() -> Box<dyn Tree>) -> Self {
        Self { description, tree }
    }
}
