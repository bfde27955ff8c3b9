//! The Content screen: who can do what in which folder.

mod edits;
mod keys;
mod node;
mod tree;

use super::screen::Screen;

pub const SCREEN: Screen =
    Screen::new("Content: who can do what in which folder", || Box::<tree::Content>::default()).with(&keys::Keys);
