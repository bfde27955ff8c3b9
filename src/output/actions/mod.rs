//! What someone can do in the CMS: the commands `can` and `who-can`, and the console's `C`.
//!
//! Start with `Presenter::can` in `can.rs`. `crate::access` works the answers out. `question` checks
//! what was asked, `reasons` says why, `remedies` what would allow it, and `gains` what else that gives.
//! This folder builds on the files at the top of `output`, `sheet` and `json`.

mod can;
mod gains;
mod pending;
mod question;
mod reasons;
mod remedies;
mod who_can;

pub use question::{AskedAction, parse_action};
