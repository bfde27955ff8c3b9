//! Who may do what at a path: the commands `access` and `reach`, and the console's Content screen.
//!
//! Start with `Presenter::access` in `question.rs`. The layer `crate::access` works the answers out,
//! and this folder asks it and words them. It builds on the files at the top of `output`, `sheet` and
//! `json`.

mod content_node;
mod everyone;
mod folder_holders;
mod grants;
mod levels;
mod node_source;
mod one_holder;
mod pending;
mod question;
mod reach;
mod words;

pub use question::{AccessQuestion, ContentUse};
pub(super) use words::{
    access_in_words, action_level_word, action_levels_in_words, levels_in_words,
};
