//! The screens. A new one is a file or folder here, and a line in the table.

mod content;
mod expect;
mod haystack;
mod items;
mod problems;
mod screen;
mod system;

use screen::{Screen, ScreenKeys};

use super::state::Tree;

/// In the order of the bar, which gives each its digit.
pub const SCREENS: &[Screen] = &[
    items::USERS,
    items::GROUPS,
    items::USERROLES.with(&expect::Keys),
    items::PERMISSIONS,
    problems::SCREEN,
    system::SCREEN,
    content::SCREEN,
];

pub fn fresh_trees() -> impl Iterator<Item = Box<dyn Tree>> {
    SCREENS.iter().map(|screen| (screen.tree)())
}

pub fn screen_keys() -> impl Iterator<Item = &'static dyn ScreenKeys> {
    SCREENS.iter().filter_map(|screen| screen.keys)
}
