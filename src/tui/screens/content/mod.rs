//! The Content screen: who can do what in which folder.

mod edits;
mod keys;
mod node;
mod tree;

pub(super) use edits::one_of;
pub(super) use keys::current_node;
pub(super) use node::NodeRow;

use super::screen::Screen;

pub const SCREEN: Screen = Screen::new("Content: who can do what in which folder", || {
    Box::<tree::Content>::default()
})
.with(&keys::Keys);
