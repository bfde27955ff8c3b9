//! What a change does: the preview of an edit, `diff`, drift against an export, and `history`.
//!
//! Start with `Presenter::preview`. All four use the same sections, from `effects.rs`, `folders.rs`
//! and `deployment.rs`, so that a change reads the same before and after it is written. The layer
//! `crate::diff` finds the changes, and this folder only words them. It builds on the files at the
//! top of `output`, `sheet` and `json`.

mod changed_nodes;
mod deployment;
mod diff;
mod drift;
mod effects;
mod file_diffs;
mod folders;
mod history;
mod link_history;
mod markdown;
mod preview;
mod renamed;

pub use history::{history_footer, history_title};
pub use markdown::diff_markdown;
pub use preview::preview_json;
