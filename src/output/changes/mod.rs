//! What a change does: the preview of an edit, `diff`, drift against an export, and `history`.
//!
//! Start with `Presenter::preview`. All four use the same sections, from `abilities.rs`, `effects.rs`
//! and `deployment.rs`, so that a change reads the same before and after it is written. The layer
//! `crate::diff` finds the changes, and this folder only words them. It builds on the files at the
//! top of `output`, `sheet` and `json`.

mod abilities;
mod changed_nodes;
mod conditions;
mod deployment;
mod diff;
mod drift;
mod effects;
mod file_diffs;
mod history;
mod link_history;
mod markdown;
mod preview;
mod renamed;
mod servers;

pub(super) use abilities::abilities_in_words;
pub use conditions::{conditions_markdown, conditions_sheet};
pub use history::{history_footer, history_title};
pub use markdown::diff_markdown;
pub use preview::{EditStage, preview_json, what_follows_saving};
