//! The preview of an edit: a summary that fits one screen, its details, and its YAML.
//!
//! Read `summary.rs` first. It puts together the opening sentence, the facts, when the edit takes
//! effect, the warnings and the folded lines, each of which has a file here. It words them ever more
//! briefly until they fit. `pages.rs` has what a key unfolds, and the JSON. This folder builds on the
//! other files of `changes`.

mod effect;
mod facts;
mod folds;
mod opening;
mod pages;
mod summary;
mod timing;
mod warnings;

pub use effect::EditStage;
pub use pages::preview_json;
pub use timing::what_follows_saving;
